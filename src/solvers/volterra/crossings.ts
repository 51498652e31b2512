import { decayOver } from "../../numerics/fast_math.ts";
import { gaussRule, legendreSum } from "../../numerics/legendre.ts";
import { seriesMass } from "../panel.ts";
import { Cell, type Continuum, STRIDE } from "./continuum.ts";
import { Probe, type Side } from "./probe.ts";
import { type Curve, released, type Span } from "./span.ts";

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
    new Cell(this).addTo(probe, probe, Infinity);
    return -probe.sum * Math.exp(probe.logScale);
  }

  get points(): number {
    return this.curve.series.length;
  }

  lagAt(back: number): number {
    return this.span.length * back * (this.span.rooted ? 2 - back : 1);
  }

  place(from: number, width: number, gaussians: number[]): void {
    const { span, points, curve: { series, isLog, logScale } } = this;
    const { nodes, weights } = gaussRule(points);
    const { lags, means, variances } = released;
    for (let j = 0; j < points; j++) lags[j] = this.lagAt(from + width * nodes[j]);
    span.release(this.side, span.length, points);
    for (let j = 0, at = 0; j < points; j++, at += STRIDE) {
      const x = 1 - (from + width * nodes[j]);
      const duration = width * weights[j] * span.length * (span.rooted ? 2 * x : 1);
      const value = legendreSum(series, x);
      gaussians[at] = isLog ? -duration : -duration * value;
      gaussians[at + 1] = isLog ? logScale + value : logScale;
      gaussians[at + 2] = means[j];
      gaussians[at + 3] = variances[j];
    }
  }
}
