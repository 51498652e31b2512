/** Where a sum over free Gaussians is taken, and what it comes to. */
import { decayOver } from "../../numerics/fast_math.ts";

/** 0 is the threshold and 1 the lower bound. A Gaussian's mean is its distance from one of them. */
export type Side = 0 | 1;

/** What free motion over some time does to a Gaussian: mean·decay + drift, variance·decay² + spread. */
export interface Motion {
  decay: number;
  /** For a mean that is measured from the threshold. */
  drift: number;
  /** For one that is measured from the lower bound. */
  lowerDrift: number;
  spread: number;
}

export const REST: Readonly<Motion> = { decay: 1, drift: 0, lowerDrift: 0, spread: 0 };

export function driftFrom(side: Side, motion: Motion): number {
  return side === 0 ? motion.drift : motion.lowerDrift;
}

export function chain(first: Motion, then: Motion): Motion {
  const { decay } = then;
  return {
    decay: first.decay * decay,
    drift: first.drift * decay + then.drift,
    lowerDrift: first.lowerDrift * decay + then.lowerDrift,
    spread: first.spread * decay * decay + then.spread,
  };
}

/** Scales are multiples of this, so that for all but tiny values they are 0 and cost no rounding. */
const SCALE_STEP = 64;

/** Nothing under e^(this) bears on any value that is resolved. */
export const LEAST_SCALE = -40 * SCALE_STEP;

/** The scale for values up to e^exponent. */
function scaleFor(exponent: number): number {
  return SCALE_STEP * Math.ceil(exponent / SCALE_STEP);
}

/**
 * A time and a place at which the history is summed. Its motion leads from the present to that time,
 * and leaves each mean measured from that place.
 */
export class Probe implements Motion {
  readonly decay: number;
  readonly drift: number;
  readonly lowerDrift: number;
  readonly spread: number;
  /** The sums are in units of e^logScale. */
  logScale = LEAST_SCALE;
  /** Σ mass·K. */
  sum = 0;
  /** The sum of the sizes of those terms, which sets the level of their error. */
  magnitude = 0;
  /** The size of what is missing, because a profile has been cut off. */
  doubt = 0;

  /**
   * The place is `distance` inside the bound `side`, and the bounds are `width` apart. No Gaussian is
   * sharper there than it is `clearance` after its release. `pull` and `shift` are those of the kernel.
   */
  constructor(
    motion: Motion,
    private readonly side: Side,
    distance: number,
    width: number,
    readonly clearance: number,
    private readonly pull: number,
    readonly shift: number,
  ) {
    this.decay = motion.decay;
    this.drift = motion.drift - (side === 0 ? distance : width - distance);
    this.lowerDrift = motion.lowerDrift - (side === 1 ? distance : width - distance);
    this.spread = motion.spread;
  }

  /** A probe to which every Gaussian adds its mass. */
  static ofMass(): Probe {
    const forgetting = { decay: 0, drift: 0, lowerDrift: 0, spread: 1 };
    return new Probe(forgetting, 0, 0, 0, Infinity, 0, Math.sqrt(2 * Math.PI));
  }

  get logSum(): number {
    return this.logScale + Math.log(this.sum);
  }

  get logMagnitude(): number {
    return this.logScale + Math.log(this.magnitude);
  }

  /** The kernel's pull on a mean that is measured from `side`. */
  pullFrom(side: Side): number {
    return side === this.side ? this.pull : -this.pull;
  }

  /** e^exponent in the units of the sums, which first grow to hold it. */
  weigh(exponent: number): number {
    if (exponent > this.logScale) this.rescale(scaleFor(exponent));
    return decayOver(this.logScale - exponent);
  }

  rescale(logScale: number): void {
    const factor = decayOver(logScale - this.logScale);
    this.sum *= factor;
    this.magnitude *= factor;
    this.doubt *= factor;
    this.logScale = logScale;
  }
}
