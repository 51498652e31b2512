/** Holds one answer to the truth, and measures its error in the measure of the tolerance. */
import { lastAtOrBefore } from "../model/table.ts";
import { spread } from "../numerics/spread.ts";
import { testCensoredSample } from "../statistics/censored_sample.ts";
import { type CurveObservation, CURVES, type Observation, SIDES } from "./observation.ts";
import type { TrueLaw } from "./true_law.ts";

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
  quantity: "density" | "lowerDensity" | "survival";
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
  const given = CURVES.filter(([name]) => name === "survival" ? seen.hasOwnSurvival : seen[name]);
  const compared = given.map(([quantity, error]) => {
    const comparison = compare(quantity, seen.t, seen[quantity]!, reference[quantity]!);
    const { distance, worst } = comparison;
    const allowed = seen[error] + reference[error];
    const unit = quantity === "survival" ? 1 : reference.peak;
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

/** A list of passage times, and the true share of paths that are not on it by a time. */
interface Tally {
  /** Empty for the passages at any bound. */
  where: string;
  times: Float64Array;
  left(t: number): number;
}

/** All passages, and those at each of two bounds, for which a path that ends at the other is left. */
function talliesOf({ sample }: Observation, { survival, ended }: TrueLaw): Tally[] {
  const { times, sides } = sample!;
  const apart = !sides || !ended ? [] : SIDES.map((side): Tally => (
    { where: ` at the ${side}`, times: sides[side], left: (t) => 1 - ended[side](t) }
  ));
  return [{ where: "", times, left: survival }, ...apart];
}

/** Holds a sample to binomial bounds on windows of time. `slack` comes on top of the law's error. */
export function testSample(
  what: string,
  seen: Observation,
  law: TrueLaw,
  { alpha, slack }: SampleBounds,
): { violation?: Violation; detectable: number } {
  const { paths, resolution } = seen.sample!;
  const tallies = talliesOf(seen, law);
  const options = { alpha: alpha / tallies.length, slack: slack + law.error, resolution };
  const tests = tallies.map(({ where, times, left }) => (
    { where, ...testCensoredSample({ times, paths, tMax: seen.t.at(-1)! }, left, options) }
  ));
  const [{ detectable }, failed] = [tests[0], tests.find(({ passed }) => !passed)];
  if (!failed) return { detectable };
  const { where, deviation, allowed, from, to } = failed;
  const since = from === 0 ? "" : ` since t = ${from.toPrecision(3)}`;
  const quantity = where || since ? `share of passages${where}${since}` : "survival";
  const violation = new Violation(`${quantity} ${what}`, Math.abs(deviation), allowed, to);
  return { violation, detectable };
}

/** A sample's distance from P is taken at this many of its own times, and as many even ones. */
const TIMES_COMPARED = 100;

function compareTally(
  seen: Observation,
  { times, left }: Tally,
): Comparison & { distance: number } {
  const { paths, resolution } = seen.sample!;
  const tMax = seen.t[seen.t.length - 1];
  const t = Float64Array.from([
    ...Array.from(spread(times.length, TIMES_COMPARED), (i) => times[i]).filter((x) => x < tMax),
    ...Array.from({ length: TIMES_COMPARED + 1 }, (_, i) => i / TIMES_COMPARED * tMax),
  ]).sort();
  const observed = t.map((time) => 1 - (lastAtOrBefore(times, time) + 1) / paths);
  const expected = t.map(left);
  // The grid on which the times lie is forgiven here as it is in the verdict.
  const nearest = resolution === 0
    ? expected
    : t.map((time, i) =>
      Math.min(left(time - resolution), Math.max(left(time + resolution), observed[i]))
    );
  return { ...compare("survival", t, observed, nearest), expected };
}

export function judgeSample(
  seen: Observation,
  law: TrueLaw,
  bounds: SampleBounds,
): [Judgement, Comparison] {
  const { times, paths } = seen.sample!;
  const { distance, ...comparison } = talliesOf(seen, law).map((tally) => compareTally(seen, tally))
    .reduce((a, b) => b.distance > a.distance ? b : a);
  const { violation, detectable } = testSample("against volterra", seen, law, bounds);
  // Where few paths cross, a tiny bound on P says nothing about the problems where many do.
  const sample = { paths, detectable, isTelling: times.length > paths / 10 };
  return [{ error: distance, floor: law.error, violation, sample }, comparison];
}
