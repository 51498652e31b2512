/** Holds one answer to the truth, and measures its error in the measure of the tolerance. */
import { lastAtOrBefore } from "../model/table.ts";
import { spread } from "../numerics/spread.ts";
import { testCensoredSample } from "../statistics/censored_sample.ts";
import type { CurveObservation, Observation } from "./observation.ts";

/** A quantity that went past its bound. */
export class Violation extends Error {
  constructor(
    what: string,
    readonly observed: number,
    readonly allowed: number,
    readonly t?: number,
  ) {
    super(what);
  }
}

/** The curve of an answer that errs most, beside the true one. */
export interface Comparison {
  quantity: "density" | "survival";
  t: ArrayLike<number>;
  observed: ArrayLike<number>;
  expected: ArrayLike<number>;
  /** The index at which they differ most. */
  worst: number;
}

export interface Judgement {
  error: number;
  /** How much of that may be the reference's own. */
  floor: number;
  /** Present if the error is more than the solver claims. */
  violation?: Violation;
  /** For a sample: its size, the error in P that it would show, and whether many paths crossed. */
  sample?: { paths: number; detectable: number; isTelling: boolean };
}

/** Errors are capped here, so that one relative to a peak of 0 is still a number in JSON. */
const LARGEST_ERROR = 1e300;

function compare(
  quantity: Comparison["quantity"],
  t: ArrayLike<number>,
  observed: ArrayLike<number>,
  expected: ArrayLike<number>,
): Comparison & { distance: number } {
  let [worst, distance] = [0, 0];
  for (let i = 0; i < t.length; i++) {
    const apart = Math.abs(observed[i] - expected[i]);
    if (apart > distance) [worst, distance] = [i, apart];
  }
  return { quantity, t, observed, expected, worst, distance };
}

export function judgeCurves(
  seen: CurveObservation,
  reference: CurveObservation,
  referenceName: string,
): [Judgement, Comparison] {
  const quantities = seen.hasOwnSurvival ? ["density", "survival"] as const : ["density"] as const;
  const compared = quantities.map((quantity) => {
    const comparison = compare(quantity, seen.t, seen[quantity], reference[quantity]);
    const { distance, worst } = comparison;
    const allowed = seen[`${quantity}Error`] + reference[`${quantity}Error`];
    const unit = quantity === "density" ? reference.peak : 1;
    const violation = distance > allowed
      ? new Violation(`${quantity} against ${referenceName}`, distance, allowed, seen.t[worst])
      : undefined;
    return { comparison, violation, error: distance && Math.min(distance / unit, LARGEST_ERROR) };
  });
  const violation = compared.find((each) => each.violation)?.violation;
  const { error, comparison } = compared.reduce((a, b) => b.error > a.error ? b : a);
  return [{ error, floor: reference.survivalError, violation }, comparison];
}

interface SampleBounds {
  alpha: number;
  /** The error of P that is forgiven. */
  slack: number;
}

/** Holds a sample to binomial bounds on windows of time. */
export function testSample(
  what: string,
  seen: Observation,
  survival: (t: number) => number,
  bounds: SampleBounds,
): { violation?: Violation; detectable: number } {
  const { times, paths, resolution } = seen.sample!;
  const { passed, deviation, allowed, from, to, detectable } = testCensoredSample(
    { times, paths, tMax: seen.t[seen.t.length - 1] },
    survival,
    { ...bounds, resolution },
  );
  if (passed) return { detectable };
  const quantity = from === 0 ? "survival" : `share of passages since t = ${from.toPrecision(3)}`;
  const violation = new Violation(`${quantity} ${what}`, Math.abs(deviation), allowed, to);
  return { violation, detectable };
}

/** A sample's distance from P is taken at this many of its own times, and as many even ones. */
const TIMES_COMPARED = 100;

/** `survival` is the true P, known to within `floor`. */
export function judgeSample(
  seen: Observation,
  survival: (t: number) => number,
  floor: number,
  { alpha, slack }: SampleBounds,
): [Judgement, Comparison] {
  const { times, paths, resolution } = seen.sample!;
  const tMax = seen.t[seen.t.length - 1];
  const t = Float64Array.from([
    ...Array.from(spread(times.length, TIMES_COMPARED), (i) => times[i]).filter((x) => x < tMax),
    ...Array.from({ length: TIMES_COMPARED + 1 }, (_, i) => i / TIMES_COMPARED * tMax),
  ]).sort();
  const observed = t.map((time) => 1 - (lastAtOrBefore(times, time) + 1) / paths);
  // The grid on which the times lie is forgiven here as it is in the verdict.
  const nearest = t.map((time, i) =>
    Math.min(survival(time - resolution), Math.max(survival(time + resolution), observed[i]))
  );
  const { distance, ...comparison } = compare("survival", t, observed, nearest);
  const bounds = { alpha, slack: slack + floor };
  const { violation, detectable } = testSample("against volterra", seen, survival, bounds);
  // Where few paths cross, a tiny bound on P says nothing about the problems where many do.
  const sample = { paths, detectable, isTelling: times.length > paths / 10 };
  return [
    { error: distance, floor, violation, sample },
    { ...comparison, expected: t.map(survival) },
  ];
}
