/** What `fit` prints. */
import type { GoodnessOfFit } from "../fit/goodness.ts";
import type { FitRun, GroupFit } from "../fit/groups.ts";
import type { FitResult } from "../fit/result.ts";
import { roundToDigits } from "../model/digits.ts";
import { textTable } from "./text_table.ts";

const LEAST_P = 1e-12;
/** With more parameters than this, only the strong correlations are listed. */
const FEW_PARAMETERS = 3;
const STRONG_CORRELATION = 0.5;

function pText(p: number): string {
  if (p < LEAST_P) return `p < ${LEAST_P}`;
  return `p = ${p < 1e-3 ? p.toExponential(0) : roundToDigits(p, 2)}`;
}

/** A value to the third digit of its error. */
function toError(value: number, error: number): string {
  if (Number.isNaN(value)) return "?";
  if (Math.abs(value) >= Number.MAX_VALUE) return value > 0 ? "∞" : "-∞";
  const digits = 3 + Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(error));
  return String(
    roundToDigits(value, Number.isFinite(digits) ? Math.min(15, Math.max(2, digits)) : 5),
  );
}

function reasonsOf({ aspects, alpha, distance, serialCorrelation = 0 }: GoodnessOfFit): string[] {
  const reasons: Record<string, string> = {
    correlation: `successive intervals correlate at ${serialCorrelation.toFixed(2)} beyond what ` +
      "the drive explains, and a neuron that forgets all at its reset cannot do that",
    drift: "the intervals grow or shrink over the recording",
    shape: `the distribution of the times is off, by up to ${(100 * distance).toFixed(1)}% of them`,
    choices: "the choices depend on the time in another way than the model says",
    conditions: "some conditions are faster or slower than the model says",
  };
  const tested = new Map(Object.entries(aspects));
  return Object.keys(reasons).filter((aspect) => (tested.get(aspect) ?? 1) * tested.size < alpha)
    .map((aspect) => `  - ${reasons[aspect]} (${pText(tested.get(aspect)!)})`);
}

/** The verdict of the test, in a few words. */
export function goodnessText({ passed, pValue }: GoodnessOfFit): string {
  return `${passed ? "The model is not rejected" : "The model is REJECTED"} (${pText(pValue)})`;
}

function correlationLines({ correlations }: FitResult, names: string[]): string[] {
  const least = names.length > FEW_PARAMETERS ? STRONG_CORRELATION : 0;
  const pairs = names.flatMap((a, i) =>
    names.slice(i + 1).filter((b) => Math.abs(correlations[a][b]) >= least)
      .map((b) => `${a}–${b} ${correlations[a][b].toFixed(2)}`)
  );
  const title = least > 0 ? `Correlations beyond ±${least}` : "Correlations";
  return pairs.length > 0 ? [`${title}: ${pairs.join(", ")}`] : [];
}

function resultLines(result: FitResult, { names, units }: FitRun): string[] {
  const { estimates, standardErrors, intervals, goodness, logLikelihood, aic, bic } = result;
  const rows = names.map((name) => {
    const error = standardErrors[name];
    const lack = result.unidentified.includes(name) ? "not identified" : "at its limit";
    return [
      Object.hasOwn(units, name) ? `${name} (${units[name]})` : name,
      toError(estimates[name], error),
      Number.isNaN(error) ? lack : String(roundToDigits(error, 3)),
      intervals[name].every(Number.isNaN)
        ? ""
        : intervals[name].map((end) => toError(end, error)).join(" to "),
    ];
  });
  const interval = result.intervalMethod === "profile" ? "95% profile interval" : "95% interval";
  return [
    textTable([["parameter", "estimate", "standard error", interval], ...rows]),
    "",
    `Log-likelihood ${logLikelihood.toFixed(3)} of ${
      Math.round(result.observations)
    } observations; ` +
    `AIC ${aic.toFixed(2)}, BIC ${bic.toFixed(2)}.`,
    ...correlationLines(result, names),
    goodnessText(goodness) + (goodness.passed ? "." : ", so the errors may be too small:"),
    ...reasonsOf(goodness),
    ...result.warnings.map((warning) => `Warning: ${warning}.`),
  ];
}

/** As in "monkey 1". */
export function groupName(by: readonly string[], labels: readonly string[]): string {
  return by.map((column, i) => `${column} ${labels[i]}`).join(", ").replace(/\p{Cc}/gu, " ");
}

export function fitText(run: FitRun, groups: readonly GroupFit[]): string {
  const sections = groups.map((group) =>
    [
      ...run.by.length > 0 ? [`== ${groupName(run.by, group.labels)} ==`] : [],
      ..."result" in group ? resultLines(group.result, run) : [`Not fitted: ${group.error}`],
    ].join("\n")
  );
  const own = groups.flatMap((group) => "result" in group ? group.result.notes : []);
  const notes = [...new Set([...run.notes, ...own])].map((note) => `Note: ${note}\n`);
  return `${sections.join("\n\n")}\n${run.by.length > 0 ? "\n" : ""}${notes.join("")}`;
}
