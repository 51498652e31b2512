/** Follows the cohorts of many restarts along one time axis, until each has ended or aged. */
import { lastAtOrBefore } from "../../../model/table.ts";
import { AgedLaw, type AgedSpan } from "./aged_law.ts";
import { Cohort, type Restart } from "./cohort.ts";
import type { Effort } from "./effort.ts";
import { Modes } from "./modes.ts";
import { Pace, STEP } from "./pace.ts";
import type { Span } from "./span.ts";
import { Stepper } from "./stepper.ts";
import { arrayStore } from "./store.ts";
import { Waits } from "./waits.ts";

/** Parts of the accuracy: a survival that no longer counts, and one that may be the error of ∫g. */
const NEGLIGIBLE = { always: 1e-4, ifStill: 1e-2 };
/** The survival is still if its hazard times its age is under this. In a true tail that is about 20. */
const STILL = 2;
/** The last cycle stands for later ones only if it had at least this part of the paths they have. */
const LEAST_WITNESSES = 0.1;
/**
 * On a span that is longer than this times the squared gap, a wait can set in unseen after the last node.
 * Such a span ends at a late restart.
 */
const SUDDEN = 0.5;
/** A wait sets in over about this many spans, or over this many in the time of the squared gap. */
const ONSET = { spans: 5, rate: 15 };

/** Where a march is not to go on until its last cycle repeats. */
export interface Itinerary {
  horizon?: number;
  /** Rising times at which spans end. */
  cuts?: readonly number[];
}

function hasEnded(cohort: Cohort, spiked: number, span: Span, accuracy: number): boolean {
  const falls = spiked / span.length * (span.end - cohort.time) / cohort.survival;
  const part = falls < STILL ? NEGLIGIBLE.ifStill : NEGLIGIBLE.always;
  return cohort.stake < part * accuracy;
}

/**
 * The waits after restarts, which come in order and within one period. A cohort that has forgotten its
 * restart differs from any other such only by a factor, so just the largest of them is followed.
 */
export async function march(
  effort: Effort,
  restarts: readonly Restart[],
  { horizon = Infinity, cuts = [] }: Itinerary = {},
): Promise<Waits> {
  const { orbit, accuracy, digits, spanRate, orbit: { period } } = effort;
  const forgetting = orbit.forgetting(accuracy);
  const cycle = period * Math.max(1, Math.ceil(1 / period));
  const duration = restarts.at(-1)!.time - restarts[0].time + forgetting;
  const onsetRate = Math.min(
    ONSET.spans * restarts.length / (duration - forgetting + 1),
    ONSET.rate / orbit.leastGap ** 2,
  );
  const uses = restarts.length * forgetting / duration;
  const modes = new Modes(digits, Math.max(spanRate, onsetRate), uses);
  const lifetime = Math.ceil(spanRate * forgetting);
  const setting = { orbit, modes: modes.count, zeros: arrayStore(), lifetime };
  const cohorts = restarts.map((restart) => new Cohort(setting, restart));
  const times = restarts.map(({ time }) => time);
  const [stepper, pace] = [new Stepper(effort, modes), new Pace(orbit, effort.longest)];
  const aged: (AgedSpan | undefined)[] = [];
  let live: Cohort[] = [];
  let elder: Cohort | undefined;
  let [t, begun, cut] = [cohorts[0].time, 0, 0];
  // Cycles end on jumps, so that they cut no span short.
  let stop = orbit.jumps.length > 0 ? orbit.around(t + forgetting).next : t + forgetting;
  if (horizon < Infinity) stop = Infinity;
  let cycleStart: number | undefined;
  const waitsWith = (recurring?: number): Waits =>
    new Waits(stepper.spans, cohorts, new AgedLaw(stepper.spans, aged, recurring));
  while ((live.length > 0 || begun < cohorts.length) && t < horizon - STEP.shortest) {
    if (live.length === 0) t = Math.max(t, cohorts[begun].time);
    while (stop <= t + STEP.shortest) stop += cycle;
    while (cuts[cut] <= t + STEP.shortest) cut++;
    let span = pace.next(t, Math.min(stop, cuts[cut] ?? Infinity));
    if (span.length > SUDDEN * orbit.leastGap ** 2) {
      const late = times[lastAtOrBefore(times, t + span.length / 2) + 1];
      if (late < span.end) span = pace.next(t, late);
    }
    // Cohorts begin in order, so all before the last that is awake begin too.
    let awake = begun;
    for (let j = begun; j < cohorts.length && cohorts[j].time < span.end; j++) {
      if (!cohorts[j].isDormant(span, -Math.log(effort.silence))) awake = j + 1;
    }
    const beginners = cohorts.slice(begun, awake);
    for (const cohort of beginners) cohort.first = cohort.end = stepper.spans.length;
    const trial = [...live, ...beginners];
    const stands = pace.accepts(span, stepper.attempt(span, trial));
    await effort.spend(stepper.products, (t - cohorts[0].time) / duration);
    if (!stands) continue;

    stepper.accept(span, trial);
    aged.push(elder && { cohort: elder, survival: elder.survival });
    [t, begun] = [span.end, awake];
    live = trial.filter((cohort) => !hasEnded(cohort, cohort.accept(span), span, accuracy));
    if (elder && !live.includes(elder)) elder = undefined;
    for (const cohort of live) {
      // The fewer paths are left, the less it matters what they remember.
      const allowance = Math.log(cohort.stake) / 2;
      if (cohort === elder || !(t - cohort.time >= forgetting + allowance - STEP.shortest)) {
        continue;
      }
      cohort.hasAged = true;
      if (elder && elder.stake >= cohort.stake) continue;
      if (elder) elder.hasAged = true;
      elder = cohort.sequel();
    }
    live = live.filter(({ hasAged }) => !hasAged);
    if (elder && !live.includes(elder)) live.push(elder);
    stepper.regroup(live);

    if (t < stop - STEP.shortest) continue;
    const least = LEAST_WITNESSES * (elder?.stake ?? NaN);
    const isAlone = live.length === 1 && begun === cohorts.length && cycleStart !== undefined;
    if (
      isAlone &&
      aged.slice(cycleStart).every((span) =>
        span && span.survival * span.cohort.importance >= least
      )
    ) {
      return waitsWith(cycleStart);
    }
    cycleStart = aged.length;
  }
  return waitsWith();
}
