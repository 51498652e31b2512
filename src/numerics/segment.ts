import type { Tone } from "../model/signal.ts";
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

/**
 * A smooth stretch of the headroom b. Its methods take the time since the stretch began, so that
 * short lags keep their digits however late they come.
 */
export class Segment {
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
    let sum = (this.offset + this.gradient * elapsed) * rise;
    if (this.gradient !== 0) sum -= this.gradient * firstMoment(lag, rise);
    for (const { amplitude, omega, phase } of this.tones) {
      // Re[e^(i·angle) · (1 − e^(−(1 + iω)·lag)) / (1 + iω)], with 1 − cos written as 2 sin².
      const halfSine = Math.sin(omega * lag / 2);
      const real = rise + 2 * (1 - rise) * halfSine * halfSine;
      const imaginary = 2 * (1 - rise) * halfSine * Math.cos(omega * lag / 2);
      const angle = omega * elapsed + phase;
      sum += amplitude / (1 + omega * omega) *
        (Math.cos(angle) * (real + omega * imaginary) -
          Math.sin(angle) * (imaginary - omega * real));
    }
    if (!this.fitted) return sum;
    const { series, length, elapsed: before } = this.fitted;
    if (series.length === 1) return sum + series[0] * rise;
    const { nodes, weights } = gaussRule(RESPONSE_POINTS);
    for (let i = 0; i < RESPONSE_POINTS; i++) {
      const back = lag * nodes[i];
      sum += lag * weights[i] * Math.exp(-back) *
        legendreSum(series, (before + elapsed - back) / length);
    }
    return sum;
  }
}
