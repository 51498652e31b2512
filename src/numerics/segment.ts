import type { Tone } from "../model/signal.ts";
import { decayOver, sineAndVersine } from "./fast_math.ts";
import { gaussRule, legendreDerivative, legendreSum } from "./legendre.ts";

/** A Legendre series that holds for `length`, of which `elapsed` lies before the segment. */
export interface FittedPart {
  series: readonly number[];
  length: number;
  elapsed: number;
}

/** Exact to degree 31: a fitted piece has degree 17, which leaves 14 for e^(−lag). */
const RESPONSE_POINTS = 16;

/** ∫ s·e^(−s) ds from 0 to `lag`, given `rise` = 1 − e^(−lag). The closed form cancels near 0. */
function firstMoment(lag: number, rise: number): number {
  if (lag > 0.25) return rise - lag * (1 - rise);
  let sum = 1;
  for (let k = 14; k > 2; k--) sum = 1 + sum * lag / k;
  return sum * lag * lag / 2 * (1 - rise);
}

function fittedResponse(part: FittedPart, elapsed: number, lag: number, rise: number): number {
  const { series, length, elapsed: before } = part;
  if (series.length === 1) return series[0] * rise;
  const { nodes, weights } = gaussRule(RESPONSE_POINTS);
  let sum = 0;
  for (let i = 0; i < RESPONSE_POINTS; i++) {
    const back = lag * nodes[i];
    sum += weights[i] * decayOver(back) * legendreSum(series, (before + elapsed - back) / length);
  }
  return lag * sum;
}

/**
 * A smooth stretch of the headroom b. Its methods take the time since the stretch began, so that
 * short lags keep their digits however late they come.
 */
export class Segment {
  /** Each tone over 1 + iω at `phasorTime`, as real and imaginary part. Many lags share one time. */
  private readonly phasors: number[] = [];
  private phasorTime = NaN;

  constructor(
    /** The time of the next jump or kink; Infinity if there is none. */
    readonly end: number,
    private readonly offset: number,
    private readonly gradient: number,
    private readonly tones: readonly Required<Tone>[],
    private readonly fitted?: FittedPart,
  ) {}

  /** b, `elapsed` after the segment began. */
  value(elapsed: number): number {
    let sum = this.offset + this.gradient * elapsed;
    for (const { amplitude, omega, phase } of this.tones) {
      sum += amplitude * Math.cos(omega * elapsed + phase);
    }
    const { fitted } = this;
    if (fitted) sum += legendreSum(fitted.series, (fitted.elapsed + elapsed) / fitted.length);
    return sum;
  }

  /** db/dt, `elapsed` after the segment began. */
  slope(elapsed: number): number {
    let sum = this.gradient;
    for (const { amplitude, omega, phase } of this.tones) {
      sum -= amplitude * omega * Math.sin(omega * elapsed + phase);
    }
    if (!this.fitted) return sum;
    const { series, length, elapsed: before } = this.fitted;
    return sum + legendreSum(legendreDerivative(series), (before + elapsed) / length) / length;
  }

  /** An upper bound on |db/dt| over the whole stretch. */
  steepest(): number {
    let sum = Math.abs(this.gradient);
    for (const { amplitude, omega } of this.tones) sum += Math.abs(amplitude) * omega;
    if (!this.fitted) return sum;
    const { series, length } = this.fitted;
    return legendreDerivative(series).reduce((total, c) => total + Math.abs(c) / length, sum);
  }

  /**
   * ∫ e^(−s)·b(elapsed − s) ds over s from 0 to `lag`: the mean at `elapsed` of a free path that was
   * at the threshold `lag` earlier. It has full relative accuracy as the lag goes to 0.
   * `rise` is 1 − e^(−lag), for callers that have it.
   */
  response(elapsed: number, lag: number, rise: number = -Math.expm1(-lag)): number {
    if (elapsed !== this.phasorTime) this.setPhasors(elapsed);
    const { tones, phasors } = this;
    let sum = (this.offset + this.gradient * elapsed) * rise;
    if (this.gradient !== 0) sum -= this.gradient * firstMoment(lag, rise);
    for (let k = 0; k < tones.length; k++) {
      // Re[phasor · (1 − e^(−(1 + iω)·lag))], arranged so that nothing cancels at short lags.
      const real = phasors[2 * k];
      sum += real * rise +
        (1 - rise) * sineAndVersine(tones[k].omega * lag, -phasors[2 * k + 1], real);
    }
    return this.fitted ? sum + fittedResponse(this.fitted, elapsed, lag, rise) : sum;
  }

  private setPhasors(elapsed: number): void {
    this.phasorTime = elapsed;
    for (let k = 0; k < this.tones.length; k++) {
      const { amplitude, omega, phase } = this.tones[k];
      const size = amplitude / (1 + omega * omega);
      const cosine = Math.cos(omega * elapsed + phase);
      const sine = Math.sin(omega * elapsed + phase);
      this.phasors[2 * k] = size * (cosine + omega * sine);
      this.phasors[2 * k + 1] = size * (sine - omega * cosine);
    }
  }
}
