/** The chart of `sweep`: lines for one axis, heat maps for two. */
import { InputError } from "../../model/errors.ts";
import { flagName } from "../../model/parameters.ts";
import { describePoint, NEURON_AXES, type SweepAxis } from "../../sweep/axes.ts";
import { baseValue, type ColumnName, columnUnit, valueColumns } from "../../sweep/columns.ts";
import type { PointResult } from "../../sweep/measure.ts";
import { pointAt } from "../../sweep/point.ts";
import type { Sweep } from "../../sweep/sweep.ts";
import type { Chart, Panel } from "./chart.ts";
import { describeProblem, shortNumber } from "./problem_text.ts";
import { COLORS } from "./style.ts";
import {
  curvesPanel,
  linePanel,
  mapPanel,
  type Quantity,
  type Ruler,
  rulerOf,
} from "./sweep_panels.ts";

/** In the order of the panels. The variance is left out, because mean and CV show it. */
const LABELS: Partial<Record<ColumnName, string>> = {
  firingRateHz: "firing rate",
  vectorStrength: "vector strength",
  upperProbability: "probability of the threshold",
  probability: "probability of a passage",
  mean: "mean passage time",
  upperMean: "mean time to the threshold",
  lowerMean: "mean time to the lower bound",
  cv: "CV of the passage time",
  decayRate: "decay rate",
  density: "density g(t)",
  lowerDensity: "density at the lower bound",
  survival: "survival P(t)",
  rate: "rate κ(t)",
};
/** More curves than there are colours become a heat map. */
const MOST_CURVES = Object.keys(COLORS).length;

/** The axes that span the picture: those with several values, or else the last. */
function shownAxes({ axes }: Sweep): SweepAxis[] {
  const varied = axes.filter(({ values }) => values.length > 1);
  return varied.length > 0 ? varied : axes.slice(-1);
}

export function requireDrawable(sweep: Sweep): void {
  const { length } = shownAxes(sweep);
  if (length <= 2) return;
  throw new InputError(
    `a plot shows one axis or two, and the sweep has ${length}; leave out --plot or an axis`,
  );
}

/** What all points share. Where keys follow the axes, as a start may, it is the first point's. */
export function describeSweep(sweep: Sweep): string[] {
  if (!("neuron" in sweep.base)) {
    const [first, ...others] = describeProblem(pointAt(sweep, 0).problem);
    const clock = sweep.clock ? [`tau ${sweep.clock.tau}${sweep.clock.unit}`] : [];
    return [`at ${describePoint(sweep, 0)}: ${first}`, ...others, ...clock];
  }
  const shown = shownAxes(sweep).map(({ name }) => name);
  const fixed = Object.keys(NEURON_AXES).flatMap((name) => {
    const value = shown.includes(name) ? undefined : baseValue(sweep, name);
    return value === undefined ? [] : `${flagName(name)} ${value}`;
  });
  const table = sweep.base.stimulus?.table;
  return [...fixed, ...table ? [`a recorded stimulus of ${table.t.length} points`] : []];
}

function withUnit(label: string, unit?: string): string {
  return unit ? `${label} (${unit})` : label;
}

function quantitiesOf(sweep: Sweep): (Quantity & { name: ColumnName })[] {
  const columns = valueColumns(sweep);
  const names = (Object.keys(LABELS) as ColumnName[]).filter((name) => columns.includes(name));
  return names.map((name) => ({
    name,
    label: withUnit(LABELS[name]!, columnUnit(sweep, name)),
    // A curve that starts from 0 would be all onset on a log scale.
    mayBeLog: !sweep.curves && name !== "firingRateHz" && !/probability/i.test(name),
    read(result: PointResult, row: number = 0): number {
      const value = result.columns[columns.indexOf(name)]?.at(row) ?? NaN;
      return value === Number.MAX_VALUE ? Infinity : value;
    },
  }));
}

function panelsOf(sweep: Sweep, results: readonly PointResult[]): Panel[] {
  const axes = shownAxes(sweep);
  const [first, second]: Ruler[] = axes.map(({ name, values, unit }) =>
    rulerOf(withUnit(flagName(name), unit), values)
  );
  const quantities = quantitiesOf(sweep);
  const { curves, clock } = sweep;
  if (second) {
    const cell = (i: number, j: number): PointResult => results[i * axes[1].values.length + j];
    if (!curves) return quantities.map((each) => mapPanel(each, first, second, cell));
    const label = `survival P at t = ${shortNumber(lastTime(results))}${clock?.unit ?? ""}`;
    const { read } = quantities.find(({ name }) => name === "survival")!;
    return [mapPanel({ label, read: (result) => read(result, -1) }, first, second, cell)];
  }
  if (!curves) return quantities.map((each) => linePanel(each, first, results));
  const time = rulerOf(withUnit("time t", clock?.unit), timesOf(results));
  if (results.length > MOST_CURVES) {
    return quantities.map((each) => mapPanel(each, time, first, (_, j) => results[j], (i) => i));
  }
  const [{ name, values, unit = "" }] = axes;
  const labels = values.map((value) => `${flagName(name)} ${value}${unit}`);
  return quantities.map((each) => curvesPanel(each, time, labels, results));
}

/** The times of the curves, which a refused point lacks. */
function timesOf(results: readonly PointResult[]): number[] {
  return results.find(({ columns }) => columns.length > 0)?.columns[0].map(Number) ?? [0];
}

function lastTime(results: readonly PointResult[]): number {
  return timesOf(results).at(-1)!;
}

/** `results` are those of all points, in order. */
export function sweepChart(sweep: Sweep, results: readonly PointResult[]): Chart {
  const count = (wanted: string): number =>
    results.filter(({ status }) => status === wanted).length;
  const [unconverged, refused] = [count("unconverged"), count("refused")];
  const panels = panelsOf(sweep, results);
  const columns = panels.length > 1 && !sweep.curves ? 2 : 1;
  return {
    title: `Sweep over ${shownAxes(sweep).map(({ name }) => flagName(name)).join(" and ")}`,
    subtitle: [
      `${results.length} points${sweep.curves ? ` by ${sweep.curves.method}` : ""}`,
      ...unconverged > 0 ? [`${unconverged} did NOT reach the tolerance`] : [],
      ...refused > 0 ? [`${refused} refused`] : [],
    ].join("; "),
    columns,
    size: { width: columns > 1 ? 360 : 560, height: panels.length > 1 ? 210 : 360 },
    panels,
  };
}
