/** Passage times, one by one or in bins, are held to their sampling error. */
import { sparedBy } from "../analysis/compare.ts";
import { endedWaits, type Observations, observe, type Outcome } from "../fit/observations.ts";
import type { FullProblem } from "../model/problem.ts";
import { requireNumber } from "../model/validate.ts";
import { spread } from "../numerics/spread.ts";
import { PassageLaw } from "../solvers/volterra/passage_law.ts";
import { countIn, testCensoredSample } from "../statistics/censored_sample.ts";
import { nearestEdge, testHistogram } from "../statistics/histogram.ts";
import { findGridStep } from "../statistics/time_grid.ts";
import {
  type SampleTest,
  type SampleTestOptions,
  survivalLimits,
} from "../statistics/window_counts.ts";
import type { HistogramData, TimesData } from "./data.ts";
import {
  type Evidence,
  lawFor,
  PLOT_POINTS,
  requireLowerBound,
  SAMPLE_ACCURACY,
  type Settings,
  worstOf,
} from "./evidence.ts";
import type { Finding, VerdictCurves } from "./verdict.ts";

type Survival = (t: number) => number;

/** Passages that are counted alike, whether they came as times or in bins. */
interface Passages {
  /** The times of the plot. */
  plotted: number[];
  /** The number from the first of those times up to `t`. */
  totalAt(t: number): number;
  test(survival: Survival, options: SampleTestOptions): SampleTest;
}

/** A run that was never cut off is taken to have lasted until this few of all paths were left. */
const NONE_LEFT = 1e-6;
/** In lengths of the data: how far that is followed. */
const LONGEST_RUN = 16;

const sum = (values: ArrayLike<number>): number => Array.from(values).reduce((a, b) => a + b, 0);

function timesOf({ waits }: Observations, outcomes: Outcome[]): Float64Array {
  const chosen = waits.filter(({ outcome }) => outcomes.includes(outcome));
  return Float64Array.from(chosen, ({ length }) => length).sort();
}

function listed(times: Float64Array, paths: number, tMax: number, horizon: number): Passages {
  return {
    plotted: Array.from({ length: PLOT_POINTS }, (_, i) => horizon * i / (PLOT_POINTS - 1)),
    totalAt: (t) => t === 0 ? 0 : countIn(times, 0, t),
    test: (survival, options) => testCensoredSample({ times, paths, tMax }, survival, options),
  };
}

function binned(data: HistogramData, paths: number, outcomes: Outcome[]): Passages {
  const edges = Float64Array.from(data.edges);
  const lists = outcomes.map((outcome) => outcome === "upper" ? data.counts : data.lowerCounts);
  let total = 0;
  const totals = edges.map((_, i) => total += sum(lists.map((counts) => counts?.[i - 1] ?? 0)));
  return {
    plotted: spread(edges.length, PLOT_POINTS).map((i) => edges[i]),
    totalAt: (t) => totals[nearestEdge(edges, t)],
    test: (survival, options) => testHistogram({ edges, totals, paths }, survival, options),
  };
}

function toFinding(test: SampleTest, bound: Finding["bound"]): Finding {
  if (test.from === 0 && !bound) return { ...test, quantity: "survival", from: test.to };
  return { ...test, quantity: "passages", ...bound && { bound }, deviation: -test.deviation };
}

/** What was assumed for a list of times. */
function listNotes(data: TimesData, crossed: number, paths: number, { time }: Settings): string[] {
  const entries = Array.from(data.times).concat(Array.from(data.lowerTimes ?? []));
  const untimed = entries.filter((t) => !(t < Infinity)).length;
  const late = entries.length - untimed - crossed;
  return [
    crossed === paths && data.paths === undefined &&
    "The list is taken as complete: no path is missing for having survived the run.",
    untimed > 0 && `Entries without a time count as survivors; there are ${untimed}.`,
    late > 0 && `Times at or past ${time(data.tMax!)} count as survivors; there are ${late}.`,
  ].filter((note) => note !== false);
}

/** The evidence of a list of passage times or of a histogram. */
export function sampleEvidence(
  data: TimesData | HistogramData,
  problem: FullProblem,
  settings: Settings,
): Evidence {
  const observations = observe(data);
  const { tau, time } = settings;
  const isList = data.kind === "times";
  const isLabelled = (isList ? data.lowerTimes : data.lowerCounts) !== undefined;
  const hasLower = observations.waits.some(({ outcome }) => outcome === "lower");
  if (hasLower) requireLowerBound(problem, isList ? "lowerTimes" : "lowerCounts");
  const paths = data.paths ?? Math.round(sum(observations.waits.map(({ weight }) => weight)));
  const times = timesOf(observations, ["upper", "lower"]);
  const gridStep = isList ? findGridStep(times, settings) : 0;
  const stated = isList ? requireNumber("resolution", data.resolution ?? 0, { min: 0 }) : 0;
  const resolution = Math.max(gridStep, stated);
  const { end } = observations;
  const horizon = end < Infinity ? end : Math.max(times.at(-1)!, Number.MIN_VALUE);
  const law = lawFor(problem, SAMPLE_ACCURACY, 1.25 * horizon / tau);
  const survival: Survival = (t) => law.survival(t / tau);
  const slack = (settings.tol ?? 0) + SAMPLE_ACCURACY * Math.abs(1 - survival(horizon)) +
    (isList ? 0 : (data.rounding ?? 0) / paths);

  const judge = (
    outcomes: Outcome[],
    model: Survival,
    tMax: number,
    alpha: number,
    bound?: Finding["bound"],
  ): Pick<Evidence, "finding" | "curves"> => {
    const passages = isList
      ? listed(timesOf(observations, outcomes), paths, tMax, horizon)
      : binned(data, paths, outcomes);
    const options = { alpha, slack, resolution };
    const curves = (): VerdictCurves => {
      const t = passages.plotted;
      const observed = t.map((at) => model(t[0]) - passages.totalAt(at) / paths);
      const allowed = survivalLimits(t, paths, model, options);
      return { quantity: "survival", axis: "time", t, observed, expected: t.map(model), allowed };
    };
    return { finding: toFinding(passages.test(model, options), bound), curves };
  };
  const notes = isList
    ? listNotes(data, endedWaits(observations).length, paths, settings)
    : data.paths === undefined
    ? ["The bins are taken to hold every path."]
    : [];
  if (gridStep > 0) {
    notes.push(`The times lie on a grid of ${time(gridStep)}; one step is forgiven.`);
  }
  const sample = {
    observations,
    gridStep,
    hiddenStep: isList ? 2 * resolution : Infinity,
    refractory: 0,
  };
  const common = { count: paths, notes };
  const together = (alpha: number): ReturnType<typeof judge> =>
    judge(["upper", "lower"], survival, end, alpha);
  if (problem.lower === undefined) return { ...common, ...together(settings.alpha), sample };

  // The windows of one bound must end at a time that the model chooses, not at the last passage.
  let tMax = end < Infinity ? end : tau * NONE_LEFT;
  while (end === Infinity && tMax < LONGEST_RUN * horizon && survival(tMax) * paths > NONE_LEFT) {
    tMax *= 2;
  }
  const options = {
    horizon: (tMax + resolution) / tau,
    accuracy: SAMPLE_ACCURACY,
    extrapolate: false,
  };
  const whole = new PassageLaw(problem, options);
  const judgeBound = (outcome: Outcome, alpha: number): ReturnType<typeof judge> => {
    const spared = sparedBy(whole, outcome === "upper" ? "density" : "lowerDensity");
    const model: Survival = (t) => t <= 0 ? 1 : spared(Math.min(t / tau, whole.end));
    return judge([outcome], model, tMax, alpha, outcome === "upper" ? "threshold" : "lower");
  };
  if (isLabelled) {
    const alpha = settings.alpha / 3;
    const parts = [together(alpha), judgeBound("upper", alpha), judgeBound("lower", alpha)];
    return { ...common, ...worstOf(parts), sample };
  }
  const [either, upper] = [together(settings.alpha), judgeBound("upper", settings.alpha)];
  const isUpper = !either.finding.passed && upper.finding.passed;
  notes.push(
    `The data do not name the bound, and are taken as passages through ${
      isUpper ? "the threshold" : "either"
    }. ` +
      "Say which each path reached (a column upper), so that both are tested and causes are sought.",
  );
  return { ...common, ...isUpper ? upper : either };
}
