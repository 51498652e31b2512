/** One neuron's path, in exact steps that shorten as it nears the threshold. */
import type { Segment } from "../numerics/segment.ts";
import type { RandomStream } from "../numerics/random.ts";
import { Transition } from "../numerics/transition.ts";
import {
  advance,
  crossingDelay,
  crossingProbability,
  exactStep,
  noiseScaleAt,
} from "../solvers/langevin/schemes.ts";
import { fastestRates, timeScale } from "../solvers/langevin/time_scale.ts";
import type { Firing } from "../analysis/spikes/restart.ts";

/** In times of the leak. */
export const LONGEST_STEP = 1 / 2;
/** A step that stays this many deviations from the threshold crosses with probability 2e-9. */
const SAFE_DEVIATIONS = 6;
/**
 * The exact step errs only as if the threshold bulged within it. Near the threshold the bulge is held
 * to this part of the step's own deviation: a thirtieth of the sampling error of 1e7 spikes.
 */
const BULGE = 1e-5;
/** Near the threshold, the noise changes by at most this part in a step. */
const NOISE_CHANGE = 2 ** -8;
/** A negative leak has taken a path this far for good: no signal may grow so large. */
const RUNAWAY = 1e130;
/** A step must still move the clock. */
const FINEST_RELATIVE_STEP = 2 ** -48;
/** A smaller crossing probability is below the resolution of a uniform number, so none is drawn. */
const NEGLIGIBLE = 2 ** -53;

/** How long a train runs, how far its problem is known, and its step if that is fixed. */
export interface Span {
  tMax: number;
  horizon: number;
  dt?: number;
}

export class Path {
  /** The present stretch began at `anchor`. Time is counted from there, to keep short steps exact. */
  private anchor = 0;
  private elapsed = 0;
  private transition!: Transition;
  /** What the decays of the threshold add to the headroom, from `anchor` on. */
  private relaxing?: Segment;
  private lastRestart = 0;
  /** Bounds on how fast the headroom and the factor on the noise change. */
  private steepest = 0;
  private steepestScale = 0;
  /** With decays, those bounds are found anew after this time. */
  private readonly renewal: number;
  /** The longest step at a restart, and ever. */
  private readonly firstLongest: number;
  private readonly longest: number;
  /** No step passes this time. */
  private readonly knownUntil: number;
  private distance: number;

  constructor(
    private readonly firing: Firing,
    private readonly random: RandomStream,
    private readonly span: Span,
  ) {
    const { leak, distance, startWidth, headroom, noiseScale, relaxing = headroom } = firing;
    const rates = [fastestRates(firing), fastestRates({ ...firing, headroom: relaxing })];
    const growth = Math.max(...rates.map(({ growth }) => growth));
    this.renewal = 1 / Math.max(growth, ...rates.map(({ decay }) => decay));
    this.longest = Math.min(LONGEST_STEP / Math.abs(leak), 1 / growth);
    this.firstLongest = LONGEST_STEP * timeScale(firing);
    this.knownUntil = noiseScale || headroom.parts.fit ? span.horizon : Infinity;
    this.distance = startWidth > 0 ? distance + startWidth * (random.uniform() - 0.5) : distance;
    this.moveTo(0);
  }

  get time(): number {
    return this.anchor + this.elapsed;
  }

  /** Whether a negative leak has carried the path off, so that it never fires again. */
  get hasRunAway(): boolean {
    return this.distance > RUNAWAY;
  }

  /** Takes one step. If the neuron fires in it, restarts the path and returns the time of the spike. */
  step(): number | undefined {
    const { firing, random, transition, relaxing, elapsed, distance: before } = this;
    const end = Math.min(transition.end, this.knownUntil);
    const room = end - this.anchor - elapsed;
    const length = Math.min(this.span.dt ?? this.stepLength(), room);
    const step = exactStep(transition, elapsed, length);
    if (relaxing) step.shift += relaxing.response(elapsed + length, length);
    const after = this.distance = advance(step, before, random.normal());
    const probability = crossingProbability(step, before, after);
    if (probability < NEGLIGIBLE || random.uniform() >= probability) {
      this.elapsed += length;
      if (length === room || this.time >= end) this.moveTo(end);
      else if (this.elapsed > this.renewal) this.moveTo(this.time);
      return;
    }
    const delay = crossingDelay(step, before, after, random.normal(), random.uniform());
    const spike = this.anchor + (elapsed + delay);
    // A function drive is not known far past the end, and nothing there is needed.
    this.lastRestart = Math.min(spike + firing.refractory, this.span.tMax);
    this.moveTo(this.lastRestart);
    this.distance = firing.gap.at(this.anchor);
    return spike;
  }

  private moveTo(t: number): void {
    [this.anchor, this.elapsed] = [t, 0];
    const { upper, noiseScale } = this.transition = new Transition(this.firing, t);
    this.relaxing = this.firing.relaxing?.segment(t - this.lastRestart);
    const ahead = this.renewal + this.longest;
    this.steepest = upper.steepest(ahead) + (this.relaxing?.steepest(ahead) ?? 0);
    this.steepestScale = noiseScale?.steepest(ahead) ?? 0;
  }

  /** The time over which the bounds on the speed and the noise have to hold, and so the longest step. */
  private lookAhead(): number {
    // Leak 1 says that the problem is given in membrane times.
    if (this.firing.leak === 1) return this.longest;
    return Math.min(
      this.longest,
      // Under a weak leak a step may double the time since the restart, while those bounds stay tight.
      Math.max(this.firstLongest, this.time - this.lastRestart),
      Math.sqrt(this.distance / this.steepest),
      noiseScaleAt(this.transition, this.elapsed) / this.steepestScale,
    );
  }

  /** The longest step that either cannot reach the threshold or has a negligible bulge. */
  private stepLength(): number {
    const { distance, steepest, steepestScale, elapsed, transition, firing: { leak, noise } } =
      this;
    const longest = this.lookAhead();
    const headroom = transition.upper.value(elapsed) + (this.relaxing?.value(elapsed) ?? 0);
    const scale = noiseScaleAt(transition, elapsed);
    // The root of reach·√h + speed·h = distance.
    const reach = SAFE_DEVIATIONS * Math.sqrt(2 * noise * (scale + steepestScale * longest));
    const speed = Math.max(0, Math.max(leak, 0) * distance - headroom + steepest * longest);
    const safe = (2 * distance / (reach + Math.sqrt(reach * reach + 4 * speed * distance))) ** 2;
    // The bulge is (db/dt − (leak + d ln D/dt)·b)·h²/8.
    const noiseRate = steepestScale / scale;
    const rate = Math.abs(leak) + noiseRate;
    const bend = rate * Math.abs(headroom) + steepest * (1 + rate * longest);
    const accurate = Math.min(
      Math.cbrt(8 * BULGE * Math.sqrt(2 * noise * scale) / bend) ** 2,
      NOISE_CHANGE / noiseRate,
    );
    return Math.max(Math.min(longest, Math.max(safe, accurate)), FINEST_RELATIVE_STEP * elapsed);
  }
}
