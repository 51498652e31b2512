/** What a user should know before trusting the estimates. */
import { roundToDigits } from "../model/digits.ts";
import type { Summit } from "./climb.ts";
import type { Landscape } from "./landscape.ts";
import { methodOf } from "./likelihood.ts";
import { dotProduct, plus, times } from "./matrix.ts";
import { isRuledByGrid, momentsOf } from "./observations.ts";
import type { Rescaled } from "./rescaled.ts";
import { isFlat, isRidge, type Peak } from "./summit.ts";

/** A second summit within this of the first would pass a likelihood-ratio test. */
const RIVAL_FALL = 2;
/** It is another summit if the curvature of the first puts it this far down. */
const RIVAL_DISTANCE = 20;
/** An error over this part of its axis's scale is rough. A ridge bends sooner than a round peak does. */
const WEAK_ERROR = { usual: 1 / 2, ridge: 1 / 4 };
/** A right model expects this many paths to outlast the longest time in under one data set in 1,000. */
const MISSING_PATHS = 7;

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

/** Files often hold only the paths that crossed in time, which makes the process look faster. */
function truncationCaution(
  landscape: Landscape,
  peak: Peak,
  rescaled: Rescaled[][],
): string | false {
  const missing = landscape.conditions.map(({ observations: { kind, waits } }, c) => {
    const isWhole = kind === "spikes" || waits.some(({ outcome }) => outcome === "survived");
    // The flat tail of lapses is a convention, which the longest times need not follow.
    if (isWhole || waits.length === 0 || landscape.accountAt(peak.point, c)!.lapse) return 0;
    const last = rescaled[c].reduce(
      (most, { level, span = 0 }) => Math.max(most, level + span / 2),
      0,
    );
    return momentsOf(waits).count * (1 - last);
  }).filter((count, _, all) => count > MISSING_PATHS + Math.log(all.length));
  const total = Math.round(missing.reduce((sum, count) => sum + count, 0));
  return total > 0 &&
    `the model expects about ${total} paths to outlast the longest time, and the data have none; ` +
      "if survivors were left out, the estimates are biased, so give the number of paths started " +
      "and when they were stopped (--paths, --t-max)";
}

function idleDelayCaution(landscape: Landscape, { point }: Peak): string | false {
  const isIdle = landscape.conditions.every(({ observations }, c) => {
    const account = landscape.accountAt(point, c)!;
    return observations.kind === "spikes" && Boolean(account.delay) &&
      methodOf(observations, account) === "common";
  });
  return isIdle &&
    "a delay has no effect on spike trains under a constant drive; the dead time of an interval " +
      "is refractory";
}

export function cautionsOf(
  landscape: Landscape,
  names: readonly string[],
  peak: Peak,
  summits: Summit[],
  rescaled: Rescaled[][],
  isProfiled: boolean,
): string[] {
  if (isFlat(peak)) {
    return [
      "the search found no maximum: no free parameter changes the likelihood where it ended, so " +
      "the estimates are arbitrary; check that the model uses them, and try other starting values",
    ];
  }
  const { axes } = landscape;
  const valueOf = (point: Summit["point"], i: number): number =>
    roundToDigits(landscape.valuesAt(point)[i], 4);
  const open = [...peak.atLimit, ...peak.redundant.flat()];
  const weakError = WEAK_ERROR[isRidge(axes, summits[0]) ? "ridge" : "usual"];
  const weak = names.filter((_, i) =>
    !open.includes(i) && Math.sqrt(peak.covariance[i][i]) > weakError * axes[i].scale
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
    `the data say little about ${listed(weak)}, so the standard errors are rough; ` +
      (isProfiled ? "go by the profile intervals" : "ask for profile intervals"),
    !peak.isCurved &&
    "the curvature of the likelihood could not be measured, so the standard errors are rough",
    rival &&
    "another maximum fits about as well: " +
      names.map((name, i) => `${name} ${valueOf(rival.point, i)}`).join(", "),
    truncationCaution(landscape, peak, rescaled),
    idleDelayCaution(landscape, peak),
    landscape.conditions.some(({ observations }) => isRuledByGrid(observations)) &&
    "the intervals vary by little more than the grid of the spike times alone would make them, so " +
      "their shape, their correlation and any differences between conditions are not tested, only " +
      "their drift; the standard errors are rough, and the noise may be far off; give finer times",
  ].filter((caution) => typeof caution === "string");
}
