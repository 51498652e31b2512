/** Where in parameter space the error grows. */
import type { GradedCase, Trend } from "./accuracy.ts";

/** The largest errors are the top tenth, or those that stand this far above it. */
const TOP_SHARE = 0.1;
const STANDING_OUT = 10;
const FEWEST_LARGE = 5;
/** A stretch holds this share of the largest errors, so that a stray one does not widen it. */
const HELD = 0.85;
/** A stretch is named only if chance would gather the largest errors so less often than this. */
const CHANCE = 1e-3;
const LEAST_GROWTH = 1.5;

const mean = (cases: GradedCase[]): number =>
  cases.reduce((sum, { error }) => sum + error / cases.length, 0);

function largest(cases: GradedCase[]): GradedCase[] {
  const sorted = cases.toSorted((a, b) => b.error - a.error);
  const count = Math.max(FEWEST_LARGE, Math.round(TOP_SHARE * cases.length));
  const outliers = sorted.filter(({ error }) => error > STANDING_OUT * sorted[count]?.error);
  return outliers.length >= FEWEST_LARGE ? outliers : sorted.slice(0, count);
}

/** A bound on the chance that some stretch of this share holds `held` of `count` even draws. */
function logChance(share: number, held: number, count: number): number {
  let sum = Math.log(held) + (held - 1) * Math.log(share);
  for (let k = 1; k <= count - held; k++) sum += Math.log((held + k) / k);
  return sum;
}

/** The stretch of an axis that holds the largest errors and the fewest other cases. */
function trendAlong(axis: string, all: GradedCase[], top: GradedCase[]): [Trend, number][] {
  const cases = all.filter(({ at }) => axis in at);
  const sortedAlong = (some: GradedCase[]): number[] =>
    some.filter(({ at }) => axis in at).map(({ at }) => at[axis]).sort((a, b) => a - b);
  const [values, large] = [sortedAlong(cases), sortedAlong(top)];
  if (large.length < FEWEST_LARGE) return [];
  const held = Math.ceil(HELD * large.length);
  const { from, to, share } = large.slice(held - 1).map((to, i) => {
    const count = values.lastIndexOf(to) - values.indexOf(large[i]) + 1;
    return { from: large[i], to, share: count / values.length };
  }).reduce((best, next) => next.share < best.share ? next : best);
  const isInside = ({ at }: GradedCase): boolean => at[axis] >= from && at[axis] <= to;
  const [inside, outside] = [mean(cases.filter(isInside)), mean(cases.filter((x) => !isInside(x)))];
  const chance = logChance(share, held, large.length);
  const isClear = chance < Math.log(CHANCE) && inside > LEAST_GROWTH * outside;
  return isClear ? [[{ axis, from, to, share, inside, outside }, chance]] : [];
}

/** `cases` must be spread without regard to their errors. */
export function findTrends(axes: string[], cases: GradedCase[]): Trend[] {
  const top = largest(cases);
  return axes.flatMap((axis) => trendAlong(axis, cases, top))
    .sort((a, b) => a[1] - b[1]).map(([trend]) => trend);
}
