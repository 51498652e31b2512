/** From the passes of a deterministic solver to its result. */
import { roundToDigits } from "../model/digits.ts";
import { Refinement } from "../numerics/refinement.ts";
import {
  type Agreement,
  compareReadings,
  Cursor,
  hasEnded,
  pair,
  type Paired,
  type Readings,
} from "./agreement.ts";
import type { Outcome } from "./define_solver.ts";
import type { Job } from "./job.ts";
import { Judge } from "./judge.ts";
import type { CurveName } from "./panel.ts";
import { readPasses } from "./probes.ts";
import { type LawCurves, LOG_NAMES } from "./solver.ts";
import { curvesOf, readSteps, type Trace } from "./trace.ts";

/** A warning names this many stretches of time. */
const STRETCHES_NAMED = 3;

/** Two passes and how they compare. */
interface Comparison extends Agreement {
  coarse: Trace;
  fine: Trace;
  readings: Readings;
}

type Curves = Omit<Outcome, "errorEstimate" | "warnings">;

/** The judged curves at the times of the readings. */
function judgedCurves(job: Job, judge: Judge, readings: Readings): Curves {
  const { times, fine } = readings;
  const curves: Partial<Curves> = {};
  for (const curve of curvesOf(fine)) {
    const cursor = new Cursor(readings, curve);
    const values = curves[curve] = new Float64Array(times.length);
    const logs = job.log ? curves[LOG_NAMES[curve]] = new Float64Array(times.length) : undefined;
    for (let i = 0; i < times.length; i++) {
      const paired = cursor.moveTo(i);
      values[i] = judge.value(curve, times[i], paired);
      if (logs) logs[i] = judge.log(curve, times[i], paired);
    }
  }
  const rate = new Float64Array(times.length);
  const [density, survival] = [new Cursor(readings, "density"), new Cursor(readings, "survival")];
  for (let i = 0; i < times.length; i++) {
    rate[i] = judge.rate(times[i], density.moveTo(i), survival.moveTo(i));
  }
  return { ...curves as Curves, rate };
}

/** The same as functions of time. */
function judgedLaw(judge: Judge, { coarse, fine }: Comparison): LawCurves {
  const at = (curve: CurveName, t: number): Paired =>
    pair(readSteps(coarse, curve, t), readSteps(fine, curve, t));
  return {
    value: (curve, t) => judge.value(curve, t, at(curve, t)),
    log: (curve, t) => judge.log(curve, t, at(curve, t)),
    rate: (t) => judge.rate(t, at("density", t), at("survival", t)),
  };
}

/** The stretches of time in which a curve is NaN, in words; empty if there is none. */
function unknownStretches(times: Float64Array, values: Float64Array): string {
  const stretches: string[] = [];
  for (let i = 0; i < times.length && stretches.length <= STRETCHES_NAMED; i++) {
    if (!Number.isNaN(values[i])) continue;
    const from = roundToDigits(times[i], 6);
    while (i + 1 < times.length && Number.isNaN(values[i + 1])) i++;
    const to = roundToDigits(times[i], 6);
    stretches.push(from === to ? `at t = ${from}` : `from t = ${from} to ${to}`);
  }
  return stretches.map((words, i) => i < STRETCHES_NAMED ? words : "and later").join(", ");
}

function unknownWarnings(job: Job, all: Float64Array, curves: Curves): string[] {
  // A grid through very early times has a later one of its own, which nobody has asked for.
  const times = job.at && !job.at.includes(job.grid.tMax) ? all.subarray(0, -1) : all;
  const warnings: string[] = [];
  const first = curves.rate.findIndex((rate) => Number.isNaN(rate));
  const firstUnknown = times[first];
  // A default horizon may outlast the paths, and nobody has asked for the rate of those that are left.
  const isUnasked = !job.at && job.options.tMax === undefined && curves.survival[first] < job.tol;
  // Once the bounds have met there is no rate to know.
  if (firstUnknown !== undefined && !isUnasked && !hasEnded(job, firstUnknown)) {
    warnings.push(
      `no rate is given where g/P is not known well enough, first at t = ${firstUnknown}`,
    );
  }
  for (const name of Object.values(LOG_NAMES)) {
    const where = curves[name] && unknownStretches(times, curves[name]);
    if (where) warnings.push(`${name} is not resolved to the tolerance, so not given, ${where}`);
  }
  return warnings;
}

/** A pass that no other confirms: its curves as they are, with no rate and no logarithm. */
function unconfirmedCurves(job: Job, { columns }: Trace): Curves {
  const unknown = (): Float64Array => new Float64Array(job.grid.t.length).fill(NaN);
  const curves: Partial<Curves> = {};
  for (const curve of curvesOf(columns)) {
    const values = job.grid.t.map((_, i) => columns[curve]!.at(i));
    curves[curve] = values.map((value) => value < 0 ? NaN : value);
    if (job.log) curves[LOG_NAMES[curve]] = unknown();
  }
  return { ...curves as Curves, rate: unknown() };
}

/** A comparison with the curves that follow from it. */
interface Result extends Comparison {
  judge: Judge;
  curves: Curves;
  /** How many logarithms and rates a finer pass might add. */
  missing: number;
}

function resultOf(job: Job, comparison: Comparison): Result {
  const judge = new Judge(job, comparison);
  const curves = judgedCurves(job, judge, comparison.readings);
  let missing = comparison.unconfirmed;
  for (let i = 0; i < curves.rate.length; i++) {
    if (!Number.isNaN(curves.rate[i])) continue;
    const isFollowed = comparison.coarse.isRough && comparison.readings.fine.survival.values[i] > 0;
    if (isFollowed || curves.survival[i] > job.tol) missing++;
  }
  return { ...comparison, judge, curves, missing };
}

/**
 * Refines until two passes agree to the tolerance, or as well as rounding lets them, or one fails.
 * It then goes on for as long as that gives more of the rates and logarithms that are missing.
 * The error estimate is their difference plus the rounding level, of which `rounding` is the
 * method's own part.
 */
export function refine(job: Job, passes: Iterable<() => Trace>, rounding: number): Outcome {
  const failures: string[] = [];
  let last: Trace | undefined;
  function* completed(): Generator<Trace> {
    for (const pass of passes) {
      last = pass();
      if (last.failure !== undefined) return failures.push(last.failure);
      yield last;
    }
  }
  let accurate: Result | undefined;
  const latest = new Refinement(completed()).until((coarse, fine): Comparison => {
    const readings = readPasses(job, coarse, fine);
    return { coarse, fine, readings, ...compareReadings(job, readings, fine, rounding) };
  }, (comparison) => {
    const { size, floor } = comparison;
    if (floor > job.tol) return size <= 10 * floor;
    if (!(size + floor <= job.tol)) return accurate !== undefined;
    const result = resultOf(job, comparison);
    if (accurate && result.missing >= accurate.missing) return true;
    accurate = result;
    return result.missing === 0;
  });
  if (!last) throw new Error("refine needs at least one pass");
  if (!latest) {
    return { ...unconfirmedCurves(job, last), errorEstimate: Infinity, warnings: failures };
  }

  const best = accurate ?? resultOf(job, latest);
  const { judge, curves } = best;
  return {
    ...curves,
    ...job.continuous && { law: judgedLaw(judge, best) },
    errorEstimate: best.size + best.floor,
    warnings: [...accurate ? [] : failures, ...unknownWarnings(job, best.readings.times, curves)],
  };
}
