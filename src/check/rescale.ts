/** Time rescaling: each interspike interval is measured by its own law. */
import type { FullProblem } from "../model/problem.ts";
import { type Tallies, Tally, UncutTally } from "../statistics/rescaled_intervals.ts";
import type { Settings } from "./evidence.ts";
import { type IntervalLaw, periodOf } from "./interval_law.ts";
import type { Intervals } from "./intervals.ts";
import type { Hypothesis } from "./oracle.ts";

/** What is fixed about a recording, whatever the hypothesis. */
export interface Recording {
  refractory: number;
  lastSpike: number;
  end: number;
  /** How far the length of an interval may be off. */
  resolution: number;
  settings: Settings;
  /** A rough law is good enough for a fit. */
  lawOf(problem: FullProblem, isRough: boolean): IntervalLaw;
}

/** Rescaled intervals, and the rescaled place of each spike within its cycle of the drive. */
export type Rescaled = Record<"rate" | "phase", Tallies>;

function emptyTallies(Kind: typeof Tally): Tallies {
  return { least: new Kind(), best: new Kind(), most: new Kind() };
}

/** A wrong unit of time changes the refractory time with everything else. */
export function deadTime(
  { refractory, settings }: Recording,
  { tau, delay = 0 }: Hypothesis,
): number {
  return refractory * tau / settings.tau + delay;
}

/** Without `withBounds` only the `best` tallies are filled, roughly and cheaply. */
export function rescale(
  { spikes, lengths, weight }: Intervals,
  recording: Recording,
  hypothesis: Hypothesis,
  withBounds: boolean,
): Rescaled {
  const { problem, tau } = hypothesis;
  const [law, period] = [recording.lawOf(problem, !withBounds), periodOf(problem)];
  const dead = deadTime(recording, hypothesis);
  const end = (hypothesis.endsEarly ? recording.lastSpike : recording.end) / tau;
  const blur = Math.max(recording.resolution, hypothesis.resolution ?? 0) / tau;
  const slack = law.error + (recording.settings.tol ?? 0) + (hypothesis.slack ?? 0);
  const [rate, phase] = [emptyTallies(Tally), emptyTallies(UncutTally)];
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
