/** Follows the cohorts of many restarts along one time axis, until each has ended or aged. */
import { OutOfWork } from "../torus_waits.ts";
import { Cohort, type Restart } from "./cohort.ts";
import type { Effort } from "./effort.ts";
import { GAUSSIAN_PEAK } from "./kernel.ts";
import { depthOf, type Orbit } from "./orbit.ts";
import { Span } from "./span.ts";
import { Stepper } from "./stepper.ts";
import { type AgedSpan, Waits } from "./waits.ts";

/** Parts of the accuracy: a survival that no longer counts, and one that may be the error of ∫g. */
const NEGLIGIBLE = { always: 1e-4, ifStill: 1e-2 };
/** The survival is still if its hazard times its age is under this. In a true tail that is about 20. */
const STILL = 2;
/** The last coefficients go like this power of the length. */
const ORDER = 11;
const STEP = { safety: 0.85, growth: 2.5, shrinking: 0.4, shortest: 1e-9 };
/** The last cycle stands for later ones only if it had at least this part of the paths they have. */
const LEAST_WITNESSES = 0.1;
const DEPTH_SAMPLES = 257;

function depthsOf(orbit: Orbit): number[] {
  return Array.from(
    { length: DEPTH_SAMPLES },
    (_, i) => depthOf(orbit.courseFrom(orbit.period * i / DEPTH_SAMPLES), 0),
  );
}

/** The order of magnitude of the hazard of settled paths, or less. */
function roughRate(depths: readonly number[]): number {
  const sum = depths.reduce((sum, depth) => sum + Math.exp(-(Math.max(0, depth) ** 2) / 2), 0);
  return GAUSSIAN_PEAK * sum / depths.length;
}

/** Chooses the lengths of spans. The first after a jump learns from that of the period before. */
class Pace {
  private length: number;
  private readonly afterJumps: number[];

  constructor(private readonly orbit: Orbit, private readonly longest: number) {
    this.length = longest;
    this.afterJumps = orbit.jumps.map(() => longest);
  }

  next(t: number, stop: number): Span {
    const { next, index, isOnJump } = this.orbit.around(t);
    const [end, wanted] = [Math.min(next, stop), isOnJump ? this.afterJumps[index] : this.length];
    if (!(wanted > STEP.shortest)) throw new OutOfWork();
    const length = isOnJump ? wanted : Math.min(wanted, (end - t) / 2);
    return new Span(this.orbit, t, end - t <= wanted / STEP.safety ? end : t + length, isOnJump);
  }

  learn({ start, length, rooted }: Span, excess: number): void {
    const ideal = STEP.safety * excess ** (-(rooted ? 2 : 1) / ORDER);
    const factor = Math.max(STEP.shrinking, Math.min(STEP.growth, ideal));
    // A span that was refused must not be stretched to the same end again.
    this.length = Math.min(this.longest, length * factor * (excess > 1 ? STEP.safety : 1));
    if (!rooted) return;
    this.afterJumps[this.orbit.around(start).index] = this.length;
    this.length = Math.min(this.longest, 2 * this.length);
  }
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
  horizon: number = Infinity,
): Promise<Waits> {
  const { orbit, accuracy, modes } = effort;
  const { period, courses } = orbit;
  const depths = depthsOf(orbit);
  // The restart fades as e^(−t), and the rate feels it multiplied by the depth.
  const height = 1 + Math.max(0, Math.min(...depths));
  const farthest = Math.max(...courses.map(({ gap }) => gap.level)) +
    Math.max(...depths.map(Math.abs));
  const forgetting = Math.log(height * (1 + farthest) / accuracy);
  const cycle = period * Math.ceil(1 / period);

  const cohorts = restarts.map((restart) => new Cohort(orbit, restart, modes.count));
  const [stepper, pace] = [new Stepper(effort, roughRate(depths)), new Pace(orbit, effort.longest)];
  const aged: (AgedSpan | undefined)[] = [];
  let live: Cohort[] = [];
  let elder: Cohort | undefined;
  let [t, begun] = [cohorts[0].time, 0];
  // Cycles end on jumps, so that they cut no span short.
  let stop = orbit.jumps.length > 0 ? orbit.around(t + forgetting).next : t + forgetting;
  let cycleStart: number | undefined;
  while ((live.length > 0 || begun < cohorts.length) && t < horizon - STEP.shortest) {
    if (live.length === 0) t = Math.max(t, cohorts[begun].time);
    while (stop <= t + STEP.shortest) stop += cycle;
    const span = pace.next(t, stop);
    const trial = [...live];
    for (let j = begun; j < cohorts.length && cohorts[j].time < span.end; j++) {
      cohorts[j].first = cohorts[j].end = stepper.spans.length;
      trial.push(cohorts[j]);
    }
    const excess = stepper.attempt(span, trial);
    pace.learn(span, excess);
    await effort.spend(stepper.products, (t - cohorts[0].time) / (period + forgetting));
    if (!(excess <= 1)) continue;

    stepper.accept(span, trial);
    aged.push(elder && { cohort: elder, survival: elder.survival });
    [t, begun] = [span.end, begun + trial.length - live.length];
    live = trial.filter((cohort) => !hasEnded(cohort, cohort.accept(span), span, accuracy));
    if (elder && !live.includes(elder)) elder = undefined;
    for (const cohort of live) {
      // The fewer paths are left, the less it matters what they remember.
      const allowance = Math.log(cohort.stake) / 2;
      if (cohort === elder || !(t - cohort.time >= forgetting + allowance - STEP.shortest)) {
        continue;
      }
      const lesser = elder && elder.stake > cohort.stake ? cohort : elder;
      if (lesser) lesser.hasAged = true;
      if (lesser !== cohort) elder = cohort;
    }
    live = live.filter(({ hasAged }) => !hasAged);

    if (t < stop - STEP.shortest) continue;
    const least = LEAST_WITNESSES * (elder?.stake ?? NaN);
    const isAlone = live.length === 1 && begun === cohorts.length && cycleStart !== undefined;
    if (
      isAlone &&
      aged.slice(cycleStart).every((span) =>
        span && span.survival * span.cohort.importance >= least
      )
    ) {
      elder!.hasAged = true;
      return new Waits(stepper.spans, cohorts, aged, cycleStart);
    }
    cycleStart = aged.length;
  }
  return new Waits(stepper.spans, cohorts, aged);
}
