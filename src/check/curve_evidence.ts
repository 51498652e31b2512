/** A computed curve is held to a tolerance at every point. */
import { InputError } from "../model/errors.ts";
import { densityPeak } from "../model/grid.ts";
import { requireColumn } from "../model/lists.ts";
import type { FullProblem } from "../model/problem.ts";
import { spread } from "../numerics/spread.ts";
import type { CurveData } from "./data.ts";
import {
  brief,
  type Evidence,
  lawFor,
  PLOT_POINTS,
  requireLowerBound,
  type Series,
  type Settings,
  worstOf,
} from "./evidence.ts";
import type { Finding, VerdictCurves } from "./verdict.ts";

/** Tighter than a plot can show, and within reach of any converged solver. */
export const DEFAULT_CURVE_TOLERANCE = 1e-4;
/** The reference aims this far below the tolerance, but rounding limits it. */
const REFERENCE_MARGIN = 100;
const FINEST_REFERENCE = 1e-12;
const DWARFING_RATIO = 1e4;

type Quantity = Series["quantity"];

/** g, P and the lower bound's density, as functions of the data's time. */
export type Curves = Record<Quantity, (t: number) => number>;

/** What a model expects of a series. Errors and allowances are in the measure of `tol`. */
type Comparison = Record<"expected" | "errors" | "allowed", Float64Array> & { peak: number };

export function pick(series: Series, indices: ArrayLike<number>): Series {
  const take = (values: Float64Array): Float64Array => {
    const taken = new Float64Array(indices.length);
    for (let i = 0; i < taken.length; i++) taken[i] = values[indices[i]];
    return taken;
  };
  return {
    ...series,
    t: take(series.t),
    values: take(series.values),
    timeRounding: take(series.timeRounding),
    valueRounding: take(series.valueRounding),
  };
}

function seriesOf(data: CurveData, tol: number): Series[] {
  const t = requireColumn("t", data.t, { min: 0 });
  const order = new Uint32Array(t.length).map((_, i) => i).sort((i, j) => t[i] - t[j]);
  if (t[order[t.length - 1]] === 0) throw new InputError("every time is 0; give some later ones");
  const rounding = (key: "t" | Quantity): Float64Array =>
    data.rounding?.[key]
      ? requireColumn(`rounding.${key}`, data.rounding[key], { min: 0 }, t.length)
      : new Float64Array(t.length);
  const given = (["density", "survival", "lowerDensity"] as const).filter((key) =>
    data[key] !== undefined
  );
  if (given.length === 0) throw new InputError("the curve has no values; give density or survival");
  return given.map((quantity) => {
    const values = requireColumn(quantity, data[quantity], {}, t.length);
    const [timeRounding, valueRounding] = [rounding("t"), rounding(quantity)];
    return pick({ quantity, tol, t, values, timeRounding, valueRounding }, order);
  });
}

/** The larger peak of the model's densities, or that of data which dwarf it, when a ratio says nothing. */
function peakOf({ quantity, t, values }: Series, model: Curves): number {
  if (quantity === "survival") return 1;
  const end = t[t.length - 1];
  const higher = t.map((time) => Math.max(model.density(time), model.lowerDensity(time)));
  const peak = densityPeak(higher, 1 - model.survival(end), end);
  const observed = densityPeak(values, 0, end);
  return Math.max(observed > DWARFING_RATIO * peak ? observed : peak, Number.MIN_VALUE);
}

/** Holds a series to its tolerance and rounding. */
export function compare(series: Series, model: Curves): Comparison {
  const peak = peakOf(series, model);
  const { quantity, tol, t, values, timeRounding, valueRounding } = series;
  const at = model[quantity];
  const expected = t.map((time) => at(time));
  const allowed = t.map((time, i) => {
    const blur = timeRounding[i];
    const moved = (shift: number): number => Math.abs(at(time + shift) - expected[i]);
    const forgiven = valueRounding[i] + (blur > 0 ? Math.max(moved(blur), moved(-blur)) : 0);
    return tol + forgiven / peak;
  });
  const errors = values.map((value, i) => (value - expected[i]) / peak);
  return { expected, errors, allowed, peak };
}

function worstPoint(t: Float64Array, { errors, allowed }: Comparison): Omit<Finding, "quantity"> {
  let [worst, detectable] = [0, 0];
  const excess = (i: number): number => Math.abs(errors[i]) / allowed[i];
  // Among failing points the largest error tells most; among passing ones, the closest call.
  const rank = (i: number): number => excess(i) <= 1 ? excess(i) - 1 : Math.abs(errors[i]);
  for (let i = 0; i < t.length; i++) {
    if (!(rank(i) <= rank(worst))) worst = i;
    detectable = Math.max(detectable, allowed[i]);
  }
  const [deviation, at] = [errors[worst], t[worst]];
  const passed = excess(worst) <= 1;
  return { passed, deviation, allowed: allowed[worst], from: at, to: at, detectable };
}

/** The points that are plotted always include the worst. */
function plotted(series: Series, comparison: Comparison, finding: Finding): VerdictCurves {
  const { expected, allowed, peak } = comparison;
  const kept = new Set([...spread(series.t.length, PLOT_POINTS - 1), series.t.indexOf(finding.to)]);
  const rows = [...kept].sort((i, j) => i - j);
  const edge = (side: number): number[] => rows.map((i) => expected[i] + side * allowed[i] * peak);
  return {
    quantity: series.quantity === "survival" ? "survival" : "density",
    axis: "time",
    t: rows.map((i) => series.t[i]),
    observed: rows.map((i) => series.values[i]),
    expected: edge(0),
    allowed: { low: edge(-1), high: edge(1) },
  };
}

/** The evidence of the worst curve in the data. */
export function curveEvidence(data: CurveData, problem: FullProblem, settings: Settings): Evidence {
  const claimed = settings.tol ?? DEFAULT_CURVE_TOLERANCE;
  const tol = Math.max(claimed, REFERENCE_MARGIN / 10 * FINEST_REFERENCE);
  const all = seriesOf(data, tol);
  if (data.lowerDensity) requireLowerBound(problem, "lowerDensity");
  const { tau } = settings;
  const law = lawFor(problem, accuracyFor(claimed), all[0].t.at(-1)! / tau);
  const model: Curves = {
    density: (t) => law.density(t / tau) / tau,
    lowerDensity: (t) => problem.lower === undefined ? 0 : law.lowerDensity(t / tau) / tau,
    survival: (t) => law.survival(t / tau),
  };
  const notes = [
    ...settings.tol === undefined ? [`No accuracy was claimed, so ${brief(tol)} is asked.`] : [],
    ...tol > claimed ? [`The reference cannot vouch for a tolerance below ${brief(tol)}.`] : [],
  ];
  const { series, comparison, finding } = worstOf(all.map((series) => {
    const comparison = compare(series, model);
    const finding: Finding = {
      ...worstPoint(series.t, comparison),
      quantity: series.quantity === "survival" ? "survival" : "density",
      ...problem.lower !== undefined && series.quantity !== "survival" &&
        { bound: series.quantity === "density" ? "threshold" : "lower" },
    };
    return { series, comparison, finding };
  }));
  const curves = (): VerdictCurves => plotted(series, comparison, finding);
  return { count: series.t.length, notes, finding, curves, series };
}

/** What the reference must aim at to judge a curve. */
export function accuracyFor(tol: number): number {
  return Math.max(tol / REFERENCE_MARGIN, FINEST_REFERENCE);
}
