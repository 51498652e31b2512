/** A computed curve is held to a tolerance at every point. */
import { InputError } from "../model/errors.ts";
import { densityPeak } from "../model/grid.ts";
import type { CurveData } from "./data.ts";
import { spread } from "../numerics/spread.ts";
import { brief, type Evidence, PLOT_POINTS, requireColumn, type Settings } from "./evidence.ts";
import { type Hypothesis, Oracle } from "./oracle.ts";
import type { Finding, VerdictCurves } from "./verdict.ts";

/** Tighter than a plot can show, and within reach of any converged solver. */
const DEFAULT_CURVE_TOLERANCE = 1e-4;
/** The oracle aims this far below the tolerance, but rounding limits it. */
const ORACLE_MARGIN = 100;
const FINEST_ORACLE = 1e-12;
const FIT_POINTS = 200;
/** Residuals are scaled so that a curve on the edge of its tolerance counts as 3 deviations. */
const EDGE_RESIDUAL = 3;
/** A user's own quadrature may misjudge the area that renormalising adds by this part of it. */
const QUADRATURE_ERROR = 0.05;

const DWARFING_RATIO = 1e4;

type Quantity = "density" | "survival";

/** One curve, in time order. */
interface Series {
  quantity: Quantity;
  t: Float64Array;
  values: Float64Array;
  timeRounding: Float64Array;
  valueRounding: Float64Array;
}

/** What a hypothesis expects of a series. Errors and allowances are in the measure of `tol`. */
type Comparison = Record<"expected" | "errors" | "allowed", Float64Array>;

function pick(series: Series, indices: ArrayLike<number>): Series {
  const take = (values: Float64Array): Float64Array => {
    const taken = new Float64Array(indices.length);
    for (let i = 0; i < taken.length; i++) taken[i] = values[indices[i]];
    return taken;
  };
  return {
    quantity: series.quantity,
    t: take(series.t),
    values: take(series.values),
    timeRounding: take(series.timeRounding),
    valueRounding: take(series.valueRounding),
  };
}

function seriesOf(data: CurveData): Series[] {
  const t = requireColumn("t", data.t, { min: 0 });
  const order = new Uint32Array(t.length).map((_, i) => i).sort((i, j) => t[i] - t[j]);
  if (t[order[t.length - 1]] === 0) throw new InputError("every time is 0; give some later ones");
  const rounding = (key: "t" | Quantity): Float64Array =>
    data.rounding?.[key]
      ? requireColumn(`rounding.${key}`, data.rounding[key], { min: 0 }, t.length)
      : new Float64Array(t.length);
  const given = (["density", "survival"] as const).filter((key) => data[key] !== undefined);
  if (given.length === 0) throw new InputError("the curve has no values; give density or survival");
  return given.map((quantity) => {
    const values = requireColumn(quantity, data[quantity], {}, t.length);
    const [timeRounding, valueRounding] = [rounding("t"), rounding(quantity)];
    return pick({ quantity, t, values, timeRounding, valueRounding }, order);
  });
}

/** The running integral by the trapezoid rule. */
function areas(t: Float64Array, values: Float64Array): Float64Array {
  let sum = 0;
  return t.map((_, i) => i === 0 ? 0 : sum += (t[i] - t[i - 1]) * (values[i] + values[i - 1]) / 2);
}

/** The peak of the reference, or of the data where they dwarf it and a ratio would say nothing. */
function peakOf(
  expected: Float64Array,
  values: Float64Array,
  escaped: number,
  end: number,
): number {
  const [peak, observed] = [densityPeak(expected, escaped, end), densityPeak(values, 0, end)];
  return Math.max(observed > DWARFING_RATIO * peak ? observed : peak, Number.MIN_VALUE);
}

function compare(series: Series, oracle: Oracle, hypothesis: Hypothesis, tol: number): Comparison {
  const { quantity, t, values, timeRounding, valueRounding } = series;
  const prediction = oracle.predict(hypothesis);
  const at = prediction[quantity];
  const end = t[t.length - 1];
  let expected = t.map(at);
  if (hypothesis.renormalised && quantity === "density") {
    const factor = areas(t, values).at(-1)! / areas(t, expected).at(-1)!;
    const dropped = oracle.predict({ ...hypothesis, renormalised: false }).survival(end);
    if (Math.abs(factor - 1) <= QUADRATURE_ERROR * dropped) {
      expected = expected.map((g) => g * factor);
    }
  }
  const span = hypothesis.unscaledDensity ? end / hypothesis.tau : end;
  const peak = quantity === "survival"
    ? 1
    : peakOf(expected, values, 1 - prediction.survival(end), span);
  const allowed = t.map((time, i) => {
    const blur = timeRounding[i] + (hypothesis.resolution ?? 0);
    const moved = (shift: number): number => Math.abs(at(time + shift) - expected[i]);
    const forgiven = valueRounding[i] + (blur > 0 ? Math.max(moved(blur), moved(-blur)) : 0);
    return tol + (hypothesis.slack ?? 0) + forgiven / peak;
  });
  return { expected, errors: values.map((value, i) => (value - expected[i]) / peak), allowed };
}

function worstPoint({ quantity, t }: Series, { errors, allowed }: Comparison): Finding {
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
  return { passed, quantity, deviation, allowed: allowed[worst], from: at, to: at, detectable };
}

/** They come from the data alone, so that a hypothesis cannot look better by changing the peak. */
function residualWeights({ quantity, values, valueRounding }: Series, tol: number): Float64Array {
  const peak = quantity === "density" && Math.max(...values.map(Math.abs)) || 1;
  return valueRounding.map((rounding) =>
    EDGE_RESIDUAL / Math.sqrt(values.length) / (tol * peak + rounding)
  );
}

function landmarkOf({ quantity, t, values }: Series): Evidence["landmark"] {
  const escaped = quantity === "survival" ? values.map((p) => 1 - p) : areas(t, values);
  const middle = escaped.findIndex((level) => level >= escaped[t.length - 1] / 2);
  return middle < 0 ? undefined : { t: t[middle], escaped: escaped[middle] };
}

/** The evidence of each curve in the data. They are judged and diagnosed apart. */
export function curveEvidence(data: CurveData, settings: Settings): Evidence[] {
  const claimed = settings.tol ?? DEFAULT_CURVE_TOLERANCE;
  const accuracy = Math.max(claimed / ORACLE_MARGIN, FINEST_ORACLE);
  const tol = Math.max(claimed, ORACLE_MARGIN / 10 * FINEST_ORACLE);
  const all = seriesOf(data);
  const horizon = all[0].t.at(-1)!;
  const oracle = new Oracle(accuracy, horizon);
  // A pass does far better than it aims to. That is enough for a fit, which is tested afterwards.
  const roughOracle = new Oracle(tol * ORACLE_MARGIN, horizon);
  const notes = [
    ...settings.tol === undefined ? [`No accuracy was claimed, so ${brief(tol)} is asked.`] : [],
    ...tol > claimed ? [`The reference cannot vouch for a tolerance below ${brief(tol)}.`] : [],
  ];
  return all.map((series) => {
    const count = series.t.length;
    const thinned = pick(series, spread(count, FIT_POINTS));
    const weights = residualWeights(thinned, tol);
    return {
      count,
      notes,
      horizon,
      landmark: landmarkOf(series),
      lacksPassages: series.values.every((value) =>
        value === Number(series.quantity === "survival")
      ),
      chanceMisfit: 0,
      judge: (hypothesis) => worstPoint(series, compare(series, oracle, hypothesis, tol)),
      residuals(hypothesis: Hypothesis): number[] {
        const at = roughOracle.predict(hypothesis)[series.quantity];
        return Array.from(weights, (weight, i) => weight * (thinned.values[i] - at(thinned.t[i])));
      },
      curves(hypothesis: Hypothesis, { to }: Finding): VerdictCurves {
        const kept = new Set([...spread(count, PLOT_POINTS - 1), series.t.indexOf(to)]);
        const { quantity, t, values } = pick(series, [...kept].sort((i, j) => i - j));
        const expected = Array.from(t, oracle.predict(hypothesis)[quantity]);
        return { quantity, axis: "time", t: [...t], observed: [...values], expected };
      },
    };
  });
}
