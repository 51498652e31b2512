/**
 * The lowest mode of a frozen barrier. With the height β = √(2ΔU/D), its rate ν is the smallest root
 * of D_ν(−β), or equally of 1 − ν − ν·S(ν, β), where S is a power series in β with positive terms.
 */
import { requireNumber } from "../model/validate.ts";
import { erfRate } from "../equations/erf_rate.ts";

/** The exact rate of a frozen barrier, and how it answers to a slow change of the height β. */
interface LowestMode {
  rate: number;
  /** Finite also where the rate underflows. */
  logRate: number;
  /** d(ln rate)/dβ, which is negative. */
  logSlope: number;
  /** To first order in dβ/dt, the true rate is the frozen rate of this much earlier. */
  delay: number;
}

/** A function of ν with its first two derivatives. */
type Jet = [value: number, first: number, second: number];

/** From here on the large-barrier series, whose error is about e^(−B), is exact to rounding. */
const ASYMPTOTIC_BARRIER = 40;
const NEGLIGIBLE_TERM = 1e-17;
/** A Newton step this small is rounding, and the erf rate is at most five steps from it. */
const NEWTON_TOLERANCE = 1e-14;
const MAX_NEWTON_STEPS = 8;

/** ln Γ(a + ½) − ln Γ(a) − ½ ln a has these coefficients of 1/a, 1/a³, … */
const STIRLING_TERMS = [-1 / 8, 1 / 192, -1 / 640, 17 / 14336, -31 / 18432, 691 / 180224];
/** Shifting a by this much makes those terms exact to rounding. */
const STIRLING_SHIFT = 12;

/** Γ(a + ½)/Γ(a) at a = 1 − ν/2. */
function gammaRatio(nu: number): Jet {
  let a = 1 - nu / 2;
  let [factor, log, first, second] = [1, 0, 0, 0];
  for (let k = 0; k < STIRLING_SHIFT; k++, a++) {
    factor *= a / (a + 0.5);
    first += 1 / a - 1 / (a + 0.5);
    second += 1 / ((a + 0.5) * (a + 0.5)) - 1 / (a * a);
  }
  for (let k = 0, power = 1 / a; k < STIRLING_TERMS.length; k++, power /= a * a) {
    const term = STIRLING_TERMS[k] * power;
    log += term;
    first -= (2 * k + 1) * term / a;
    second += (2 * k + 1) * (2 * k + 2) * term / (a * a);
  }
  first += 0.5 / a;
  second -= 0.5 / (a * a);
  const value = factor * Math.sqrt(a) * Math.exp(log);
  return [value, -value * first / 2, value * (first * first + second) / 4];
}

/** S/β with its derivatives in ν, and ∂S/∂β with its first. */
function series(nu: number, height: number): { sum: Jet; slope: number; slopeFirst: number } {
  const [ratio, ratioFirst, ratioSecond] = gammaRatio(nu);
  const sum: Jet = [0, 0, 0];
  let slope = 0;
  let slopeFirst = 0;
  for (let power = 1; power <= 2; power++) {
    let term = power === 1 ? Math.SQRT2 * ratio : (1 - nu) * height / 2;
    let first = power === 1 ? Math.SQRT2 * ratioFirst : -height / 2;
    let second = power === 1 ? Math.SQRT2 * ratioSecond : 0;
    for (let m = power; term + Math.abs(first) > NEGLIGIBLE_TERM * sum[0]; m += 2) {
      sum[0] += term;
      sum[1] += first;
      sum[2] += second;
      slope += m * term;
      slopeFirst += m * first;
      const factor = height * height / ((m + 1) * (m + 2));
      second = factor * ((m - nu) * second - 2 * first);
      first = factor * ((m - nu) * first - term);
      term *= factor * (m - nu);
    }
  }
  return { sum, slope, slopeFirst };
}

function lowBarrierMode(barrier: number): LowestMode {
  const height = Math.sqrt(2 * barrier);
  for (let rate = erfRate(barrier), steps = 1;; steps++) {
    const { sum: [sum, first, second], slope, slopeFirst } = series(rate, height);
    const derivative = 1 + height * (sum + rate * first);
    const change = (1 - rate - rate * height * sum) / derivative;
    rate += change;
    if (Math.abs(change) <= NEWTON_TOLERANCE * rate || steps === MAX_NEWTON_STEPS) {
      const delay = 1 + slopeFirst / slope - height * (first + rate * second / 2) / derivative;
      return { rate, logRate: Math.log(rate), logSlope: -slope / derivative, delay };
    }
  }
}

/** Here S ∝ e^B·β^(−1−ν)·Σ (1 + ν)(2 + ν)…(2n + ν) / (n!·(4B)^n), taken at ν = 0. */
function highBarrierMode(barrier: number): LowestMode {
  let [sum, first, slope, slopeFirst, harmonic] = [0, 0, 0, 0, 0];
  for (let n = 0, term = 1; term > NEGLIGIBLE_TERM; n++) {
    sum += term;
    first += term * harmonic;
    slope += term * (1 - (n + 0.5) / barrier);
    slopeFirst += term * (harmonic * (1 - (n + 0.5) / barrier) - 0.5 / barrier);
    harmonic += 1 / (2 * n + 1) + 1 / (2 * n + 2);
    term *= (n + 0.5) / barrier;
  }
  const prefactor = Math.sqrt(barrier / Math.PI) / sum;
  return {
    rate: prefactor * Math.exp(-barrier),
    logRate: Math.log(prefactor) - barrier,
    logSlope: -Math.sqrt(2 * barrier) * slope / sum,
    delay: 1 + slopeFirst / slope - first / sum,
  };
}

/** The lowest mode at a barrier ΔU/D ≥ 0. */
export function lowestMode(barrier: number): LowestMode {
  return barrier < ASYMPTOTIC_BARRIER ? lowBarrierMode(barrier) : highBarrierMode(barrier);
}

/**
 * The exact escape rate −λ₁ over a constant barrier B = ΔU/D ≥ 0: the smallest ν at which the
 * parabolic cylinder function D_ν(−√(2B)) vanishes.
 *
 * It is accurate to 1e-13 relative until it underflows: gradually from B = 711, and to 0 at B = 748.
 *
 * @example The rate is 1 without a barrier, and falls steeply with it
 * ```ts
 * import assert from "node:assert/strict";
 * import { frozenRate } from "../../mod.ts";
 *
 * assert.ok(Math.abs(frozenRate(0) - 1) < 1e-13);
 * assert.equal(frozenRate(8).toExponential(3), "4.957e-4");
 * ```
 *
 * @throws {InputError} if the barrier is negative or not finite.
 */
export function frozenRate(barrier: number): number {
  return lowestMode(requireNumber("barrier", barrier, { min: 0 })).rate;
}
