/** The curves of the rate description, with κ from a formula. */
import { lawOfRate } from "../equations/passage_density.ts";
import { UnsupportedError } from "../model/errors.ts";
import type { Grid } from "../model/grid.ts";
import { show } from "../model/validate.ts";
import type { ReducedProblem } from "../numerics/reduce.ts";
import { assumptionWarnings, requireBarrier } from "./assumptions.ts";
import {
  fitHazard,
  type HazardPiece,
  PeriodicHazard,
  pieceIntegral,
  pieceLogRate,
  pieceTotal,
} from "./hazard.ts";
import { type FormulaName, RATE_FORMULAS } from "./rate_formulas.ts";
import { type Stretch, stretchCount, stretches } from "../numerics/stretches.ts";
import { HEADROOM_ROUNDING, headroomExtremes } from "./headroom_extremes.ts";

/** Curves on a grid, with the assumptions that the problem breaks. */
export interface RateCurves {
  density: Float64Array;
  survival: Float64Array;
  rate: Float64Array;
  warnings: string[];
}

/** A few minutes of work; a table of the greatest length allowed stays within it. */
const MAX_STRETCHES = 2_500_000;
/** Leaves room to integrate the rate without overflow. */
const MAX_LOG_RATE = 600;

/** ln κ against the time since a stretch began. */
function logRateOn(
  method: FormulaName,
  noise: number,
  { start, segment }: Omit<Stretch, "length">,
): (elapsed: number) => number {
  const [formula, unit] = [RATE_FORMULAS[method], Math.sqrt(noise)];
  return (elapsed) => {
    const slope = method === "corrected-rate" ? segment.slope(elapsed) : 0;
    const value = formula(segment.value(elapsed) / unit, slope / unit);
    if (value < MAX_LOG_RATE) return value;
    throw new UnsupportedError(
      `the drive changes so fast near t = ${start.toPrecision(3)} that ${method} overflows; ` +
        "use volterra",
    );
  };
}

/** The pieces of a formula's rate between two times. The barrier must exist throughout. */
export function* formulaPieces(
  method: FormulaName,
  { noise, headroom }: Omit<ReducedProblem, "distance">,
  from: number,
  to: number,
): Generator<HazardPiece> {
  const unit = Math.sqrt(noise);
  const { offset, slope, tones } = headroom.parts;
  const terms = tones.reduce((sum, { amplitude }) => sum + Math.abs(amplitude), Math.abs(offset));
  for (const { start, length, segment } of stretches(headroom, from, to)) {
    const logRate = logRateOn(method, noise, { start, segment });
    // b may be a small difference of large terms; a rate matters only up to heights of about 40.
    const largest = Math.max(...[0, length / 2, length].map((x) => segment.value(x)));
    const size = (terms + Math.abs(slope) * start + largest) / unit;
    const rounding = HEADROOM_ROUNDING * size * Math.min(1 + size, 40);
    yield* fitHazard(logRate, start, length, 4 * rounding);
  }
}

/**
 * Applies a rate formula on a grid. The integral of the rate does not depend on the grid, and once
 * the drive repeats, one period serves for all.
 *
 * @throws {UnsupportedError} if the minimum reaches the threshold at any time up to the grid's end.
 */
export function rateCurves(
  method: FormulaName,
  reduced: ReducedProblem,
  { t, tMax }: Grid,
  progress?: (fraction: number) => void,
): RateCurves {
  const { headroom } = reduced;
  const { from = Infinity, period = 0 } = headroom.repetition ?? {};
  const count = stretchCount(headroom, 0, Math.min(tMax, from + period));
  if (count > MAX_STRETCHES) {
    throw new UnsupportedError(
      `the drive has ${show(count)} half cycles and table points up to tMax ${show(tMax)}; ` +
        `${method} allows ${show(MAX_STRETCHES)}, so shorten tMax`,
    );
  }
  const extremes = headroomExtremes(headroom, tMax);
  requireBarrier(method, extremes);

  const [density, survival, rate] = [0, 1, 2].map(() => new Float64Array(t.length));
  let next = 0;
  const record = (logRate: number, integral: number): void => {
    rate[next] = Math.exp(logRate);
    const law = lawOfRate(rate[next], integral);
    survival[next] = law.survival;
    density[next++] = law.density;
  };
  const repeats = from + period <= tMax;
  let integral = 0;
  for (const piece of formulaPieces(method, reduced, 0, repeats ? from : tMax)) {
    // Rounding in the sum must not give a time on a jump to the piece before it.
    const end = (piece.start + piece.length) * (1 - 2 * Number.EPSILON);
    while (t[next] < end) {
      record(pieceLogRate(piece, t[next]), integral + pieceIntegral(piece, t[next]));
    }
    integral += pieceTotal(piece);
    progress?.(end / tMax);
  }
  if (repeats) {
    const length = period || tMax;
    const cycle = new PeriodicHazard(
      [...formulaPieces(method, reduced, from, from + length)],
      length,
    );
    while (next < t.length) record(cycle.logRate(t[next]), integral + cycle.integral(t[next]));
  } else {
    record(
      logRateOn(method, reduced.noise, { start: tMax, segment: headroom.segment(tMax) })(0),
      integral,
    );
  }
  return { density, survival, rate, warnings: assumptionWarnings(reduced, extremes, tMax) };
}
