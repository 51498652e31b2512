/** A spike train is checked by time rescaling: each interval is measured by its own law. */
import { InputError } from "../../model/errors.ts";
import type { FullProblem } from "../../model/problem.ts";
import { requireNumber } from "../../model/validate.ts";
import { type Tallies, Tally, testRescaledIntervals } from "../statistics/rescaled_intervals.ts";
import { quantile } from "../statistics/windows.ts";
import type { SpikeData } from "./data.ts";
import { chanceMisfit, type Evidence, requireColumn, type Settings } from "./evidence.ts";
import { directLaw, type IntervalLaw, periodicLaw, periodOf } from "./interval_law.ts";
import { condense, type Intervals, intervalsOf, someIntervals } from "./intervals.ts";
import type { Hypothesis } from "./oracle.ts";
import { findGridStep } from "./time_grid.ts";
import type { Finding, VerdictCurves } from "./verdict.ts";

/** The intervals that a verdict and a fit can afford, by what it costs to rescale one. */
const BUDGETS = {
  constant: { verdict: Infinity, fit: 20_000 },
  periodic: { verdict: 20_000, fit: 20_000 },
  direct: { verdict: 1000, fit: 100 },
};
/** Interpolating between phases may cost about a twentieth of the test's sensitivity. */
const INTERPOLATION_SHARE = 0.15;
/** With a larger error of interpolation, fewer intervals solved one by one show more. */
const WORST_INTERPOLATION = 0.02;
const FIT_BINS = 16;

/** What is fixed about a recording, whatever the hypothesis. */
interface Recording {
  refractory: number;
  lastSpike: number;
  end: number;
  /** How far the length of an interval may be off. */
  resolution: number;
  settings: Settings;
  lawOf(problem: FullProblem): IntervalLaw;
}

/** Rescaled intervals, and the rescaled place of each spike within its cycle of the drive. */
type Rescaled = Record<"rate" | "phase", Tallies>;

function emptyTallies(): Tallies {
  return { least: new Tally(), best: new Tally(), most: new Tally() };
}

/** A wrong unit of time changes the refractory time with everything else. */
function deadTime({ refractory, settings }: Recording, { tau, delay = 0 }: Hypothesis): number {
  return refractory * tau / settings.tau + delay;
}

/** Without `withBounds` only the `best` tallies are filled, at a third of the cost. */
function rescale(
  { spikes, lengths, weight }: Intervals,
  recording: Recording,
  hypothesis: Hypothesis,
  withBounds: boolean,
): Rescaled {
  const { problem, tau } = hypothesis;
  const [law, period] = [recording.lawOf(problem), periodOf(problem)];
  const dead = deadTime(recording, hypothesis);
  const end = (hypothesis.endsEarly ? recording.lastSpike : recording.end) / tau;
  const blur = Math.max(recording.resolution, 2 * (hypothesis.resolution ?? 0)) / tau;
  const slack = law.error + (recording.settings.tol ?? 0) + (hypothesis.slack ?? 0);
  const [rate, phase] = [emptyTallies(), emptyTallies()];
  for (let i = 0; i < spikes.length; i++) {
    const fired = lengths[i] >= 0;
    const start = (spikes[i] + dead) / tau;
    const lag = fired ? (lengths[i] - dead) / tau : end - start;
    if (!fired && lag <= 0) continue;
    const survival = law.from(start, lag + blur + (period ?? 0));
    const best = survival(lag);
    const [high, low] = withBounds && blur > 0
      ? [survival(lag - blur), survival(lag + blur)]
      : [best, best];
    rate.best.add(best, fired, fired ? weight : 1);
    if (withBounds) {
      rate.least.add(high + slack, fired);
      rate.most.add(low - slack, fired);
    }
    if (!period || !fired) continue;
    // Given its cycle, the spike is again a wait of known law. A cycle cut short would bias that.
    const opens = Math.floor((start + lag) / period) * period;
    if (opens + period > end) continue;
    const [before, after] = [survival(opens - start), survival(opens + period - start)];
    const mass = Math.max(before - after, 1e-300);
    phase.best.add((best - after) / mass, true);
    if (withBounds) {
      // A spike this near the edge of its cycle may belong at the far end of the next or last one.
      const nearEdge = Math.min(start + lag - opens, opens + period - start - lag) < blur;
      phase.least.add(nearEdge ? 1 : (high - after + 2 * slack) / mass, true);
      phase.most.add(nearEdge ? 0 : (low - after - 2 * slack) / mass, true);
    }
  }
  return { rate, phase };
}

function recordingOf(
  data: SpikeData,
  times: Float64Array,
  settings: Settings,
): Omit<Recording, "lawOf"> & { gridStep: number } {
  const lastSpike = times.reduce((last, t) => Math.max(last, t));
  const end = data.tMax === undefined ? lastSpike : requireNumber("tMax", data.tMax, { above: 0 });
  if (end < lastSpike) {
    throw new InputError(
      `tMax is ${end} but there is a spike at ${lastSpike}; give the end of the recording`,
    );
  }
  const gridStep = findGridStep(times, settings);
  const stated = requireNumber("resolution", data.resolution ?? 0, { min: 0 });
  const refractory = requireNumber("refractory", data.refractory ?? 0, { min: 0 });
  // Both ends of an interval are rounded.
  const resolution = 2 * Math.max(gridStep, stated, Number.EPSILON * lastSpike);
  return { refractory, lastSpike, end, resolution, settings, gridStep };
}

/** Chooses how intervals are rescaled, and remembers the law of each problem. */
function lawsFor(
  problem: FullProblem,
  count: number,
): { method: keyof typeof BUDGETS; lawOf: Recording["lawOf"] } {
  const wanted = INTERPOLATION_SHARE / Math.sqrt(Math.min(count, BUDGETS.periodic.verdict));
  const laws = new WeakMap<FullProblem, IntervalLaw>();
  const lawOf = (problem: FullProblem): IntervalLaw => {
    const period = periodOf(problem);
    const law = laws.get(problem) ??
      (period === undefined ? directLaw(problem) : periodicLaw(problem, period, wanted));
    laws.set(problem, law);
    return law;
  };
  const period = periodOf(problem);
  if (period === undefined || lawOf(problem).error > Math.max(wanted, WORST_INTERPOLATION)) {
    return { method: "direct", lawOf: directLaw };
  }
  return { method: period === 0 ? "constant" : "periodic", lawOf };
}

/** The evidence of spike trains. `problem.start` is the reset. */
export function spikeEvidence(data: SpikeData, problem: FullProblem, settings: Settings): Evidence {
  const times = requireColumn("times", data.times, { min: 0 });
  const senders = data.senders && requireColumn("senders", data.senders, {}, times.length);
  const all = intervalsOf(times, senders);
  const { method, lawOf } = lawsFor(problem, times.length);
  const recording = { ...recordingOf(data, times, settings), lawOf };
  const { gridStep, refractory } = recording;
  const used = someIntervals(all, BUDGETS[method].verdict);
  const few = (method === "constant" ? condense : someIntervals)(used, BUDGETS[method].fit);
  const closed = all.lengths.filter((length) => length >= 0).sort();
  const rescaled = new WeakMap<Hypothesis, Rescaled>();

  function judge(hypothesis: Hypothesis, alpha: number): Finding {
    const tallies = rescale(used, recording, hypothesis, true);
    rescaled.set(hypothesis, tallies);
    const rate = testRescaledIntervals(tallies.rate, alpha / 2);
    const phase = testRescaledIntervals(tallies.phase, alpha / 2);
    const dead = deadTime(recording, hypothesis);
    // A fitted delay is known too roughly for a limit that the shortest interval can break.
    if (hypothesis.delay === undefined && closed[0] + recording.resolution < dead) {
      const at = all.spikes[all.lengths.indexOf(closed[0])];
      const [deviation, allowed] = [closed[0] - dead, recording.resolution];
      return {
        ...rate,
        passed: false,
        quantity: "interval",
        deviation,
        allowed,
        from: at,
        to: at + closed[0],
      };
    }
    if (rate.passed && !phase.passed) {
      return { ...phase, quantity: "phase", detectable: rate.detectable };
    }
    const longest = closed[closed.length - 1] / hypothesis.tau;
    const survival = lawOf(hypothesis.problem).from(0, longest);
    const lagOf = (level: number): number =>
      level &&
      hypothesis.tau * (level === 1 ? longest : quantile((t) => 1 - survival(t), level, longest));
    return { ...rate, quantity: "rate", from: lagOf(rate.from), to: lagOf(rate.to) };
  }

  return {
    count: used.spikes.length,
    notes: [
      "The wait before each sender's first spike is not used.",
      data.tMax === undefined && "The recording is taken to end at the last spike.",
      used !== all &&
      `Under this drive, a random ${used.spikes.length} of the ${times.length} intervals are tested.`,
      gridStep > 0 &&
      `The times lie on a grid of ${
        settings.time(gridStep)
      }; two steps in an interval are forgiven.`,
    ].filter((note) => note !== false),
    horizon: closed[closed.length - 1],
    gridStep,
    landmark: { t: closed[closed.length >> 1], escaped: 0.5, deadTime: refractory },
    chanceMisfit: chanceMisfit(2 * FIT_BINS),
    judge,
    residuals(hypothesis: Hypothesis): number[] {
      const { rate, phase } = rescale(few, recording, hypothesis, false);
      return [...rate.best.residuals(FIT_BINS), ...phase.best.residuals(FIT_BINS)];
    },
    curves(hypothesis: Hypothesis, { quantity }: Finding): VerdictCurves {
      const { rate, phase } = rescaled.get(hypothesis) ??
        rescale(used, recording, hypothesis, false);
      const { levels, observed } = (quantity === "phase" ? phase : rate).best.survival();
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
