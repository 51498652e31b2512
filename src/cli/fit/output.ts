/** The results of `fit` as text, JSON or CSV, and its plot. */
import { Papa } from "../../deps/csv.ts";
import { densityCurves } from "../../fit/curves.ts";
import type { Fitted } from "../../fit/fit_study.ts";
import { levelShares } from "../../fit/goodness.ts";
import type { FitRun, GroupFit } from "../../fit/groups.ts";
import { endedWaits, momentsOf } from "../../fit/observations.ts";
import type { Study } from "../../fit/study.ts";
import { resultChunks } from "../../io/formats.ts";
import { roundToDigits } from "../../model/digits.ts";
import { fitText, goodnessText, groupName } from "../../report/fit.ts";
import type { Chart } from "../../report/plot/chart.ts";
import { fitChart } from "../../report/plot/fit_chart.ts";
import type { ExitCode } from "../command.ts";
import type { Output } from "../output_flags.ts";
import { warn } from "../terminal.ts";

export const FIT_FORMATS = ["text", "json", "csv"] as const;
type Format = typeof FIT_FORMATS[number];

/** More conditions than this are drawn together, and of more groups only the first are drawn. */
export const MOST_PANELS = 12;

function jsonOf({ by, units, notes }: FitRun, groups: readonly GroupFit[]): object {
  const [first] = groups;
  if (by.length === 0 && "result" in first) {
    return { ...first.result, units, notes: [...notes, ...first.result.notes] };
  }
  const entries = groups.map((group) => ({
    group: Object.fromEntries(by.map((column, i) => [column, group.labels[i]])),
    ..."result" in group ? group.result : { error: group.error },
  }));
  return { by, units, notes, groups: entries };
}

function csvOf({ by, names }: FitRun, groups: readonly GroupFit[]): string {
  const measures = ["logLikelihood", "aic", "bic", "observations", "converged"] as const;
  const perName = names.flatMap((name) => [name, `${name}_se`, `${name}_low`, `${name}_high`]);
  const rows = groups.map((group) => {
    if ("error" in group) {
      return [...group.labels, ...[...perName, ...measures, "pValue"].map(() => NaN), group.error];
    }
    const { result, result: { estimates, standardErrors, intervals } } = group;
    return [
      ...group.labels,
      ...names.flatMap((name) => [estimates[name], standardErrors[name], ...intervals[name]]),
      ...measures.map((measure) => result[measure]),
      result.goodness.pValue,
      result.warnings.join("; "),
    ];
  });
  const header = [...by, ...perName, ...measures, "pValue", "warnings"];
  // A label that a spreadsheet would take for a formula is marked as text.
  return `${
    Papa.unparse([header, ...rows], { newline: "\n", escapeFormulae: /^[=+@\t\r]|^-(?![\d.]+$)/ })
  }\n`;
}

/** Writes the results. A rejected model is a finding, so only a failed search gives the status 1. */
export async function presentFits(
  output: Output<Format>,
  run: FitRun,
  groups: readonly GroupFit[],
): Promise<ExitCode> {
  const { format } = output;
  await output.write(
    format === "json"
      ? resultChunks(jsonOf(run, groups))
      : (format === "csv" ? csvOf : fitText)(run, groups),
  );
  for (const group of format === "text" ? [] : groups) {
    warn(
      "result" in group ? group.result.warnings : [group.error],
      groupName(run.by, group.labels),
    );
  }
  return statusOf(groups);
}

export function statusOf(groups: readonly GroupFit[]): ExitCode {
  return groups.every((group) => "result" in group && group.result.converged) ? 0 : 1;
}

/** A fit with the study that it came from. */
export interface Drawn extends Fitted {
  title: string;
  study: Study;
}

export function chartOf({ by }: FitRun, fits: Drawn[], unit?: string): Chart {
  const [{ study: { conditions }, result, values, rescaled }] = fits;
  const noun = conditions[0].observations.kind === "spikes" ? "interval" : "time";
  const axis = unit ? `${noun} (${unit})` : noun;
  if (by.length > 0) {
    const panels = fits.map(({ title, study, values }) => (
      { title, curves: densityCurves(study.conditions, values) }
    ));
    return fitChart([], axis, panels);
  }
  const panels = conditions.length > MOST_PANELS
    ? [{ title: "All conditions", curves: densityCurves(conditions, values) }]
    : conditions.map((each) => ({ title: each.label, curves: densityCurves([each], values) }));
  const { count } = momentsOf(conditions.flatMap(({ observations }) => endedWaits(observations)));
  const levels = { shares: levelShares(rescaled.flat()), count };
  return fitChart([goodnessText(result.goodness)], axis, panels, levels);
}

/** The estimates, as a plot states them under its title. */
export function factsOf({ by, names, units }: FitRun, [{ values }]: Drawn[]): string[] {
  if (by.length > 0) return [`${names.join(", ")} fitted to each ${by.join(" and ")}`];
  const unitOf = (name: string): string => Object.hasOwn(units, name) ? units[name] : "";
  return names.map((name, i) => `${name} ${roundToDigits(values[i], 4)}${unitOf(name)}`);
}
