import { escapeRate } from "../equations/passage_density.ts";
import { densityPeak } from "../model/grid.ts";
import { decayOver } from "../numerics/fast_math.ts";
import { Refinement } from "../numerics/refinement.ts";
import { DEFAULT_TOLERANCE, type Job, type Outcome } from "./define_solver.ts";
import type { Trace } from "./recorder.ts";

/**
 * A rate is given only where two passes agree on it this well, relative to it or to g's peak, or to
 * ten times the tolerance. That is a tenth of what is promised, since two errors can nearly cancel.
 */
const RATE_AGREEMENT = 1e-6;
/** However small it is beside the peak, a rate is given only if the passes share its first digits. */
const LEAST_DIGITS = 1e-2;
/** Passes that differ this much in P no longer describe the same survivors. */
const SURVIVAL_AGREEMENT = 0.05;
/** Below this P, a rate that is lost is lost to the error of P, and later agreement is chance. */
const DEEP_TAIL = 1e-2;

/** e^x. `Math.exp` is slow where it underflows, which on a long grid is nearly everywhere. */
function scaleOf(logScale: number): number {
  return logScale <= 0 ? decayOver(-logScale) : 1 / decayOver(logScale);
}

/** The largest difference between two passes, in the measure of the tolerance. */
function difference(coarse: Trace, fine: Trace, tMax: number): { size: number; peak: number } {
  let density = 0;
  let survival = 0;
  let largest = 0;
  for (let i = 0; i < fine.density.length; i++) {
    const coarseScale = scaleOf(coarse.logScale[i]);
    const fineScale = scaleOf(fine.logScale[i]);
    const value = fine.density[i] * fineScale;
    largest = Math.max(largest, value);
    density = Math.max(density, Math.abs(value - coarse.density[i] * coarseScale));
    if (fine.lowerDensity) {
      const lower = fine.lowerDensity[i] * fineScale;
      largest = Math.max(largest, lower);
      density = Math.max(density, Math.abs(lower - coarse.lowerDensity![i] * coarseScale));
    }
    survival = Math.max(
      survival,
      Math.abs(fine.survival[i] * fineScale - coarse.survival[i] * coarseScale),
    );
  }
  const peak = densityPeak([largest], fine.escaped, tMax);
  const size = Math.max(density === 0 ? 0 : density / peak, survival);
  return { size: size >= 0 ? size : Infinity, peak };
}

/**
 * The error that rounding leaves in both passes alike. The headroom is known to a few ulps of its
 * terms and phases, and g responds to it as exp(−b²/2D) does.
 */
function sharedRounding({ reduced, grid }: Job, trace: Trace, peak: number): number {
  if (!(peak > 0)) return Number.EPSILON;
  const { offset, slope, tones, tables, fit } = reduced.headroom.parts;
  const spent = trace.survival.findIndex((p, i) => p * scaleOf(trace.logScale[i]) < DEEP_TAIL);
  const lifetime = spent < 0 ? grid.tMax : Math.min(grid.t[spent], 10 / peak + grid.step);
  let size = Math.abs(offset) + Math.abs(slope) * lifetime;
  for (const { amplitude, omega, phase } of tones) {
    size += Math.abs(amplitude) * (1 + (omega * lifetime + Math.abs(phase)) / Math.hypot(1, omega));
  }
  for (const { table } of tables) {
    const reach = table.value.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    size += reach * (table.period === undefined ? 1 : 1 + lifetime);
  }
  // A fitted function is right to about 100 ulps, not to one.
  if (fit) size += 100 * fit.series.reduce((most, [x]) => Math.max(most, Math.abs(x)), size);
  const depth = 1 + Math.sqrt(2 * Math.max(0, -Math.log(peak * Math.min(1, grid.tMax))));
  const underflow = 1e-312 / peak;
  return Number.EPSILON * depth * (2 * depth + size / Math.sqrt(reduced.noise)) + underflow;
}

/** g/P where the passes agree on it, and NaN elsewhere. */
function trustedRate(coarse: Trace, fine: Trace, peak: number, agreement: number): Float64Array {
  const rate = new Float64Array(fine.density.length).fill(NaN);
  for (let i = 0; i < rate.length; i++) {
    const value = escapeRate(fine.density[i], fine.survival[i]);
    const ratio = coarse.survival[i] / fine.survival[i] *
      scaleOf(coarse.logScale[i] - fine.logScale[i]);
    const gap = Math.abs(value - escapeRate(coarse.density[i], coarse.survival[i]));
    if (
      fine.survival[i] > 0 && Math.abs(ratio - 1) <= SURVIVAL_AGREEMENT &&
      gap <= agreement * Math.max(value, peak)
    ) {
      // In a trough, g can be a sum that cancels to rounding. On a log axis that would mislead.
      // A pass gives 0 for what it does not resolve, which is no disagreement.
      const isUnopposed = value >= 0 && (value === 0 || coarse.density[i] === 0);
      if (isUnopposed || gap <= LEAST_DIGITS * value) rate[i] = value;
    } else if (!(fine.survival[i] * scaleOf(fine.logScale[i]) > DEEP_TAIL)) break;
  }
  return rate;
}

/** Applies the scale in place: a second copy of a long grid would double the memory. */
function unscaled(
  { density, lowerDensity, survival, logScale }: Trace,
): Pick<Outcome, "density" | "lowerDensity" | "survival"> {
  for (let i = 0; i < density.length; i++) {
    if (logScale[i] === 0) continue;
    const scale = scaleOf(logScale[i]);
    density[i] *= scale;
    survival[i] *= scale;
    if (lowerDensity) lowerDensity[i] *= scale;
  }
  return { density, survival, ...lowerDensity && { lowerDensity } };
}

/**
 * Refines until two passes agree to the tolerance, or as well as rounding lets them, or one fails.
 * The error estimate is their difference plus the rounding level, of which `rounding` is the
 * method's own part.
 */
export function refine(job: Job, passes: Iterable<() => Trace>, rounding: number): Outcome {
  const tol = job.options.tol ?? DEFAULT_TOLERANCE;
  const warnings: string[] = [];
  let last: Trace | undefined;
  function* completed(): Generator<Trace> {
    for (const pass of passes) {
      last = pass();
      if (last.failure !== undefined) return warnings.push(last.failure);
      yield last;
    }
  }
  const best = new Refinement(completed()).until((coarse, fine) => {
    const { size: gap, peak } = difference(coarse, fine, job.grid.tMax);
    const floor = rounding + sharedRounding(job, fine, peak);
    return { coarse, fine, peak, floor, size: Math.max(gap, fine.leastError ?? 0) };
  }, ({ size, floor }) => size + floor <= tol || (floor > tol && size <= 10 * floor));
  if (!last) throw new Error("refine needs at least one pass");
  if (!best) {
    const rate = new Float64Array(last.density.length).fill(NaN);
    return { ...unscaled(last), rate, errorEstimate: Infinity, warnings };
  }
  const rate = trustedRate(best.coarse, best.fine, best.peak, Math.max(RATE_AGREEMENT, 10 * tol));
  const firstUnknown = rate.findIndex(Number.isNaN);
  if (firstUnknown >= 0) {
    warnings.push(
      `no rate is given where g/P is not known well enough, first at t = ${
        job.grid.t[firstUnknown]
      }`,
    );
  }
  return { ...unscaled(best.fine), rate, errorEstimate: best.size + best.floor, warnings };
}
