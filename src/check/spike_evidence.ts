/**
 * Spike trains are held to the law of each interval, and of each spike's place in its cycle. Each
 * interval is measured by its own law, which is called time rescaling.
 */
import { periodOf } from "../fit/account.ts";
import { endedWaits, observe, type Wait } from "../fit/observations.ts";
import type { FullProblem } from "../model/problem.ts";
import { requireNumber } from "../model/validate.ts";
import { randomStream } from "../numerics/random.ts";
import {
  type Tallies,
  Tally,
  testRescaledIntervals,
  UncutTally,
} from "../statistics/rescaled_intervals.ts";
import { findGridStep } from "../statistics/time_grid.ts";
import { quantile } from "../statistics/windows.ts";
import type { SpikeData } from "./data.ts";
import type { Evidence, Settings } from "./evidence.ts";
import { directLaw, type IntervalLaw, periodicLaw } from "./interval_law.ts";
import type { Finding, VerdictCurves } from "./verdict.ts";

/** The intervals that a verdict can afford, by what it costs to rescale one. */
const BUDGETS = { constant: Infinity, periodic: 50_000, direct: 1000 };
/** Interpolating between phases may cost about a twentieth of the test's sensitivity. */
const INTERPOLATION_SHARE = 0.15;
/** With a larger error of interpolation, fewer intervals solved one by one show more. */
const WORST_INTERPOLATION = 0.02;

/**
 * A wrong phase shortens some intervals and lengthens others, which cancels in the whole. So those
 * that begin in each quarter of the cycle are tested apart too.
 */
const QUARTERS = ["first", "second", "third", "last"];

/** What the rescaling needs besides the intervals. Times are in the unit of the data. */
interface Recording {
  law: IntervalLaw;
  period: number | undefined;
  refractory: number;
  end: number;
  /** How far the length of an interval may be off. */
  resolution: number;
}

/** How intervals are best rescaled, and how many. `longest` is in membrane times. */
function chooseLaw(problem: FullProblem, count: number, longest: number): [IntervalLaw, number] {
  const period = periodOf(problem);
  if (period !== undefined) {
    const wanted = INTERPOLATION_SHARE / Math.sqrt(Math.min(count, BUDGETS.periodic));
    const law = periodicLaw(problem, period, longest + period, wanted);
    const budget = period === 0 ? BUDGETS.constant : BUDGETS.periodic;
    if (law.error <= Math.max(wanted, WORST_INTERPOLATION)) return [law, budget];
  }
  return [directLaw(problem), BUDGETS.direct];
}

function emptyTallies(Kind: typeof Tally): Tallies {
  return { least: new Kind(), best: new Kind(), most: new Kind() };
}

/** The rescaled intervals, and the rescaled place of each spike within its cycle of the drive. */
function rescale(
  waits: Wait[],
  recording: Recording,
  { tau, tol = 0 }: Settings,
): { rate: Tallies; phase: Tallies; quarters: Tallies[] } {
  const { law, period, refractory } = recording;
  const [end, blur, slack] = [recording.end / tau, recording.resolution / tau, law.error + tol];
  const [rate, phase] = [emptyTallies(Tally), emptyTallies(UncutTally)];
  const quarters = period ? QUARTERS.map(() => emptyTallies(Tally)) : [];
  for (const { origin, length, outcome } of waits) {
    const fired = outcome !== "survived";
    const [start, lag] = [(origin + refractory) / tau, (length - refractory) / tau];
    if (!fired && lag <= 0) continue;
    const survival = law.from(start, lag + blur + (period ?? 0));
    const [low, best, high] = [survival(lag + blur), survival(lag), survival(lag - blur)];
    const quarter = period ? [quarters[Math.floor(start % period / period * quarters.length)]] : [];
    for (const tallies of [rate, ...quarter]) {
      tallies.least.add(high + slack, fired);
      tallies.best.add(best, fired);
      tallies.most.add(low - slack, fired);
    }
    if (!period || !fired) continue;
    // Given its cycle, the spike is again a wait of known law. A cycle cut short would bias that.
    const opens = Math.floor((start + lag) / period) * period;
    if (opens + period > end) continue;
    const [before, after] = [survival(opens - start), survival(opens + period - start)];
    const mass = Math.max(before - after, 1e-300);
    // A spike this near the edge of its cycle may belong at the far end of the next or last one.
    const nearEdge = Math.min(start + lag - opens, opens + period - start - lag) < blur;
    phase.least.add(nearEdge ? 1 : (high - after + 2 * slack) / mass, true);
    phase.best.add((best - after) / mass, true);
    phase.most.add(nearEdge ? 0 : (low - after - 2 * slack) / mass, true);
  }
  return { rate, phase, quarters };
}

/** A failure for an interval shorter than the refractory time, which no chance explains. */
function impossibleInterval(
  { origin, length }: Wait,
  { refractory, resolution: allowed }: Recording,
): Omit<Finding, "detectable"> | undefined {
  const deviation = length - refractory;
  if (deviation >= -allowed) return undefined;
  return {
    passed: false,
    quantity: "interval",
    deviation,
    allowed,
    from: origin,
    to: origin + length,
  };
}

/** `ratios` are the limits on the count up to each level, over the expected one. */
function rescaledCurves(tally: Tally, ratios: [number, number][], isPhase: boolean): VerdictCurves {
  const { levels, observed } = tally.survival();
  // Phases are expected in proportion to the level, and intervals to the hazard that they met.
  const edge = (side: 0 | 1): number[] =>
    levels.map((x, i) =>
      isPhase ? Math.max(0, 1 - x * ratios[i][side]) : (1 - x) ** ratios[i][side]
    );
  return {
    quantity: "survival",
    axis: isPhase ? "rescaled phase" : "rescaled interval",
    t: levels,
    observed,
    expected: levels.map((x) => 1 - x),
    allowed: { low: edge(1), high: edge(0) },
  };
}

/** The evidence of spike trains. `problem.start` is the reset. */
export function spikeEvidence(data: SpikeData, problem: FullProblem, settings: Settings): Evidence {
  const observations = observe(data);
  const { waits, end } = observations;
  const { tau, alpha, time } = settings;
  const closed = endedWaits(observations);
  const shortest = closed.reduce((a, b) => b.length < a.length ? b : a);
  const longest = closed.reduce((most, { length }) => Math.max(most, length), 0);
  const gridStep = findGridStep(Float64Array.from(data.times), settings);
  const stated = requireNumber("resolution", data.resolution ?? 0, { min: 0 });
  const refractory = requireNumber("refractory", data.refractory ?? 0, { min: 0 });
  // A grid moves both ends of an interval the same way; other errors may add.
  const resolution = Math.max(gridStep, 2 * stated) + 4 * Number.EPSILON * end;
  const [law, budget] = chooseLaw(problem, waits.length, longest / tau);
  const recording = { law, period: periodOf(problem), refractory, end, resolution };
  // Each is chosen without regard to its length, so none is favoured.
  const { uniform } = randomStream("intervals");
  const used = waits.length <= budget
    ? waits
    : waits.filter(() => uniform() * waits.length < budget);

  const tallies = rescale(used, recording, settings);
  const parts = [tallies.rate, tallies.phase, ...tallies.quarters];
  const shares = [1 / 2, 1 / 4, ...QUARTERS.map(() => 1 / 16)];
  const tests = parts.map((part, i) => testRescaledIntervals(part, alpha * shares[i]));
  const told = Math.max(0, tests.findIndex(({ passed }) => !passed));
  const quantity = parts[told] === tallies.phase ? "phase" : "rate";
  const quarter = QUARTERS[tallies.quarters.indexOf(parts[told])];
  const { ratios, ...test } = tests[told];
  // A window of rescaled intervals is told as times after a reset at t = 0.
  const survival = law.from(0, longest / tau);
  const lagOf = (level: number): number =>
    level === 1 ? longest : level && quantile((t) => 1 - survival(t / tau), level, longest);
  return {
    count: used === waits ? data.times.length : used.length,
    notes: [
      quarter !== undefined &&
      `The deviation is that of the intervals that begin in the ${quarter} quarter of the drive's cycle.`,
      "The wait before each sender's first spike is not used.",
      data.tMax === undefined && "The recording is taken to end at the last spike.",
      used !== waits &&
      `Under this drive, a random ${used.length} of the ${data.times.length} intervals are tested.`,
      gridStep > 0 && `The times lie on a grid of ${time(gridStep)}; one step is forgiven.`,
    ].filter((note) => note !== false),
    finding: {
      ...test,
      quantity,
      detectable: tests[0].detectable,
      ...quantity === "rate" && { from: lagOf(test.from), to: lagOf(test.to) },
      ...impossibleInterval(shortest, recording),
    },
    curves: () => rescaledCurves(parts[told].best, ratios, quantity === "phase"),
    sample: { observations, gridStep, hiddenStep: 2 * resolution, refractory },
  };
}
