/** Spike trains are held to the law of each interval, and of each spike's place in its cycle. */
import { InputError } from "../model/errors.ts";
import type { FullProblem } from "../model/problem.ts";
import { requireNumber } from "../model/validate.ts";
import { testRescaledIntervals } from "../statistics/rescaled_intervals.ts";
import { quantile } from "../statistics/windows.ts";
import type { SpikeData } from "./data.ts";
import { chanceMisfit, type Evidence, requireColumn, type Settings } from "./evidence.ts";
import { directLaw, type IntervalLaw, periodicLaw, periodOf } from "./interval_law.ts";
import { condense, dither, type Intervals, intervalsOf, someIntervals } from "./intervals.ts";
import type { Hypothesis } from "./oracle.ts";
import { deadTime, type Recording, rescale, type Rescaled } from "./rescale.ts";
import { findGridStep } from "../statistics/time_grid.ts";
import type { Finding, VerdictCurves } from "./verdict.ts";

/** The intervals that a verdict and a fit can afford, by what it costs to rescale one. */
const BUDGETS = {
  constant: { verdict: Infinity, fit: 10_000 },
  periodic: { verdict: 50_000, fit: 4000 },
  direct: { verdict: 1000, fit: 100 },
};
/** Interpolating between phases may cost about a twentieth of the test's sensitivity. */
const INTERPOLATION_SHARE = 0.15;
/** With a larger error of interpolation, fewer intervals solved one by one show more. */
const WORST_INTERPOLATION = 0.02;
const FIT_BINS = 16;

type Laws = { method: keyof typeof BUDGETS; lawOf: Recording["lawOf"] };

/** Chooses how intervals are rescaled, and remembers the laws. `longest` is in membrane times. */
function lawsFor(problem: FullProblem, count: number, longest: number): Laws {
  const wanted = INTERPOLATION_SHARE / Math.sqrt(Math.min(count, BUDGETS.periodic.verdict));
  const [fine, rough] = [new WeakMap<FullProblem, IntervalLaw>(), new WeakMap()];
  const lawOf = (problem: FullProblem, isRough: boolean): IntervalLaw => {
    const [laws, error] = isRough ? [rough, WORST_INTERPOLATION] : [fine, wanted];
    const period = periodOf(problem);
    const law = laws.get(problem) ??
      (period === undefined
        ? directLaw(problem)
        : periodicLaw(problem, period, longest + period, error));
    laws.set(problem, law);
    return law;
  };
  const period = periodOf(problem);
  if (period === undefined || lawOf(problem, false).error > Math.max(wanted, WORST_INTERPOLATION)) {
    return { method: "direct", lawOf: directLaw };
  }
  return { method: period === 0 ? "constant" : "periodic", lawOf };
}

function timingOf(
  data: SpikeData,
  times: Float64Array,
  gridStep: number,
): Omit<Recording, "lawOf" | "settings"> {
  const lastSpike = times.reduce((last, t) => Math.max(last, t));
  const end = data.tMax === undefined ? lastSpike : requireNumber("tMax", data.tMax, { above: 0 });
  if (end < lastSpike * (1 - 4 * Number.EPSILON)) {
    throw new InputError(
      `tMax is ${end} but there is a spike at ${lastSpike}; give the end of the recording`,
    );
  }
  const stated = requireNumber("resolution", data.resolution ?? 0, { min: 0 });
  const refractory = requireNumber("refractory", data.refractory ?? 0, { min: 0 });
  // A grid moves both ends of an interval the same way; other errors may add.
  const resolution = Math.max(gridStep, 2 * stated) + 4 * Number.EPSILON * lastSpike;
  return { refractory, lastSpike, end, resolution };
}

/** A failure for an interval shorter than the refractory time, which no chance explains. */
function impossibleInterval(
  { spikes, lengths }: Intervals,
  shortest: number,
  recording: Recording,
  hypothesis: Hypothesis,
): Omit<Finding, "detectable"> | undefined {
  const [deviation, allowed] = [shortest - deadTime(recording, hypothesis), recording.resolution];
  // A fitted delay or unit is known too roughly for a limit that one interval can break.
  const isFitted = hypothesis.delay !== undefined || hypothesis.tau !== recording.settings.tau;
  if (isFitted || deviation >= -allowed) return undefined;
  const from = spikes[lengths.indexOf(shortest)];
  return { passed: false, quantity: "interval", deviation, allowed, from, to: from + shortest };
}

/** Tells a window of rescaled intervals as times after a reset at t = 0. */
function rescaledFinding(
  tallies: Rescaled,
  alpha: number,
  lagOf: (level: number) => number,
): Finding {
  const rate = testRescaledIntervals(tallies.rate, alpha / 2);
  const phase = testRescaledIntervals(tallies.phase, alpha / 2);
  if (rate.passed && !phase.passed) {
    return { ...phase, quantity: "phase", detectable: rate.detectable };
  }
  return { ...rate, quantity: "rate", from: lagOf(rate.from), to: lagOf(rate.to) };
}

/** The evidence of spike trains. `problem.start` is the reset. */
export function spikeEvidence(data: SpikeData, problem: FullProblem, settings: Settings): Evidence {
  const times = requireColumn("times", data.times, { min: 0 });
  const senders = data.senders && requireColumn("senders", data.senders, {}, times.length);
  const all = intervalsOf(times, senders);
  const closed = all.lengths.filter((length) => length >= 0).sort();
  const longest = closed[closed.length - 1];
  const gridStep = findGridStep(times, settings);
  const timing = timingOf(data, times, gridStep);
  const { method, lawOf } = lawsFor(problem, times.length, longest / settings.tau);
  const recording = { ...timing, settings, lawOf };
  const used = someIntervals(all, BUDGETS[method].verdict);
  const thin = method === "constant" ? condense : someIntervals;
  let few: Intervals | undefined;
  const rescaled = new WeakMap<Hypothesis, Rescaled>();
  const talliesOf = (hypothesis: Hypothesis): Rescaled => {
    if (!rescaled.has(hypothesis)) {
      rescaled.set(hypothesis, rescale(used, recording, hypothesis, true));
    }
    return rescaled.get(hypothesis)!;
  };
  return {
    count: used.spikes.length,
    notes: [
      "The wait before each sender's first spike is not used.",
      data.tMax === undefined && "The recording is taken to end at the last spike.",
      used !== all &&
      `Under this drive, a random ${used.spikes.length} of the ${times.length} intervals are tested.`,
      gridStep > 0 &&
      `The times lie on a grid of ${settings.time(gridStep)}; one step is forgiven.`,
    ].filter((note) => note !== false),
    horizon: longest,
    gridStep,
    landmark: { t: closed[closed.length >> 1], escaped: 0.5, deadTime: timing.refractory },
    chanceMisfit: chanceMisfit(2 * FIT_BINS),
    judge(hypothesis: Hypothesis, alpha: number): Finding {
      const { tau } = hypothesis;
      const survival = lawOf(hypothesis.problem, false).from(0, longest / tau);
      const lagOf = (level: number): number =>
        level === 1 ? longest : level && quantile((t) => 1 - survival(t / tau), level, longest);
      return {
        ...rescaledFinding(talliesOf(hypothesis), alpha, lagOf),
        ...impossibleInterval(all, closed[0], recording, hypothesis),
      };
    },
    residuals(hypothesis: Hypothesis): number[] {
      few ??= thin(dither(used, gridStep), BUDGETS[method].fit);
      const { rate, phase } = rescale(few, recording, hypothesis, false);
      return [...rate.best.residuals(FIT_BINS), ...phase.best.residuals(FIT_BINS)];
    },
    curves(hypothesis: Hypothesis, { quantity }: Finding): VerdictCurves {
      const { levels, observed } = talliesOf(hypothesis)[quantity === "phase" ? "phase" : "rate"]
        .best.survival();
      const axis = quantity === "phase" ? "rescaled phase" : "rescaled interval";
      return {
        quantity: "survival",
        axis,
        t: levels,
        observed,
        expected: levels.map((x) => 1 - x),
      };
    },
  };
}
