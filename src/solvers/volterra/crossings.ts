import { decayOver, stepResponse } from "../../numerics/fast_math.ts";
import { legendreSum } from "../../numerics/legendre.ts";
import { seriesMass } from "../panel.ts";
import { Cell, type Continuum } from "./continuum.ts";
import { Probe, type Side } from "./probe.ts";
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
    new Cell(this).addTo(probe, probe, Infinity);
    return -probe.sum * Math.exp(probe.logScale);
  }

  get points(): number {
    return this.curve.series.length;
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
