/**
 * Keeps q level in the tails. Once few paths are left they are no longer where the free ones are, and
 * q would span many orders of magnitude, of which the small end drowns in rounding.
 */
import type { Step } from "./reading.ts";
import { dot } from "../../numerics/vectors.ts";
import { legendreSum } from "../../numerics/legendre.ts";
import type { Pass } from "./pass.ts";
import { type End, endOf, type Patch, weightExponent, weightOf } from "./patch.ts";
import type { StepSolution } from "./step_solution.ts";

/** A decay is taken out of q if a step would otherwise see it fall by more than e to this power. */
const LEAST_LOSS = 0.5;
/** The weight is moved if that gains this factor. */
const LEAST_GAIN = 20;
/** The tilts that are tried, as the factor's exponent from the middle of the domain to an end. */
const TILTS = [1, -1, 2, -2, 3, -3, 4, -4, 6, -6, 8, -8];
/** The bulk comes first: a flux may be this much more uneven, and is given up under this part of q. */
const FLUX_DISCOUNT = 10;
const FAINTEST_LIFTED = 1e-6;
/** A larger tilt must be this much better than a smaller one. */
const PREFERENCE = 1.5;

/** Between two bounds, a negative leak may widen the weight to this many times its natural width. */
const WIDEST_WEIGHT = 10;

/**
 * The patch with the free law begun afresh between the bounds, if a negative leak has blown it up.
 * The weight keeps its slope in the middle.
 */
export function restarted(patch: Patch): Patch | undefined {
  const { problem, law, ends, layerWidth: width } = patch;
  const { centre, variance } = weightOf("whole", law, patch.shift);
  const isEnclosed = problem.leak < 0 && ends.every(({ isOnBound }) => isOnBound);
  const natural = Math.max(width ** 2, problem.noise / -problem.leak);
  if (!isEnclosed || variance < WIDEST_WEIGHT ** 2 * natural) return;
  const end: End = { isOnBound: true, reach: 0, anchor: 0, contact: Infinity };
  return {
    ...patch,
    law: { t: law.t, gaps: [width / 2, width / 2], variance: width ** 2, spread: 0 },
    ends: [end, end],
    shift: (centre + law.gaps[0] - width / 2) / variance * width ** 2,
  };
}

/** The decay to take out of the step after this one: that of the modes at its end. */
export function nextDecay({ coordinates, evolution: { series, last } }: StepSolution): number {
  const { domains, patch, rootStep, end } = coordinates;
  const { noise, halfWidth } = domains[domains.length - 1];
  const diffusion = 2 * rootStep * Math.sqrt(end - patch.origin) * noise / halfWidth ** 2;
  const growth = series.reduce((sum, row, k) => sum + k * (k + 1) * dot(row, last), 0);
  const decay = patch.decay - growth / dot(last, last) / diffusion;
  return decay * diffusion > LEAST_LOSS ? decay : 0;
}

/** How far to move the weight's centre after `step`; 0 if q is level enough. */
export function levellingShift({ solution: step, error }: Step, { isRelative }: Pass): number {
  const { coordinates: { domains, patch }, rule: { nodes, weights } } = step;
  const domain = domains[domains.length - 1];
  const { halfWidth, weight, law } = domain;
  // Beside a box, q is small by nature.
  if (law.spread ** 2 > law.variance) return 0;
  if (!isRelative && error.rounding < LEAST_GAIN * Number.EPSILON) return 0;
  const values = step.lastValues();
  const exponents = nodes.map((x) => weightExponent(weight, endOf(domain, 0) + 2 * halfWidth * x));
  const highest = Math.max(...exponents);
  const masses = exponents.map((exponent, i) => weights[i] * Math.exp(exponent - highest));
  const perDeviation = Math.min(1, Math.sqrt(law.variance) / halfWidth);
  const slopes = step.slopes.map((series, side) =>
    isRelative && patch.ends[side].isOnBound ? legendreSum(series, 1) * perDeviation : Infinity
  );

  const top = values.reduce((most, value) => Math.max(most, value), 0);
  const isWorthLifting = slopes.map((slope) => slope > FAINTEST_LIFTED * top);

  /** The largest value of q·e^(−tilt·y) over the smallest that is read: its mean, or a flux. */
  function unevenness(tilt: number): number {
    let [largest, total] = [0, 0];
    for (let i = 0; i < nodes.length; i++) {
      const factor = Math.exp(tilt * (2 * nodes[i] - 1));
      largest = Math.max(largest, Math.abs(values[i]) / factor);
      total += masses[i] * factor;
    }
    const bulk = largest * total / Math.abs(dot(masses, values));
    const fluxes = [slopes[0] * Math.exp(tilt), slopes[1] / Math.exp(tilt)]
      .map((slope) => largest / Math.abs(slope))
      .filter((size, side) => size > 0 && isWorthLifting[side]);
    return Math.max(bulk, ...fluxes.map((size) => size / FLUX_DISCOUNT));
  }

  const present = unevenness(0);
  if (!(present > LEAST_GAIN)) return 0;
  let [best, least] = [0, present];
  for (const tilt of TILTS) {
    const size = unevenness(tilt);
    if (size * PREFERENCE < least) [best, least] = [tilt, size];
  }
  return present > LEAST_GAIN * least ? best * weight.variance / halfWidth : 0;
}
