/** What a user should know before trusting the estimates. */
import { roundToDigits } from "../model/digits.ts";
import type { Summit } from "./climb.ts";
import type { Landscape } from "./landscape.ts";
import { dotProduct, plus, times } from "./matrix.ts";
import type { Peak } from "./summit.ts";

/** A second summit within this of the first would pass a likelihood-ratio test. */
const RIVAL_FALL = 2;
/** It is another summit if the curvature of the first puts it this far down. */
const RIVAL_DISTANCE = 20;

/** Names as in "a, b and c". */
export function listed(names: readonly string[]): string {
  return names.length < 2 ? names.join() : `${names.slice(0, -1).join(", ")} and ${names.at(-1)}`;
}

function rivalOf([best, ...others]: Summit[]): Summit | undefined {
  return others.find(({ point, height, converged }) => {
    const gap = plus(point, best.point, -1);
    return converged && best.height - height < RIVAL_FALL &&
      dotProduct(gap, times(best.information, gap)) / 2 > RIVAL_DISTANCE;
  });
}

export function cautionsOf(
  landscape: Landscape,
  names: readonly string[],
  peak: Peak,
  summits: Summit[],
): string[] {
  const { axes } = landscape;
  const valueOf = (point: Summit["point"], i: number): number =>
    roundToDigits(landscape.valuesAt(point)[i], 4);
  const open = [...peak.atLimit, ...peak.redundant.flat()];
  const weak = names.filter((_, i) =>
    !open.includes(i) && Math.sqrt(peak.covariance[i][i]) > axes[i].scale / 2
  );
  const rival = peak.redundant.length === 0 && rivalOf(summits);
  return [
    !peak.converged &&
    "the search did not settle at a maximum; try other starting values, more starts, or fewer " +
      "free parameters",
    ...peak.atLimit.map((i) =>
      `${names[i]} is at its ${peak.point[i] <= axes[i].min ? "lower" : "upper"} limit, ` +
      `${valueOf(peak.point, i)}, so it has no standard error, and the others' take it as fixed`
    ),
    ...peak.redundant.map((group) =>
      group.length === 1
        ? `${names[group[0]]} cannot be identified: it has no effect on the likelihood here, so ` +
          "its estimate is arbitrary"
        : `${
          listed(group.toSorted((i, j) => i - j).map((i) => names[i]))
        } cannot be identified: the data fix only a ` +
          "combination of them, so their estimates are one choice of many; hold one of them fixed"
    ),
    weak.length > 0 &&
    `the data say little about ${
        listed(weak)
      }, so the standard errors are rough; ask for profile ` +
      "intervals",
    !peak.isCurved &&
    "the curvature of the likelihood could not be measured, so the standard errors are rough",
    rival &&
    "another maximum fits about as well: " +
      names.map((name, i) => `${name} ${valueOf(rival.point, i)}`).join(", "),
  ].filter((caution) => typeof caution === "string");
}
