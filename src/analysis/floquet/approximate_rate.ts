/** The approximations to the periodic rate, as functions of time. */
import { gaussian } from "../../equations/frozen_modes.ts";
import { UnsupportedError } from "../../model/errors.ts";
import { parseProblem, type Problem } from "../../model/problem.ts";
import { requireChoice } from "../../model/validate.ts";
import { periodicPlace } from "../../numerics/periodic_place.ts";
import { integral } from "../../numerics/quadrature.ts";
import { reduce } from "../../numerics/reduce.ts";
import { requireBarrier } from "../../theory/assumptions.ts";
import {
  backwardCentre,
  cycleOf,
  type DriveCycle,
  requireRepetition,
  sampledRange,
} from "./cycle.ts";
import { cycleRate } from "./periodic_rate.ts";
import { FORMULA_NAMES, RATE_FORMULAS } from "../../theory/rate_formulas.ts";
import { headroomExtremes } from "../../theory/headroom_extremes.ts";
import { decayRateAt } from "../../theory/weber.ts";
import { requirePaperModel } from "../../numerics/paper_model.ts";

/**
 * An approximation to the periodic rate. The first three are those of the solvers of the same name.
 * `weak-noise` is the limit D → 0 of the frozen rate, and `driven-weak-noise` that of the true rate
 * at a fixed frequency. `linear-response` is exact to first order in the swing of the drive.
 */
export type RateApproximation =
  | "erf-rate"
  | "frozen-rate"
  | "corrected-rate"
  | "weak-noise"
  | "driven-weak-noise"
  | "linear-response";

export const RATE_APPROXIMATIONS: readonly RateApproximation[] = [
  ...FORMULA_NAMES,
  "weak-noise",
  "driven-weak-noise",
  "linear-response",
];

/** A swing that changes ln κ by this much balances the third order against the solver's error. */
const SMALL_RESPONSE = 1e-3;
const RESPONSE_TOLERANCE = 1e-10;
/** Gauss points on each arc, for the mean height. */
const MEAN_POINTS = 12;

function meanHeight({ arcs, period }: DriveCycle): number {
  const areas = arcs.map(({ length, height }) => integral([0, length], MEAN_POINTS, height));
  return areas.reduce((sum, area) => sum + area) / period;
}

/** The cycle with its swing about `centre` multiplied by `factor`. */
function withSwing(cycle: DriveCycle, centre: number, factor: number): DriveCycle {
  const arcs = cycle.arcs.map((arc) => ({
    ...arc,
    height: (t: number) => centre + factor * (arc.height(t) - centre),
    velocity: (t: number) => factor * arc.velocity(t),
    mean: (t: number) => centre + factor * (arc.mean(t) - centre),
  }));
  return { ...cycle, arcs };
}

/** The derivative in the swing is a central difference, so that any shape of drive will do. */
function linearResponse(cycle: DriveCycle): (t: number) => number {
  const centre = meanHeight(cycle);
  const undriven = decayRateAt(centre);
  const swing = sampledRange(cycle, (arc, t) => Math.abs(arc.height(t) - centre)).high;
  const factor = Math.min(1, SMALL_RESPONSE / (swing * Math.max(1, centre)));
  const [up, down] = [factor, -factor].map((signed) =>
    cycleRate(withSwing(cycle, centre, signed), RESPONSE_TOLERANCE).rate
  );
  return (t) => undriven + (up(t) - down(t)) / (2 * factor);
}

/**
 * An approximation to the rate of {@link periodicRate}, as a function of time. The linear response
 * is given as it is, negative values included.
 *
 * @example At t = 0 the barrier of `paper-fast` is 3
 * ```ts
 * import assert from "node:assert/strict";
 * import { approximateRate, erfRate, preset } from "../../../mod.ts";
 *
 * const rate = approximateRate(preset("paper-fast"), "erf-rate");
 * assert.ok(Math.abs(rate(0) - erfRate(3)) < 1e-12);
 * ```
 *
 * @throws {UnsupportedError} if the drive never repeats or, for all but `linear-response`, leaves
 * no barrier at some time.
 */
export function approximateRate(
  problem: Problem,
  approximation: RateApproximation,
): (t: number) => number {
  const name = requireChoice("the approximation", approximation, RATE_APPROXIMATIONS);
  const reduced = requirePaperModel(name, reduce(parseProblem(problem), 0));
  const repetition = requireRepetition(`the periodic ${name}`, reduced.headroom);
  const cycle = cycleOf(reduced, repetition);
  if (name === "linear-response") return linearResponse(cycle);
  const { from } = repetition;
  requireBarrier(name, headroomExtremes(reduced.headroom, from + cycle.period, from));
  if (name === "driven-weak-noise" && sampledRange(cycle, backwardCentre).low <= 0) {
    throw new UnsupportedError(
      "the drive retreats so fast that driven-weak-noise turns negative; use periodicRate",
    );
  }
  const starts = cycle.arcs.map(({ start }) => start);
  return (t) => {
    const { index, within } = periodicPlace(starts, cycle.period, t);
    const [arc, elapsed] = [cycle.arcs[index], within - starts[index]];
    const height = arc.height(elapsed);
    if (name === "weak-noise") return height * gaussian(height);
    if (name !== "driven-weak-noise") {
      return Math.exp(RATE_FORMULAS[name](height, arc.velocity(elapsed)));
    }
    return backwardCentre(arc, elapsed) * gaussian(arc.mean(elapsed));
  };
}
