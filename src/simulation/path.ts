/** One neuron's path, in exact steps that shorten as it nears the threshold. */
import type { Segment } from "../numerics/segment.ts";
import type { RandomStream } from "../numerics/random.ts";
import {
  advance,
  crossingDelay,
  crossingProbability,
  exactStep,
} from "../solvers/langevin/schemes.ts";
import type { Firing } from "../analysis/spikes/restart.ts";

export const LONGEST_STEP = 1 / 2;
/** A step that stays this many deviations from the threshold crosses with probability 2e-9. */
const SAFE_DEVIATIONS = 6;
/**
 * The exact step errs only as if the threshold bulged within it. Near the threshold the bulge is held
 * to this part of the step's own deviation: a thirtieth of the sampling error of 1e7 spikes.
 */
const BULGE = 1e-5;
/** A step must still move the clock. */
const FINEST_RELATIVE_STEP = 2 ** -48;
/** A smaller crossing probability is below the resolution of a uniform number, so none is drawn. */
const NEGLIGIBLE = 2 ** -53;

export class Path {
  /** The present segment began at `anchor`. Time is counted from there, to keep short steps exact. */
  private anchor = 0;
  private elapsed = 0;
  private segment: Segment;
  private steepest: number;
  private distance: number;

  constructor(
    private readonly firing: Firing,
    private readonly random: RandomStream,
    private readonly tMax: number,
    private readonly dt?: number,
  ) {
    this.distance = firing.distance;
    this.segment = firing.headroom.segment(0);
    this.steepest = this.segment.steepest();
  }

  get time(): number {
    return this.anchor + this.elapsed;
  }

  /** Takes one step. If the neuron fires in it, restarts the path and returns the time of the spike. */
  step(): number | undefined {
    const { firing, random, segment, elapsed, distance: before } = this;
    const room = segment.end - this.anchor - elapsed;
    const length = Math.min(this.dt ?? this.stepLength(), room);
    const step = exactStep(firing.noise, segment, elapsed, length);
    const after = this.distance = advance(step, before, random.normal());
    const probability = crossingProbability(step, before, after);
    if (probability < NEGLIGIBLE || random.uniform() >= probability) {
      this.elapsed += length;
      if (length === room || this.time >= segment.end) this.moveTo(segment.end);
      return;
    }
    const delay = crossingDelay(step, before, after, random.normal(), random.uniform());
    const spike = this.anchor + (elapsed + delay);
    // A function drive is not known far past the end, and nothing there is needed.
    this.moveTo(Math.min(spike + firing.refractory, this.tMax));
    this.distance = firing.gap.at(this.anchor);
    return spike;
  }

  private moveTo(t: number): void {
    [this.anchor, this.elapsed] = [t, 0];
    this.segment = this.firing.headroom.segment(t);
    this.steepest = this.segment.steepest();
  }

  /** The longest step that either cannot reach the threshold or has a negligible bulge. */
  private stepLength(): number {
    const { distance, steepest, elapsed } = this;
    const headroom = this.segment.value(elapsed);
    const spread = Math.sqrt(2 * this.firing.noise);
    // The root of reach·√h + speed·h = distance.
    const reach = SAFE_DEVIATIONS * spread;
    const speed = Math.max(0, distance - headroom + steepest * LONGEST_STEP);
    const safe = (2 * distance / (reach + Math.sqrt(reach * reach + 4 * speed * distance))) ** 2;
    // The bulge is (db/dt − b)·h²/8.
    const bend = Math.abs(headroom) + steepest * (1 + LONGEST_STEP);
    const accurate = Math.cbrt(8 * BULGE * spread / bend) ** 2;
    return Math.min(LONGEST_STEP, Math.max(safe, accurate, FINEST_RELATIVE_STEP * elapsed));
  }
}
