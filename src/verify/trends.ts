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

/**
 * The wrong answers, if their errors leap above all the rest. They then have a cause of their own,
 * and how the small errors grow says nothing of where it lies.
 */
export function standingApart<T extends Pick<GradedCase, "error" | "passed">>(cases: T[]): T[] {
  const sorted = cases.toSorted((a, b) => b.error - a.error);
  const last = sorted.findLastIndex(({ error, passed }, i) =>
    !passed && error > STANDING_OUT * sorted[i + 1]?.error
  );
  // A few answers that are far better than the rest are luck.
  return last < sorted.length / 2 ? sorted.slice(0, last + 1) : [];
}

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

/** A stretch of an axis, and the logarithm of the chance that it stands out by luck. */
interface AxisStretch {
  from: number;
  to: number;
  chance: number;
}

const sortedAlong = (axis: string, cases: GradedCase[]): number[] =>
  cases.flatMap(({ at }) => at[axis] ?? []).sort((a, b) => a - b);

/** The stretch that holds the largest errors and the fewest other cases. */
function gathering(values: number[], large: number[]): AxisStretch[] {
  if (large.length < FEWEST_LARGE) return [];
  const held = Math.ceil(HELD * large.length);
  return large.slice(held - 1).map((to, i) => {
    const share = (values.lastIndexOf(to) - values.indexOf(large[i]) + 1) / values.length;
    return { from: large[i], to, chance: logChance(share, held, large.length) };
  }).sort((a, b) => a.chance - b.chance).slice(0, 1);
}

/** Ranks from the middle rank. Equal values share theirs. */
function centredRanks(values: number[]): number[] {
  const ranks = new Map<number, number>();
  const sorted = values.toSorted((a, b) => a - b);
  for (const [value, places] of Map.groupBy(sorted.keys(), (i) => sorted[i])) {
    ranks.set(value, (places[0] + places.at(-1)! + 1 - values.length) / 2);
  }
  return values.map((value) => ranks.get(value)!);
}

/** The quarter of the axis towards which the error rises, by Spearman's rank correlation. */
function slope(axis: string, cases: GradedCase[], values: number[]): AxisStretch[] {
  const x = centredRanks(cases.map(({ at }) => at[axis]));
  const y = centredRanks(cases.map(({ error }) => error));
  const dot = (a: number[], b: number[]): number => a.reduce((sum, v, i) => sum + v * b[i], 0);
  const correlation = dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
  const quarter = Math.ceil(values.length / 4);
  const end = correlation > 0 ? values.slice(-quarter) : values.slice(0, quarter);
  return [{ from: end[0], to: end.at(-1)!, chance: -(cases.length - 1) * correlation ** 2 / 2 }];
}

function trendAlong(axis: string, all: GradedCase[], apart: GradedCase[]): Trend[] {
  const cases = all.filter(({ at }) => axis in at);
  const values = sortedAlong(axis, cases);
  const stretches = apart.length > 0
    ? gathering(values, sortedAlong(axis, apart))
    : [...gathering(values, sortedAlong(axis, largest(all))), ...slope(axis, cases, values)];
  return stretches.filter(({ chance }) => chance < Math.log(CHANCE)).map(({ from, to }) => {
    const isInside = ({ at }: GradedCase): boolean => at[axis] >= from && at[axis] <= to;
    const [within, without] = [cases.filter(isInside), cases.filter((x) => !isInside(x))];
    const share = within.length / cases.length;
    return { axis, from, to, share, inside: mean(within), outside: mean(without) };
  }).filter(({ share, inside, outside }) => share < 1 && inside > LEAST_GROWTH * outside).slice(
    0,
    1,
  );
}

/** `cases` must be spread without regard to their errors. */
export function findTrends(axes: string[], cases: GradedCase[]): Trend[] {
  const apart = standingApart(cases);
  return axes.flatMap((axis) => trendAlong(axis, cases, apart))
    .sort((a, b) => b.inside * a.outside - a.inside * b.outside);
}
