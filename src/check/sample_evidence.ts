/** Passage times, one by one or in bins, are held to their sampling error. */
import { InputError } from "../model/errors.ts";
import { requireNumber } from "../model/validate.ts";
import { countIn, type SampleTest, testCensoredSample } from "../statistics/censored_sample.ts";
import { nearestEdge, testHistogram } from "../statistics/histogram.ts";
import type { HistogramData, TimesData } from "./data.ts";
import { spread } from "../numerics/spread.ts";
import {
  chanceMisfit,
  type Evidence,
  PLOT_POINTS,
  requireColumn,
  requireList,
  type Settings,
} from "./evidence.ts";
import { misfitOf } from "./fit.ts";
import { type Hypothesis, Oracle, type Prediction, SAMPLE_ACCURACY } from "./oracle.ts";
import { findGridStep } from "../statistics/time_grid.ts";
import type { Finding, VerdictCurves } from "./verdict.ts";

const MOST_FIT_BINS = 48;
/** With fewer in a bin, its residual is far from normal. */
const PASSAGES_PER_FIT_BIN = 10;

/** A time on a grid marks the end, the middle or the start of the step in which the path crossed. */
const STAMP_LEADS = [0, 0.5, 1];

function toFinding(test: SampleTest): Finding {
  if (test.from === 0) return { ...test, quantity: "survival", from: test.to };
  return { ...test, quantity: "passages", deviation: -test.deviation };
}

function fitBins(passages: number): number {
  return Math.max(1, Math.min(MOST_FIT_BINS, Math.floor(passages / PASSAGES_PER_FIT_BIN)));
}

/** Freeman–Tukey residuals of the counts between the edges, and of all other paths. */
function binResiduals(
  edges: number[],
  totalAt: (t: number) => number,
  paths: number,
  survival: Prediction["survival"],
): number[] {
  const residual = (count: number, p: number): number =>
    2 * (Math.sqrt(Math.max(0, count)) - Math.sqrt(Math.max(0, paths * p)));
  const [totals, left] = [edges.map(totalAt), edges.map((t) => t === 0 ? 1 : survival(t))];
  return edges.map((_, i) =>
    i === 0
      ? residual(paths - totals.at(-1)!, 1 - left[0] + left.at(-1)!)
      : residual(totals[i] - totals[i - 1], left[i - 1] - left[i])
  );
}

function survivalCurves(
  t: number[],
  observed: (t: number) => number,
  model: Prediction,
): VerdictCurves {
  const expected = t.map(model.survival);
  return { quantity: "survival", axis: "time", t, observed: t.map(observed), expected };
}

/** The claimed accuracy, and the errors of the hypothesis and the oracle. */
function slackOf(settings: Settings, hypothesis: Hypothesis, escaped: number): number {
  return (settings.tol ?? 0) + (hypothesis.slack ?? 0) + SAMPLE_ACCURACY * Math.abs(escaped);
}

function requirePaths(paths: number, least: number): number {
  requireNumber("paths", paths, { min: 1, max: Number.MAX_SAFE_INTEGER, integer: true });
  if (paths >= least) return paths;
  throw new InputError(`paths is ${paths} but the data hold ${least}; give the number started`);
}

/** The sorted times before the horizon, with the number of paths and what was assumed. */
function censor(
  data: TimesData,
  { time }: Settings,
): { times: Float64Array; paths: number; tMax: number; notes: string[] } {
  const entries = requireList("times", data.times);
  const tMax = data.tMax === undefined ? Infinity : requireNumber("tMax", data.tMax, { above: 0 });
  const paths = requirePaths(data.paths ?? entries.length, entries.length);
  const kept = new Float64Array(entries.length);
  let [count, late] = [0, 0];
  for (let i = 0; i < entries.length; i++) {
    const t = entries[i];
    if (typeof t !== "number" || t < 0) requireNumber(`times[${i}]`, t, { min: 0 });
    if (t < tMax) kept[count++] = t;
    else if (t < Infinity) late++;
  }
  if (count < paths && tMax === Infinity) {
    throw new InputError(
      `${paths - count} of ${paths} paths have no passage time; ` +
        "give the time that they survived as tMax (--t-max)",
    );
  }
  const notes = [
    count === paths && data.paths === undefined &&
    "The list is taken as complete: no path is missing for having survived the run.",
    count + late < entries.length &&
    `Entries without a time count as survivors; there are ${entries.length - count - late}.`,
    late > 0 && `Times at or past ${time(tMax)} count as survivors; there are ${late}.`,
  ].filter((note) => note !== false);
  return { times: kept.subarray(0, count).sort(), paths, tMax, notes };
}

/** The evidence of a list of passage times. */
export function timesEvidence(data: TimesData, settings: Settings): Evidence {
  const { times, paths, tMax, notes } = censor(data, settings);
  const gridStep = findGridStep(times, settings);
  const resolution = Math.max(
    gridStep,
    requireNumber("resolution", data.resolution ?? 0, { min: 0 }),
  );
  if (gridStep > 0) {
    notes.push(`The times lie on a grid of ${settings.time(gridStep)}; one step is forgiven.`);
  }
  const last = Math.max(times.at(-1) ?? tMax, Number.MIN_VALUE);
  const horizon = tMax < Infinity ? tMax : last;
  const oracle = new Oracle(SAMPLE_ACCURACY, horizon);
  const endOf = ({ endsEarly }: Hypothesis): number => endsEarly ? last : horizon;
  const totalAt = (t: number): number => t === 0 ? 0 : countIn(times, 0, t);
  const quantiles = spread(times.length, fitBins(times.length) + 1).slice(1, -1);
  const edges = [0, ...new Set(quantiles.map((i) => times[i])), last];
  const middle = times[times.length >> 1];
  return {
    count: paths,
    notes,
    horizon,
    gridStep,
    landmark: middle > 0 ? { t: middle, escaped: (totalAt(middle) - 0.5) / paths } : undefined,
    lacksSurvivors: times.length === paths,
    lacksPassages: times.length === 0,
    chanceMisfit: chanceMisfit(edges.length),
    judge(hypothesis: Hypothesis, alpha: number): Finding {
      const end = endOf(hypothesis);
      const { survival } = oracle.predict(hypothesis, end);
      const sample = { times, paths, tMax: tMax < Infinity ? end : tMax };
      return toFinding(testCensoredSample(sample, survival, {
        alpha,
        slack: slackOf(settings, hypothesis, 1 - survival(end)),
        resolution: Math.max(resolution, hypothesis.resolution ?? 0),
      }));
    },
    residuals(hypothesis: Hypothesis): number[] {
      const end = endOf(hypothesis);
      const { survival } = oracle.predict(hypothesis, end);
      // A passage in the last step may have been stamped tMax, and so counted as a survivor.
      const allEdges = [...edges, Math.max(last, end - gridStep)];
      return (gridStep > 0 ? STAMP_LEADS : [0])
        .map((lead) => binResiduals(allEdges, totalAt, paths, (t) => survival(t + lead * gridStep)))
        .reduce((best, next) => misfitOf(next) < misfitOf(best) ? next : best);
    },
    curves(hypothesis: Hypothesis): VerdictCurves {
      const t = Array.from({ length: PLOT_POINTS }, (_, i) => horizon * i / (PLOT_POINTS - 1));
      return survivalCurves(t, (t) => 1 - totalAt(t) / paths, oracle.predict(hypothesis));
    },
  };
}

/** The evidence of a histogram. */
export function histogramEvidence(data: HistogramData, settings: Settings): Evidence {
  const counts = requireColumn("counts", data.counts, { min: 0 });
  const edges = requireColumn("edges", data.edges, { min: 0 }, counts.length + 1);
  const disorder = edges.findIndex((t, i) => t <= edges[i - 1]);
  if (disorder >= 0) {
    throw new InputError(`edges[${disorder}] is ${edges[disorder]}; give edges that rise`);
  }
  const rounding = requireNumber("rounding", data.rounding ?? 0, { min: 0 });
  let sum = 0;
  const totals = edges.map((_, i) => i === 0 ? 0 : sum += counts[i - 1]);
  const paths = requirePaths(data.paths ?? Math.round(sum), Math.round(sum - rounding));
  const horizon = edges[counts.length];
  const oracle = new Oracle(SAMPLE_ACCURACY, horizon);
  const totalAt = (t: number): number => totals[nearestEdge(edges, t)];
  const edgeWith = (part: number): number =>
    edges[totals.findIndex((total) => total >= part * sum)];
  const bins = fitBins(sum);
  const fitEdges = [
    ...new Set([...Array.from({ length: bins }, (_, i) => edgeWith(i / bins)), horizon]),
  ];
  return {
    count: paths,
    notes: data.paths === undefined ? ["The bins are taken to hold every path."] : [],
    horizon,
    landmark: { t: edgeWith(0.5), escaped: totalAt(edgeWith(0.5)) / paths },
    lacksPassages: sum === 0,
    lacksSurvivors: sum + rounding + 0.5 >= paths,
    chanceMisfit: chanceMisfit(fitEdges.length),
    judge(hypothesis: Hypothesis, alpha: number): Finding {
      const { survival } = oracle.predict(hypothesis);
      const slack = slackOf(settings, hypothesis, 1 - survival(horizon)) + rounding / paths;
      const { resolution } = hypothesis;
      return toFinding(
        testHistogram({ edges, totals, paths }, survival, { alpha, slack, resolution }),
      );
    },
    residuals: (hypothesis) =>
      binResiduals(fitEdges, totalAt, paths, oracle.predict(hypothesis).survival),
    curves(hypothesis: Hypothesis): VerdictCurves {
      const model = oracle.predict(hypothesis);
      const t = spread(edges.length, PLOT_POINTS).map((i) => edges[i]);
      return survivalCurves(t, (t) => model.survival(edges[0]) - totalAt(t) / paths, model);
    },
  };
}
