/** The grade of a solver as text. */
import { roundToDigits } from "../model/digits.ts";
import type { Accuracy, Convergence, Tails, Trend } from "../verify/accuracy.ts";
import { describeStretch } from "../verify/scope.ts";
import { textTable } from "./text_table.ts";

const TRENDS_SHOWN = 3;

export const size = (error: number): string => error === 0 ? "0" : error.toExponential(1);

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function describeTrend(trend: Trend): string {
  return `the error grows where ${describeStretch(trend)}: ` +
    `${size(trend.inside)} on average, against ${size(trend.outside)} elsewhere`;
}

function noiseLines({ sampling, worst, floor }: Accuracy): string[] {
  if (!sampling) {
    return worst > floor ? [] : [`  errors under ${size(floor)} may be the reference's own`];
  }
  if (sampling.hasDependentPaths) {
    return ["  the paths are not independent, so sampling noise cannot be told from a bias"];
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
  const found = order?.toFixed(2) ??
    "unknown, as the errors are too small to measure or do not change";
  const rows = levels.map(({ resolution, worst, median }) => [
    `    ${resolution}`,
    size(worst),
    size(median),
  ]);
  return [
    `  order of convergence on ${plural(problems, "problem")}: ${found}`,
    textTable([["    resolution", "worst", "median"], ...rows]),
  ];
}

/** A row for each band of either tail, under a row of headings. */
export function tailRows({ early, late, mostDigits }: Tails): string[][] {
  const shown = (digits: number): string => digits < mostDigits ? digits.toFixed(1) : `${digits}+`;
  const rows = Object.entries({ early, late }).flatMap(([tail, bands]) =>
    bands.map(({ from, to, points, digits, medianDigits }) => [
      tail,
      `${from.toExponential()} to ${to.toExponential()}`,
      shown(digits),
      shown(medianDigits),
      `${points}`,
    ])
  );
  return [["tail", "g/peak", "fewest digits", "median", "values"], ...rows];
}

function tailLines(tails: Tails): string[] {
  const rows = tailRows(tails).map(([first, ...rest]) => [`    ${first}`, ...rest]);
  const heading = `  digits of ln g in the tails of ${plural(tails.problems, "problem")}`;
  return rows.length > 1 ? [`${heading}:`, textTable(rows)] : [`${heading}: none was reached`];
}

export function accuracyText(accuracy: Accuracy): string {
  const { solver, tol, answers, worst, median, passingTol, worstCase, trends, convergence } =
    accuracy;
  const { quantity, t, request } = worstCase;
  const typical = median === undefined
    ? ""
    : `, median ${size(median)} in ${plural(accuracy.evenProblems, "evenly spread problem")}`;
  return [
    `Accuracy (${solver}): worst error ${size(worst)} in ${plural(answers, "answer")}${typical}; ` +
    `it claims ${size(tol)}.`,
    ...noiseLines(accuracy),
    passingTol === undefined
      ? "  no tolerance under 1 would pass"
      : `  these answers pass at --tol ${passingTol.toExponential()}`,
    ...trends.slice(0, TRENDS_SHOWN).map((trend) => `  ${describeTrend(trend)}`),
    `  worst, in the ${quantity} at t = ${roundToDigits(t, 6)}: ${JSON.stringify(request)}`,
    ...accuracy.tails ? tailLines(accuracy.tails) : [],
    ...convergence ? convergenceLines(convergence) : [],
  ].join("\n");
}
