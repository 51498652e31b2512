/**
 * The rate approximation: outside its refractory time the neuron fires at the rate κ(t) of a formula,
 * whatever its past. If the fraction A of neurons is free, spikes come at ν = κA, and
 * A(t) = 1 − ∫ν over the refractory time before t.
 */
import { UnsupportedError } from "../../model/errors.ts";
import { integral, quadrature } from "../../numerics/quadrature.ts";
import { solveInPlace } from "../../numerics/small_solve.ts";
import { PeriodicHazard, pieceTotal } from "../../theory/hazard.ts";
import { formulaPieces } from "../../theory/rate_curves.ts";
import type { FormulaName } from "../../theory/rate_formulas.ts";
import { breaksOf, Cells, edgesOf, wrap } from "./cells.ts";
import type { Stationary } from "./stationary.ts";
import type { Firing } from "./restart.ts";

/** With ∫κ at most this over a cell, the survival is as smooth there as κ. */
const MOST_HAZARD_PER_CELL = 2;
const ORDER = { usual: 16, least: 4 };
/** A dense system of this size takes a few seconds. */
const MAX_NODES = 2000;
/** A jump of κ returns in A after every refractory time, each time one derivative smoother. */
const ECHOES = [1, 2, 3, 4];

function cellsFor(hazard: PeriodicHazard, firing: Firing): Cells {
  const { refractory } = firing;
  const { period, pieces } = hazard;
  const tooFine = (): Error =>
    new UnsupportedError(
      `a period of ${period} holds too many spikes or table points for the rate approximation, ` +
        `which takes ${MAX_NODES / ORDER.least} stretches; give a faster or sparser drive`,
    );
  if (hazard.total / MOST_HAZARD_PER_CELL > MAX_NODES) throw tooFine();
  const cuts = pieces.flatMap((piece) => {
    const parts = Math.ceil(pieceTotal(piece) / MOST_HAZARD_PER_CELL) || 1;
    return Array.from({ length: parts }, (_, i) => piece.start + piece.length * i / parts);
  });
  if (refractory === 0) return Cells.gauss(edgesOf(period, cuts), ORDER.usual);
  const echoes = breaksOf(firing, period).flatMap((t) => ECHOES.map((n) => t + n * refractory));
  const delayed = cuts.map((t) => t + refractory);
  for (const extra of [[...delayed, ...echoes], []]) {
    const edges = edgesOf(period, [...cuts, ...extra]);
    const order = Math.min(ORDER.usual, Math.floor(MAX_NODES / (edges.length - 1)));
    if (order >= ORDER.least) return Cells.gauss(edges, order);
  }
  throw tooFine();
}

/** Collocates the equation for A at the nodes. */
function freeFraction(cells: Cells, rate: (t: number) => number, refractory: number): number[] {
  const { period, order, edges, nodes } = cells;
  const n = nodes.length;
  if (refractory === 0) return nodes.map(() => 1);
  const [rates, whole] = [nodes.map(rate), cells.weights()];
  const matrix = new Float64Array(n * n);
  const addIntegralTo = (t: number, sign: number, row: number): void => {
    const within = wrap(t, period);
    const periods = Math.round((t - within) / period);
    const first = cells.locate(within);
    const weights = whole.slice().fill(0, first);
    quadrature([edges[first / order], within], order, (s, w) => cells.spread(weights, s, w));
    for (let j = 0; j < n; j++) {
      matrix[row * n + j] += sign * rates[j] * (periods * whole[j] + weights[j]);
    }
  };
  nodes.forEach((t, row) => {
    matrix[row * n + row] = 1;
    addIntegralTo(t, 1, row);
    addIntegralTo(t - refractory, -1, row);
  });
  const free = new Float64Array(n).fill(1);
  solveInPlace(matrix, free);
  return [...free];
}

/** The mean time to the next spike of a neuron that is free at t, within the first period. */
function meanWait(cells: Cells, hazard: PeriodicHazard): (t: number) => number {
  const { edges, order } = cells;
  const count = edges.length - 1;
  const survival = (from: number, to: number): number =>
    Math.exp(hazard.integral(from) - hazard.integral(to));
  const atEdges = edges.map(() => 0);
  const from = (t: number, cell: number): number =>
    integral([t, edges[cell + 1]], order, (s) => survival(t, s)) +
    survival(t, edges[cell + 1]) * atEdges[cell + 1];
  const sweep = (): void => {
    for (let cell = count - 1; cell >= 0; cell--) atEdges[cell] = from(edges[cell], cell);
  };
  // The first sweep gives the part within one period, and all later ones are a geometric series.
  sweep();
  atEdges[count] = atEdges[0] / -Math.expm1(-hazard.total);
  sweep();
  return (t) => from(t, cells.locate(t) / order);
}

/** The stationary state under a rate formula. The barrier must exist throughout. */
export function rateProcess(method: FormulaName, firing: Firing): Stationary {
  const { refractory, headroom } = firing;
  const period = headroom.repetition!.period || 1;
  const hazard = new PeriodicHazard([...formulaPieces(method, firing, 0, period)], period);
  const rate = (t: number): number => Math.exp(hazard.logRate(t));
  const cells = cellsFor(hazard, firing);
  const free = cells.interpolant(freeFraction(cells, rate, refractory));
  const overPeriod = (f: (t: number) => number): number => integral(cells.edges, cells.order, f);
  const spikes = overPeriod((t) => rate(t) * free(t));
  const phaseDensity = (t: number): number => rate(t) * free(t) / spikes;

  // Summed over the free time of a wait, the time that is still to come is half its square.
  const remaining = meanWait(cells, hazard);
  const meanSquare = 2 * overPeriod((t) => free(t) * remaining(t)) / spikes;
  const mean = overPeriod(free) / spikes;
  const meanOf = (f: (angle: number) => number): number =>
    overPeriod((t) => phaseDensity(t) * f(2 * Math.PI * t / period));
  return {
    meanInterval: period / spikes,
    cv: Math.sqrt(meanSquare - mean * mean) * spikes / period,
    resultant: [meanOf(Math.cos), meanOf(Math.sin)],
    phaseDensity,
    intervalDensity(interval: number): number {
      if (interval < refractory) return 0;
      const cuts = [0, refractory, interval].flatMap((lag) => cells.edges.map((t) => t - lag));
      return integral(
        edgesOf(period, cuts),
        cells.order,
        (t) =>
          phaseDensity(t) * rate(t + interval) *
          Math.exp(hazard.integral(t + refractory) - hazard.integral(t + interval)),
      );
    },
  };
}
