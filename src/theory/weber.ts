/**
 * The frozen modes in their symmetric form. At the distance y from the threshold, in units of √D,
 * χ'' = ((y − β)²/4 − ν − ½)·χ with χ(0) = 0: Weber's equation. The height β may be negative.
 */
import { lowestMode } from "./frozen_rate.ts";

/** One eigenfunction, scaled so that ∫χ² dy = 1 and χ'(0) > 0. */
export interface WeberMode {
  /** ν = −λ. */
  rate: number;
  /** χ'(0). Its square is −dν/dβ. */
  edgeSlope: number;
  /** χ(y)·e^logFactor, which can be finite where χ underflows. */
  scaledValue(y: number, logFactor: number): number;
}

/** χ'' = (x²/4 + tilt·x − energy)·χ, with x measured from the lowest point of the allowed region. */
interface Equation {
  tilt: number;
  energy: number;
}

/** A solution at one point, times e^(−logScale). */
interface Shot {
  value: number;
  slope: number;
  logScale: number;
  /** ∫χ² along the way. */
  weight: number;
  /** Zeros passed. */
  zeros: number;
}

/** A step turns the phase by less than π, so it cannot hide a zero. */
const STEP_PHASE = 1.2;
/** Enough for rounding over such a step. */
const TAYLOR_TERMS = 30;
/** Newton's method squares a relative change of this size to nothing in the next step. */
const NEWTON_TOLERANCE = 1e-14;
const MAX_NEWTON_STEPS = 100;

/** Integrates by Taylor series, along with the derivative u in the energy, which yields ∫χ². */
function shoot({ tilt, energy }: Equation, from: number, to: number, start: number[]): Shot {
  let [value, slope] = start;
  let [u, uSlope, logScale, zeros] = [0, 0, 0, 0];
  for (let x = from; x !== to;) {
    const [level, gradient] = [x * (x / 4 + tilt) - energy, x / 2 + tilt];
    const reach = STEP_PHASE / Math.max(Math.sqrt(Math.abs(level) + 1), Math.cbrt(gradient));
    const next = Math.abs(to - x) <= reach ? to : x + Math.sign(to - x) * reach;
    const h = next - x;
    const [q0, q1, q2] = [level * h * h, gradient * h * h * h, h * h * h * h / 4];
    let a0 = 0, a1 = 0, a2 = value, a3 = slope * h, sum = a2 + a3, rise = a3;
    let b0 = 0, b1 = 0, b2 = u, b3 = uSlope * h, uSum = b2 + b3, uRise = b3;
    for (let n = 2; n < TAYLOR_TERMS; n++) {
      const a = (q0 * a2 + q1 * a1 + q2 * a0) / (n * (n - 1));
      const b = (q0 * b2 + q1 * b1 + q2 * b0 - h * h * a2) / (n * (n - 1));
      a0 = a1, a1 = a2, a2 = a3, a3 = a, sum += a, rise += n * a;
      b0 = b1, b1 = b2, b2 = b3, b3 = b, uSum += b, uRise += n * b;
    }
    if (value !== 0 && sum * value <= 0) zeros++;
    const size = Math.abs(sum) + Math.abs(rise / h);
    [value, slope, u, uSlope] = [sum / size, rise / h / size, uSum / size, uRise / h / size];
    logScale += Math.log(size);
    x = next;
  }
  return { value, slope, logScale, weight: Math.abs(slope * u - value * uSlope), zeros };
}

/** The solution that decays at infinity, begun so far beyond `to` that the other has died by e^(−40). */
function shootInward(equation: Equation, to: number): Shot {
  const { tilt, energy } = equation;
  const turn = Math.max(to, 2 * energy / (tilt + Math.sqrt(tilt * tilt + energy)));
  const far = turn + Math.min(9, Math.cbrt(900 / (turn / 2 + tilt)));
  return shoot(equation, far, to, [1, -Math.sqrt(far * (far / 4 + tilt) - energy)]);
}

/** The energy above `low` at which the phases from both ends add up to `index`·π. */
function findEnergy(tilt: number, wall: number, index: number, low: number): number {
  let high = Infinity;
  let energy = low + 1 + 2 * Math.cbrt(tilt * tilt / index);
  for (let steps = 0; steps < MAX_NEWTON_STEPS; steps++) {
    const equation = { tilt, energy };
    const wavenumber = Math.sqrt(energy);
    let [mismatch, derivative] = [-index * Math.PI, 0];
    const shots = [shoot(equation, wall, 0, [0, 1]), shootInward(equation, 0)];
    shots.forEach(({ value, slope, weight, zeros }, side) => {
      const outward = (side === 0 ? slope : -slope) * (zeros % 2 === 0 ? 1 : -1);
      mismatch += zeros * Math.PI + Math.atan2(wavenumber * Math.abs(value), outward);
      derivative += wavenumber * weight / (energy * value * value + slope * slope);
    });
    const proposed = energy - mismatch / derivative;
    if (Math.abs(proposed - energy) <= NEWTON_TOLERANCE * energy) return proposed;
    if (mismatch > 0) high = energy;
    else low = energy;
    energy = proposed > low && proposed < high ? proposed : (low + high) / 2;
  }
  return energy;
}

function modeAt(equation: Equation, wall: number, rate: number): WeberMode {
  const [inner, outer] = [shoot(equation, wall, 0, [0, 1]), shootInward(equation, 0)];
  const overlap = (a: Shot, b: Shot): number =>
    equation.energy * a.value * b.value + a.slope * b.slope;
  const match = overlap(inner, outer) / overlap(outer, outer);
  const norm = Math.sqrt(inner.weight + match * match * outer.weight);
  return {
    rate,
    edgeSlope: Math.exp(-inner.logScale) / norm,
    scaledValue(y: number, logFactor: number): number {
      // Each side is integrated the way that it grows, which keeps its relative accuracy.
      if (y + wall <= 0) {
        const { value, logScale } = shoot(equation, wall, y + wall, [0, 1]);
        return value / norm * Math.exp(logFactor + logScale - inner.logScale);
      }
      const here = shootInward(equation, y + wall);
      const centre = shoot(equation, y + wall, 0, [here.value, here.slope]);
      const factor = overlap(inner, centre) / overlap(centre, centre) / norm;
      return here.value * factor * Math.exp(logFactor - centre.logScale);
    },
  };
}

/** The `count` lowest modes at a height β. The work grows as β² for positive β. */
export function weberModes(height: number, count: number): WeberMode[] {
  const [tilt, wall] = [Math.max(-height, 0) / 2, -Math.max(height, 0)];
  const modes: WeberMode[] = [];
  for (let index = 1, energy = 0; index <= count; index++) {
    energy = findEnergy(tilt, wall, index, energy);
    // Shooting finds ν + ½, which has no digits of a tiny ν.
    const rate = index === 1 && height >= 0 ? decayRateAt(height) : energy - 0.5 + tilt * tilt;
    modes.push(modeAt({ tilt, energy }, wall, rate));
  }
  return modes;
}

/** The lowest ν at any height, also with the minimum beyond the threshold. */
export function decayRateAt(height: number): number {
  if (height >= 0) return lowestMode(height * height / 2).rate;
  return findEnergy(-height / 2, 0, 1, 0) - 0.5 + height * height / 4;
}
