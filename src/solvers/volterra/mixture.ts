import { decayOver } from "../../numerics/fast_math.ts";
import { type Cell, STRIDE } from "./continuum.ts";
import { type Extent, HermiteExpansion, moveExtent } from "./hermite_expansion.ts";
import { chain, driftFrom, type Motion, Probe, REST, type Side } from "./probe.ts";

/** Gaussians in free motion, while they are too near or too spread out to join an expansion. */
export class Mixture {
  /** The extent before `since`. */
  private firstExtent?: Extent;

  /** `roots` are whole continua, and `since` is their motion so far. */
  constructor(
    protected readonly roots: readonly Cell[],
    protected since: Motion = REST,
    protected age = 0,
  ) {}

  get side(): Side {
    return this.roots[0].continuum.side;
  }

  /** Whether the mixture could be one expansion, whatever probes are to come, if it were narrow enough. */
  get isSettled(): boolean {
    return this.roots.every(({ clearance, continuum }) =>
      clearance <= this.age && continuum.side === this.side
    );
  }

  get extent(): Extent {
    this.firstExtent ??= extentOf(this.roots);
    return moveExtent({ ...this.firstExtent }, this.side, this.since);
  }

  move(motion: Motion, duration: number): void {
    this.since = chain(this.since, motion);
    this.age += duration;
  }

  /** A copy that has moved on. */
  after(motion: Motion, duration: number): Mixture {
    return new Mixture(this.roots, chain(this.since, motion), this.age + duration);
  }

  /** `used` receives the cells that were summed. Returns the work done. */
  addTo(probe: Probe, used?: Cell[]): number {
    const motion = chain(this.since, probe);
    let work = 0;
    for (const root of this.roots) {
      work += root.addTo(probe, motion, this.age + probe.clearance, used);
    }
    return work;
  }

  /** The variance that its youngest Gaussians have. */
  get spread(): number {
    return this.since.spread;
  }

  /** Adds the mixture to `probe`, and returns the Gaussians that it took: mass, mean and variance in a row. */
  gaussiansFor(probe: Probe): number[] {
    const { decay, spread } = this.since;
    const drift = driftFrom(this.side, this.since);
    const [cells, taken] = [[] as Cell[], [] as number[]];
    this.addTo(probe, cells);
    for (const { gaussians } of cells) {
      for (let at = 0; at < gaussians.length; at += STRIDE) {
        taken.push(gaussians[at] * decayOver(-gaussians[at + 1]));
        taken.push(gaussians[at + 2] * decay + drift);
        taken.push(gaussians[at + 3] * decay * decay + spread);
      }
    }
    return taken;
  }

  /** The kernel varies little within an expansion, so cells that resolve the mass will do. */
  toExpansion(terms: number): HermiteExpansion {
    const { side, since } = this;
    const [probe, cells] = [Probe.ofMass(), [] as Cell[]];
    this.addTo(probe, cells);
    const expansion = new HermiteExpansion(side, this.extent, probe.logScale, terms);
    const drift = driftFrom(side, since);
    for (const { gaussians } of cells) {
      for (let at = 0; at < gaussians.length; at += STRIDE) {
        expansion.addGaussian(
          gaussians[at] * probe.weigh(gaussians[at + 1]),
          gaussians[at + 2] * since.decay + drift,
          gaussians[at + 3] * since.decay * since.decay + since.spread,
        );
      }
    }
    return expansion;
  }
}

function extentOf(roots: readonly Cell[]): Extent {
  let lowMean = Infinity;
  let highMean = -Infinity;
  let lowVariance = Infinity;
  let highVariance = 0;
  for (const { gaussians } of roots) {
    for (let at = 0; at < gaussians.length; at += STRIDE) {
      lowMean = Math.min(lowMean, gaussians[at + 2]);
      highMean = Math.max(highMean, gaussians[at + 2]);
      lowVariance = Math.min(lowVariance, gaussians[at + 3]);
      highVariance = Math.max(highVariance, gaussians[at + 3]);
    }
  }
  return { lowMean, highMean, lowVariance, highVariance };
}
