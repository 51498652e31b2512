/**
 * Whether a fitted model describes the data. Each aspect is a few sums that have mean 0 if it does.
 * Fitting takes up the part of their variance that the scores explain, so that part is removed
 * (Neyman's smooth test, in the conditional moment form of Newey and Tauchen).
 */
import { erfcx } from "../numerics/erfcx.ts";
import { gaussRule, legendreValues } from "../numerics/legendre.ts";
import { dotProduct, scatter, solveSwept, sweep } from "./matrix.ts";
import { hasEnded, type Rescaled } from "./rescaled.ts";
import { beyondRounding, serialProducts } from "./serial.ts";

/** The verdict on a fitted model. */
export interface GoodnessOfFit {
  /** False if `pValue` is under `alpha`. */
  passed: boolean;
  /** The least p-value of the aspects, times their number. */
  pValue: number;
  /** The chance of rejecting a right model. */
  alpha: number;
  /**
   * A p-value for each aspect that these data have: the `shape` of the law, the `choices` between
   * two bounds, the differences between `conditions`, and in spike trains the `correlation` of
   * successive intervals and their `drift` over the recording. Trains on too coarse a grid have
   * only the last.
   */
  aspects: Partial<Record<"shape" | "choices" | "conditions" | "correlation" | "drift", number>>;
  /** The largest gap between the distribution of the rescaled times and the uniform one. */
  distance: number;
  /** The correlation of successive rescaled intervals, which the model says is 0. */
  serialCorrelation?: number;
}

/** What each wait adds to a sum, and the variance of that sum where the model states it. */
interface Moment {
  values: Float64Array;
  variance?: number;
}

const SHAPE_DEGREES = 4;
const MOST_CONDITIONS = 12;
/** Its multiples fill the unit interval most evenly. */
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;
/**
 * This part of a sum's variance, and one count, are kept whatever the scores explain. What is left of
 * a sum that fitting all but fixes is far from normal.
 */
const KEPT_VARIANCE = 0.05;

/** The chance that χ² with these degrees of freedom exceeds x. */
export function chiSquareTail(x: number, degrees: number): number {
  const isOdd = degrees % 2 === 1;
  let sum = isOdd ? erfcx(Math.sqrt(x / 2)) : 0;
  let term = isOdd ? Math.sqrt(2 * x / Math.PI) : 1;
  for (let k = isOdd ? 3 : 2; k <= degrees; k += 2) {
    sum += term;
    term *= x / k;
  }
  return Math.min(1, sum * Math.exp(-x / 2));
}

/** The orthonormal polynomials of each wait's level, from degree 1; for a bin, their means over it. */
function polynomialsOf(all: readonly Rescaled[]): Float64Array[] {
  const columns = Array.from({ length: SHAPE_DEGREES }, () => new Float64Array(all.length));
  const values = new Float64Array(SHAPE_DEGREES + 1);
  all.forEach((one, i) => {
    if (!hasEnded(one) || !(one.reach > 0)) return;
    const { nodes, weights } = gaussRule(one.span ? SHAPE_DEGREES : 1);
    for (let n = 0; n < nodes.length; n++) {
      const level = one.level + (nodes[n] - 0.5) * (one.span ?? 0);
      legendreValues(Math.min(1, level / one.reach), values);
      columns.forEach((column, k) =>
        column[i] += weights[n] * Math.sqrt(2 * k + 3) * values[k + 1]
      );
    }
  });
  return columns;
}

/** The surprise in an event of known chance, times a factor. */
function surprise(
  all: readonly Rescaled[],
  eventOf: (one: Rescaled) => [happened: boolean, chance: number],
  factors?: Float64Array,
): Moment {
  let variance = 0;
  const values = Float64Array.from(all, (one, i) => {
    const [[happened, chance], factor] = [eventOf(one), factors?.[i] ?? 1];
    variance += one.wait.weight * chance * (1 - chance) * factor ** 2;
    return (Number(happened) - chance) * factor;
  });
  return { values, variance };
}

function pValueOf(
  moments: Moment[],
  scores: readonly Float64Array[],
  weights: Float64Array,
): number {
  const all = scatter([...scores, ...moments.map(({ values }) => values)], weights);
  const left = sweep(all, [...scores.keys()]).matrix.slice(scores.length)
    .map((row) => row.slice(scores.length));
  moments.forEach(({ variance = 0 }, k) => {
    const seen = all[scores.length + k][scores.length + k];
    left[k][k] += KEPT_VARIANCE * seen + 1 + Math.max(0, variance - seen);
  });
  const sums = moments.map(({ values }) => dotProduct(values, weights));
  const statistic = dotProduct(sums, solveSwept(sweep(left, [...sums.keys()]), sums));
  return chiSquareTail(statistic, sums.length);
}

/** The share of ended waits at or under each level, in rising order. */
export function levelShares(all: readonly Rescaled[]): { level: number; share: number }[] {
  const ended = all.filter((one) => hasEnded(one) && one.reach > 0);
  const total = ended.reduce((sum, { wait }) => sum + wait.weight, 0);
  let share = 0;
  return ended
    .map(({ level, span = 0, reach, wait }, i) => {
      // A bin is counted at its end. The single waits in a step of a grid are spread over it.
      const place = wait.weight === 1 ? i * GOLDEN_SECTION % 1 : 1;
      return { level: (level + (place - 0.5) * span) / reach, wait };
    })
    .sort((a, b) => a.level - b.level)
    .map(({ level, wait }) => ({ level: Math.min(1, level), share: share += wait.weight / total }));
}

/**
 * `conditions` holds the rescaled waits of each condition, and `scores` those of the fitted
 * parameters for all of them in turn; none if nothing was fitted. Intervals that a grid rules
 * (`isCoarse`) depend on each other through their rounding, which only the test of drift withstands.
 */
export function testFit(
  conditions: readonly Rescaled[][],
  scores: readonly Float64Array[],
  alpha: number,
  isCoarse = false,
): GoodnessOfFit {
  const all = conditions.flat();
  const weights = Float64Array.from(all, ({ wait }) => wait.weight);
  const polynomials = polynomialsOf(all);
  const [linear] = polynomials;
  const shape: Moment[] = polynomials.map((values) => ({ values }));
  if (all.some(({ reach }) => reach < 1)) {
    shape.push(surprise(all, (one) => [hasEnded(one), one.reach]));
  }
  const moments: Partial<Record<keyof GoodnessOfFit["aspects"], Moment[]>> = { shape };
  if (all.some(({ upperShare }) => upperShare !== undefined)) {
    const choiceOf = ({ wait, upperShare = NaN }: Rescaled): [boolean, number] =>
      upperShare >= 0 ? [wait.outcome === "upper", upperShare] : [false, 0];
    moments.choices = [surprise(all, choiceOf), surprise(all, choiceOf, linear)];
  }
  if (conditions.length > 1) {
    const count = Math.min(conditions.length, MOST_CONDITIONS);
    const group = conditions.flatMap((waits, c) =>
      waits.map(() => Math.floor(c * count / conditions.length))
    );
    moments.conditions = Array.from({ length: count }, (_, c) => (
      { values: linear.map((x, i) => group[i] === c ? x : 0) }
    ));
  }
  let serialCorrelation: number | undefined;
  if (all.some(({ wait }) => wait.origin > 0)) {
    // Centred, so that a wrong shape does not pass for a correlation or a drift.
    const ended = all.filter(hasEnded);
    const mean = linear.reduce((sum, x) => sum + x) / ended.length;
    const deviations = linear.map((x, i) => hasEnded(all[i]) ? x - mean : 0);
    const [neighbours, ...further] = serialProducts(all, deviations);
    const pairs = neighbours.filter((product) => product !== 0);
    if (pairs.length > 0) {
      moments.correlation = [beyondRounding(all, neighbours), ...further].map((values) => ({
        values,
      }));
      serialCorrelation = pairs.reduce((sum, x) => sum + x) / pairs.length /
        (dotProduct(deviations, deviations) / ended.length);
    }
    const middle = ended.reduce((sum, { wait }) => sum + wait.origin, 0) / ended.length;
    moments.drift = [{ values: deviations.map((x, i) => x * (all[i].wait.origin / middle - 1)) }];
  }
  const tested = Object.entries(moments).filter(([name]) => !isCoarse || name === "drift").map((
    [name, each],
  ) => [name, pValueOf(each, scores, weights)] as const);
  const pValue = Math.min(1, tested.length * Math.min(...tested.map(([, p]) => p)));
  const distance = levelShares(all)
    .reduce((most, { level, share }) => Math.max(most, Math.abs(share - level)), 0);
  return {
    passed: pValue >= alpha,
    pValue,
    alpha,
    aspects: Object.fromEntries(tested),
    distance,
    ...serialCorrelation !== undefined && { serialCorrelation },
  };
}
