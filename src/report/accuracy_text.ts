/** The grade of a solver as text. */
import { roundToDigits } from "../model/digits.ts";
import type { Accuracy, Convergence, Trend } from "../verify/accuracy.ts";
import { textTable } from "./text_table.ts";

const TRENDS_SHOWN = 3;

export const size = (error: number): string => error === 0 ? "0" : error.toExponential(1);

export function describeTrend({ axis, from, to, inside, outside }: Trend): string {
  const [low, high] = [from, to].map((x) => roundToDigits(x, 3));
  const stretch = low === high ? `${low}` : `${low} to ${high}`;
  return `the error grows where ${axis} is ${stretch}: ` +
    `${size(inside)} on average, against ${size(outside)} elsewhere`;
}

function noiseLines({ sampling, worst, floor }: Accuracy): string[] {
  if (!sampling) {
    return worst > floor ? [] : [`  errors under ${size(floor)} may be the reference's own`];
  }
  const { medianNoise, worstNoise, leastBias } = sampling;
  return [
    `  these include sampling noise, which alone gives up to ${size(worstNoise)} at worst and ` +
    `${size(medianNoise)} in the median`,
    leastBias > 0 ? `  the bias is at least ${size(leastBias)}` : "  no bias stands out from it",
  ];
}

function convergenceLines({ problems, levels, order }: Convergence): string[] {
  if (problems === 0) {
    return ["  order of convergence: no problem was answered at every resolution"];
  }
  const found = order?.toFixed(2) ?? "unknown, as the errors are too small to measure";
  const rows = levels.map(({ resolution, worst, median }) => [
    `    ${resolution}`,
    size(worst),
    size(median),
  ]);
  return [
    `  order of convergence on ${problems} problem${problems === 1 ? "" : "s"}: ${found}`,
    textTable([["    resolution", "worst", "median"], ...rows]),
  ];
}

export function accuracyText(accuracy: Accuracy): string {
  const { solver, tol, answers, worst, median, passingTol, worstCase, trends, convergence } =
    accuracy;
  const { quantity, t, request } = worstCase;
  return [
    `Accuracy (${solver}): worst error ${size(worst)}, median ${size(median)}, ` +
    `in ${answers} answer${answers === 1 ? "" : "s"}; it claims ${size(tol)}.`,
    ...noiseLines(accuracy),
    passingTol === undefined
      ? "  no tolerance under 1 would pass"
      : `  these answers pass at --tol ${passingTol.toExponential()}`,
    ...trends.slice(0, TRENDS_SHOWN).map((trend) => `  ${describeTrend(trend)}`),
    `  worst, in the ${quantity} at t = ${roundToDigits(t, 6)}: ${JSON.stringify(request)}`,
    ...convergence ? convergenceLines(convergence) : [],
  ].join("\n");
}
