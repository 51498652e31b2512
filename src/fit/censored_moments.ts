/** The rough size and spread of waits of which some did not end while they were watched. */
import { kaplanMeier } from "./kaplan_meier.ts";
import { endedWaits, momentsOf, type Observations, type Wait } from "./observations.ts";

/** With a smaller share of survivors, the waits that ended show the whole law. */
const FEW_SURVIVORS = 0.05;
/** The deviation of the logistic distribution. */
const LOGISTIC_DEVIATION = Math.PI / Math.sqrt(3);
/** A wider spread of ln t would put the mean far out in a tail that the data do not show. */
const MOST_SPREAD = 1;

/** For each wait that ended, ln t and the log-odds of having ended by then (Kaplan and Meier's). */
function oddsPlot(waits: readonly Wait[], dead: number): Record<"x" | "y" | "weight", number>[] {
  return kaplanMeier(waits).flatMap(({ length, weight, fall, survival }) => {
    if (fall === 0 || length === 0) return [];
    const middle = survival + fall / 2;
    const y = Math.log(Math.max(length - dead, length / 10));
    return { x: Math.log((1 - middle) / middle), y, weight };
  });
}

/**
 * The mean wait after the `dead` time, and its coefficient of variation. The waits that ended are
 * shorter and more alike than the rest, so many survivors are allowed for by a log-logistic law.
 */
export function meanAndVariation(
  observations: Observations,
  dead: number,
): Record<"mean" | "variation", number> {
  const [ended, all] = [momentsOf(endedWaits(observations)), momentsOf(observations.waits)];
  const afterDead = (time: number): number => Math.max(time - dead, ended.mean / 10);
  const plain = {
    mean: afterDead(all.mean * all.count / ended.count),
    variation: ended.deviation / afterDead(ended.mean),
  };
  if (ended.count > (1 - FEW_SURVIVORS) * all.count) return plain;

  const points = oddsPlot(observations.waits, dead);
  const total = points.reduce((sum, { weight }) => sum + weight, 0);
  const average = (of: (point: typeof points[number]) => number): number =>
    points.reduce((sum, point) => sum + point.weight * of(point), 0) / total;
  const [meanX, meanY] = [average(({ x }) => x), average(({ y }) => y)];
  const slope = average(({ x, y }) => (x - meanX) * (y - meanY)) /
    average(({ x }) => (x - meanX) ** 2);
  if (!(slope > 0)) return plain;
  const median = Math.exp(meanY - slope * meanX);
  const spread = Math.min(MOST_SPREAD, LOGISTIC_DEVIATION * slope);
  // As for a log-normal law, whose moments are always finite.
  return {
    mean: median * Math.exp(spread ** 2 / 2),
    variation: Math.sqrt(Math.expm1(spread ** 2)),
  };
}
