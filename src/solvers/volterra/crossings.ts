import { decayOver, stepResponse } from "../../numerics/fast_math.ts";
import { legendreSum } from "../../numerics/legendre.ts";
import { seriesMass } from "../panel.ts";
import { Cell, type Continuum, STRIDE } from "./continuum.ts";
import { type Extent, HermiteExpansion, moveExtent } from "./hermite_expansion.ts";
import { chain, driftFrom, type Motion, Probe, REST, type Side } from "./probe.ts";
import type { Curve, Span } from "./span.ts";

/**
 * The paths that crossed one bound during one span, as negative Gaussians at the end of the span.
 * Their x runs back in time, so that short lags keep their digits.
 */
export class Crossings implements Continuum {
  constructor(private readonly span: Span, readonly side: Side, readonly curve: Curve) {}

  /** The number of paths. */
  get mass(): number {
    const { span: { length, rooted }, curve: { series, isLog, logScale } } = this;
    if (!isLog) return seriesMass(series, length, rooted) * decayOver(-logScale);
    const probe = Probe.ofMass();
    new Cell(this, series.length).addTo(probe, probe, Infinity);
    return -probe.sum * Math.exp(probe.logScale);
  }

  lagAt(back: number): number {
    return this.span.length * back * (this.span.rooted ? 2 - back : 1);
  }

  place(back: number, weight: number, gaussians: number[]): void {
    const { span, curve: { series, isLog, logScale } } = this;
    const lag = this.lagAt(back);
    const rise = stepResponse(span.problem.leak, lag);
    const duration = weight * span.length * (span.rooted ? 2 * (1 - back) : 1);
    const value = legendreSum(series, 1 - back);
    gaussians.push(
      isLog ? -duration : -duration * value,
      isLog ? logScale + value : logScale,
      span.segments[this.side].response(span.length, lag, rise),
      span.variance(span.length, lag, rise),
    );
  }
}

/** Crossings on their way, while they are too near or too spread out to join an expansion. */
export class MovingCrossings {
  private readonly root: Cell;

  constructor(
    private readonly crossings: Crossings,
    private since: Motion = REST,
    private age = 0,
  ) {
    this.root = new Cell(crossings, crossings.curve.series.length);
  }

  get side(): Side {
    return this.crossings.side;
  }

  /** Whether one Gauss rule is smooth enough for all later probes, however soon they come. */
  get isSettled(): boolean {
    return this.root.clearance <= this.age;
  }

  get extent(): Extent {
    const { gaussians } = this.root;
    let [lowMean, highMean, lowVariance, highVariance] = [Infinity, -Infinity, Infinity, 0];
    for (let at = 0; at < gaussians.length; at += STRIDE) {
      lowMean = Math.min(lowMean, gaussians[at + 2]);
      highMean = Math.max(highMean, gaussians[at + 2]);
      lowVariance = Math.min(lowVariance, gaussians[at + 3]);
      highVariance = Math.max(highVariance, gaussians[at + 3]);
    }
    return moveExtent({ lowMean, highMean, lowVariance, highVariance }, this.side, this.since);
  }

  move(motion: Motion, duration: number): void {
    this.since = chain(this.since, motion);
    this.age += duration;
  }

  /** Returns the work done. */
  addTo(probe: Probe, used?: Cell[]): number {
    return this.root.addTo(probe, chain(this.since, probe), this.age + probe.clearance, used);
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
