import type { Decay, Tone } from "../model/signal.ts";
import { decayOver, sineAndVersine, stepResponse } from "./fast_math.ts";
import { gaussRule, legendreDerivative, legendreSum } from "./legendre.ts";

/** A Legendre series that holds for `length`, of which `elapsed` lies before the segment. */
export interface FittedPart {
  series: readonly number[];
  length: number;
  elapsed: number;
}

/** Exact to degree 31: a fitted piece has degree 17, which leaves 14 for e^(−leak·lag). */
const RESPONSE_POINTS = 16;

/** {@link stepResponse} to the last digit, for callers outside the innermost loops. */
export function exactStepResponse(rate: number, lag: number): number {
  return Math.abs(rate * lag) < Number.EPSILON ? lag : -Math.expm1(-rate * lag) / rate;
}

const RECIPROCALS = Float64Array.from({ length: 15 }, (_, k) => 1 / k);
/** Up to this leak·lag, seven terms of the series below leave under 1e-16. */
const SHORT_LAG = 0.025;

/** ∫ s·e^(−leak·s) ds from 0 to `lag`, given the step response `rise`. The closed form cancels near 0. */
function firstMoment(leak: number, lag: number, rise: number): number {
  const x = leak * lag;
  if (Math.abs(x) > 0.25) return (rise - lag * (1 - leak * rise)) / leak;
  let sum = 1;
  for (let k = Math.abs(x) > SHORT_LAG ? 14 : 8; k > 2; k--) sum = 1 + sum * (x * RECIPROCALS[k]);
  return sum * lag * lag / 2 * (1 - leak * rise);
}

function fittedResponse(part: FittedPart, leak: number, elapsed: number, lag: number): number {
  const { series, length, elapsed: before } = part;
  const { nodes, weights } = gaussRule(RESPONSE_POINTS);
  let sum = 0;
  for (let i = 0; i < RESPONSE_POINTS; i++) {
    const back = lag * nodes[i];
    sum += weights[i] * decayOver(leak * back) *
      legendreSum(series, (before + elapsed - back) / length);
  }
  return lag * sum;
}

/** The slower of the two exponentials is taken out, so that nothing overflows where the product is finite. */
function addDecayResponses(
  { amplitude, rate }: Decay,
  leak: number,
  elapsed: number,
  lags: Float64Array,
  count: number,
  out: Float64Array,
): void {
  const slower = Math.min(rate, leak);
  const difference = Math.abs(leak - rate);
  for (let q = 0; q < count; q++) {
    out[q] += amplitude * decayOver(rate * (elapsed - lags[q]) + slower * lags[q]) *
      stepResponse(difference, lags[q]);
  }
}

/** Room for a batch of one lag. */
const one = { lags: new Float64Array(1), rises: new Float64Array(1), out: new Float64Array(1) };

/**
 * A smooth stretch of a forcing f. Its methods take the time since the stretch began, so that
 * short lags keep their digits however late they come.
 */
export class Segment {
  /** Each tone over leak + iω at `phasorTime`, as real and imaginary part. Many lags share one time. */
  private readonly phasors: number[] = [];
  private phasorTime = NaN;
  /** The tones at that time, added. */
  private toneSum = 0;
  /** The cosine and sine of each phase. Turning them by a table is faster than `Math` is. */
  private readonly firstAngles: number[] = [];

  constructor(
    /** The time of the next jump or kink; Infinity if there is none. */
    readonly end: number,
    readonly leak: number,
    private readonly offset: number,
    private readonly gradient: number,
    private readonly tones: readonly Required<Tone>[],
    private readonly decays: readonly Decay[],
    private readonly fitted?: FittedPart,
  ) {}

  /** f, `elapsed` after the segment began. */
  value(elapsed: number): number {
    let sum = this.offset + this.gradient * elapsed;
    const { tones, decays, fitted } = this;
    if (tones.length > 0 && elapsed !== this.phasorTime) this.setPhasors(elapsed);
    sum += this.toneSum;
    for (let k = 0; k < decays.length; k++) {
      sum += decays[k].amplitude * decayOver(decays[k].rate * elapsed);
    }
    if (fitted) sum += legendreSum(fitted.series, (fitted.elapsed + elapsed) / fitted.length);
    return sum;
  }

  /** df/dt, `elapsed` after the segment began. */
  slope(elapsed: number): number {
    let sum = this.gradient;
    for (const { amplitude, omega, phase } of this.tones) {
      sum -= amplitude * omega * Math.sin(omega * elapsed + phase);
    }
    for (const { amplitude, rate } of this.decays) {
      sum -= amplitude * rate * decayOver(rate * elapsed);
    }
    if (!this.fitted) return sum;
    const { series, length, elapsed: before } = this.fitted;
    return sum + legendreSum(legendreDerivative(series), (before + elapsed) / length) / length;
  }

  /** An upper bound on |df/dt| over the first `length` of the stretch. Only a growing term needs that. */
  steepest(length: number = Infinity): number {
    let sum = Math.abs(this.gradient);
    for (const { amplitude, omega } of this.tones) sum += Math.abs(amplitude) * omega;
    for (const { amplitude, rate } of this.decays) {
      sum += Math.abs(amplitude * rate) * (rate < 0 ? Math.exp(-rate * length) : 1);
    }
    if (!this.fitted) return sum;
    const { series, length: whole } = this.fitted;
    return legendreDerivative(series).reduce((total, c) => total + Math.abs(c) / whole, sum);
  }

  /**
   * ∫ e^(−leak·s)·f(elapsed − s) ds over s from 0 to `lag`. For the headroom, that is the mean at
   * `elapsed` of a free path that was at the bound `lag` earlier. It has full relative accuracy as the
   * lag goes to 0. `rise` is `stepResponse(leak, lag)`, for callers that have it.
   */
  response(elapsed: number, lag: number, rise: number = exactStepResponse(this.leak, lag)): number {
    one.lags[0] = lag;
    one.rises[0] = rise;
    this.responses(elapsed, one.lags, one.rises, 1, one.out);
    return one.out[0];
  }

  /** Writes to `out` the {@link response} for each of the first `count` lags, with their `rises`. */
  responses(
    elapsed: number,
    lags: Float64Array,
    rises: Float64Array,
    count: number,
    out: Float64Array,
  ): void {
    const { tones, phasors, leak, gradient, decays, fitted } = this;
    const isFlat = fitted?.series.length === 1;
    const level = this.offset + gradient * elapsed + (isFlat ? fitted.series[0] : 0);
    for (let q = 0; q < count; q++) out[q] = level * rises[q];
    if (gradient !== 0) {
      for (let q = 0; q < count; q++) out[q] -= gradient * firstMoment(leak, lags[q], rises[q]);
    }
    if (tones.length > 0 && elapsed !== this.phasorTime) this.setPhasors(elapsed);
    for (let k = 0; k < tones.length; k++) {
      const { omega } = tones[k];
      const real = phasors[2 * k];
      const imaginary = phasors[2 * k + 1];
      for (let q = 0; q < count; q++) {
        // Re[phasor · (1 − e^(−(leak + iω)·lag))], arranged so that nothing cancels at short lags.
        const lost = leak * rises[q];
        out[q] += real * lost + (1 - lost) * sineAndVersine(omega * lags[q], -imaginary, real);
      }
    }
    for (let k = 0; k < decays.length; k++) {
      addDecayResponses(decays[k], leak, elapsed, lags, count, out);
    }
    if (!fitted || isFlat) return;
    for (let q = 0; q < count; q++) out[q] += fittedResponse(fitted, leak, elapsed, lags[q]);
  }

  private setPhasors(elapsed: number): void {
    const { leak, firstAngles } = this;
    this.phasorTime = elapsed;
    this.toneSum = 0;
    for (let k = 0; k < this.tones.length; k++) {
      const { amplitude, omega, phase } = this.tones[k];
      const size = amplitude / (leak * leak + omega * omega);
      if (firstAngles.length === 2 * k) firstAngles.push(Math.cos(phase), Math.sin(phase));
      const firstCosine = firstAngles[2 * k];
      const firstSine = firstAngles[2 * k + 1];
      const angle = omega * Math.abs(elapsed);
      const sign = elapsed < 0 ? -1 : 1;
      const cosine = firstCosine - sineAndVersine(angle, sign * firstSine, firstCosine);
      const sine = firstSine + sineAndVersine(angle, sign * firstCosine, -firstSine);
      this.toneSum += amplitude * cosine;
      this.phasors[2 * k] = size * (leak * cosine + omega * sine);
      this.phasors[2 * k + 1] = size * (leak * sine - omega * cosine);
    }
  }
}
