/**
 * The chain for a smooth drive: waits at equal lags are interpolated by harmonics between the nodes
 * of a torus. It converges exponentially, and the nodes need to resolve only the drive's effect,
 * however short the waits. The weight of a node is the mean over all restarts of the function that
 * is 1 there and 0 at the others.
 */
import { dot } from "../../numerics/vectors.ts";
import type { PassageLaw } from "../../solvers/volterra/passage_law.ts";
import { massesOf, totalMass } from "../masses.ts";
import { AgedPaths } from "../aged_paths.ts";
import { solveDense } from "../dense_system.ts";
import type { Stationary } from "./stationary.ts";
import type { Task } from "./task.ts";
import type { Torus } from "./torus.ts";
import type { Ageing, TorusWaits } from "./torus_waits.ts";

/** The highest harmonic turns by at most this many cycles in one Gauss rule. */
const CYCLES_PER_RULE = 3;
/** Integrates that many cycles to rounding. */
const POINTS_PER_RULE = 14;
/** Smaller masses, beside all of their stretch, are not spread. */
const NEGLIGIBLE_MASS = 1e-18;

/** The spikes in one stretch of lags, of the paths that are there when it begins. */
interface Stretch {
  /** The weights of the restarts that follow them. */
  restarts: Float64Array;
  /** ∫(lag − centre)^k·g for k = 0, 1, 2. */
  moments: number[];
}

/** The paths of each node once they have forgotten their restart. */
interface Aged extends Ageing {
  /** The share that gets that far. */
  survivals: Float64Array;
  stretches: Stretch[];
  paths: AgedPaths;
}

class TorusChain {
  /** A lag near the usual wait. Moments are taken about it, so that a narrow law keeps its variance. */
  readonly centre: number;
  readonly young: Stretch[] = [];
  aged?: Aged;

  constructor(readonly task: Task, readonly torus: Torus, readonly laws: PassageLaw[]) {
    this.centre = massesOf(laws[0].panels, 0, Infinity).reduce(
      (sum, { t, upper }) => sum + t * upper,
      0,
    );
  }

  async fill(ageing?: Ageing): Promise<void> {
    const { torus, laws, task } = this;
    for (let j = 0; j < laws.length; j++) {
      this.young.push(this.stretchOf(j, 0, ageing?.start ?? Infinity));
      await task.progress(j / laws.length);
    }
    if (!ageing) return;
    const { start, length } = ageing;
    const survivals = Float64Array.from(laws, (law) => law.survival(start));
    const stretches = laws.map((_, j) => this.stretchOf(j, start, start + length));
    const losses = stretches.map(({ moments }) => moments[0]);
    const move = torus.nodes.map((angles, j) => {
      const column = new Float64Array(laws.length);
      torus.spread(column, angles, length, 1 - losses[j]);
      return column;
    });
    this.aged = { ...ageing, survivals, stretches, paths: new AgedPaths(move, losses) };
  }

  /** Solves for the weights of the restarts and, after them, the scaled weights of the aged paths. */
  weights(): Float64Array {
    const { young, aged } = this;
    const n = young.length;
    // That the weights add up to 1 is added to every row, which makes the system regular.
    const entry = (i: number, j: number): number => {
      if (i < n && j < n) return (i === j ? 1 : 0) - young[j].restarts[i] + 1 / n;
      const { stretches, survivals, paths } = aged!;
      if (i < n) return -stretches[j - n].restarts[i] / paths.scale;
      return j < n
        ? -survivals[j] * ((i - n === j ? paths.scale : 0) + 1 / n)
        : paths.entry(i - n, j - n);
    };
    return solveDense(entry, new Float64Array(aged ? 2 * n : n).fill(1 / n, 0, n)).slice(0, n);
  }

  moments(weights: Float64Array): Pick<Stationary, "meanInterval" | "cv"> {
    const { aged, young, centre, task: { firing: { refractory } } } = this;
    const sum = (stretches: Stretch[], by: Float64Array, power: number): number =>
      stretches.reduce((total, { moments }, j) => total + by[j] * moments[power], 0);
    // The mean is carried times this, and the mean square times its square, so that both stay finite.
    const scale = aged?.paths.scale ?? 1;
    let [mean, square] = [scale * sum(young, weights, 1), scale ** 2 * sum(young, weights, 2)];
    if (aged) {
      const { paths, stretches, length, survivals } = aged;
      const arriving = weights.map((weight, j) => weight * survivals[j]);
      const late = paths.moments(arriving, stretches.map(({ moments }) => moments), length);
      [mean, square] = [mean + late[1], square + late[2]];
    }
    const interval = mean + scale * (centre + refractory);
    return { meanInterval: interval / scale, cv: Math.sqrt(square - mean * mean) / interval };
  }

  /** The density against the lag. It is quickest when it is read in rising order. */
  waitDensity(weights: Float64Array): (lag: number) => number {
    const { laws, aged } = this;
    const mixed = (by: Float64Array, lag: number): number =>
      laws.reduce((sum, law, j) => sum + by[j] * law.density(lag), 0);
    if (!aged) return (lag) => mixed(weights, lag);
    const { start, length, survivals, paths } = aged;
    let [reached, shares] = [0, weights];
    return (lag) => {
      const count = Math.max(0, Math.ceil((lag - start) / length) - 1);
      if (count < reached) [reached, shares] = [0, weights];
      if (count > reached) {
        const later = paths.advance(
          shares.map((share, j) => share * survivals[j]),
          count - reached,
        );
        [reached, shares] = [count, later.map((mass, j) => mass / survivals[j])];
      }
      return mixed(shares, Math.min(start + length, lag - count * length));
    };
  }

  /** The mean of e^(i·phase), from the harmonics that have the common period. */
  resultant(weights: Float64Array): Pick<Stationary, "resultant" | "lacksResultant"> {
    const { torus, task: { period, firing: { refractory } } } = this;
    const harmonics = period > 0 ? torus.harmonicsAt(2 * Math.PI / period) : [];
    const resultant: [number, number] = [0, 0];
    for (const multipliers of harmonics) {
      const delay = 2 * Math.PI * (refractory % period) / period;
      torus.nodes.forEach((angles, j) => {
        const phase = angles.reduce((sum, x, i) => sum + multipliers[i] * x, -delay);
        resultant[0] += weights[j] * Math.cos(phase);
        resultant[1] += weights[j] * Math.sin(phase);
      });
    }
    return { resultant, lacksResultant: period > 0 && harmonics.length === 0 };
  }

  private stretchOf(node: number, from: number, to: number): Stretch {
    const { torus, centre, task: { firing: { refractory } } } = this;
    const law = this.laws[node];
    const factor = {
      longest: CYCLES_PER_RULE * 2 * Math.PI / torus.fastest,
      points: POINTS_PER_RULE,
    };
    const masses = massesOf(
      law.panels,
      from,
      to,
      factor,
      NEGLIGIBLE_MASS * totalMass(massesOf(law.panels, from, to)),
    );
    const restarts = new Float64Array(torus.nodes.length);
    const [moments, present] = [[0, 0, 0], law.survival(from)];
    for (const { t, upper } of masses) {
      const mass = upper / present;
      torus.spread(restarts, torus.nodes[node], t + refractory, mass);
      moments[0] += mass;
      moments[1] += mass * (t - centre);
      moments[2] += mass * (t - centre) ** 2;
    }
    return { restarts, moments };
  }
}

/** The stationary state on one grid. */
export async function torusState(task: Task, torus: Torus, waits: TorusWaits): Promise<Stationary> {
  const { period, firing: { refractory } } = task;
  const chain = new TorusChain(task, torus, await waits.on(torus));
  await chain.fill(waits.ageing);
  const weights = chain.weights();
  const waitDensity = chain.waitDensity(weights);
  return {
    ...chain.moments(weights),
    ...chain.resultant(weights),
    phaseDensity(t: number): number {
      const cardinals = new Float64Array(weights.length);
      torus.spread(cardinals, torus.nodes[0], t + refractory, weights.length / period);
      return dot(cardinals, weights);
    },
    intervalDensity: (interval) => waitDensity(interval - refractory),
  };
}
