/** When a step is short enough: to keep two bounds apart, and for the bias of the exact scheme. */
import type { Segment } from "../../numerics/segment.ts";
import type { Transition } from "../../numerics/transition.ts";
import { noiseScaleAt, type Step } from "./schemes.ts";

/** Bounds on the two ways in which the exact scheme errs. */
export interface StepTolerance {
  /** Its threshold bulges within a step; this bounds the bulge over the deviation of free paths. */
  bulge: number;
  /** Its density ripples within a step; this bounds the relative size of the ripple. */
  ripple: number;
}

/** Where the paths are at one time, had they ignored the bounds. */
export interface FreePaths {
  time: number;
  /** Their mean distance from the threshold. */
  mean: number;
  /** The same from the lower bound; Infinity without one. */
  lowerMean: number;
  /** The distance between the bounds; Infinity with one. */
  width: number;
  /** The variance that the noise has given them. */
  variance: number;
  /** What the leak has made of half the width of the start. */
  halfStart: number;
}

/** A step that is tried, `elapsed` into a smooth stretch of the problem. */
export interface Trial {
  step: Step;
  elapsed: number;
  before: FreePaths;
  after: FreePaths;
}

/** A free path strays this many deviations from its mean with probability 1e-19. */
const OUT_OF_REACH = 9;
/**
 * In spreads of a step. Between bounds this far apart, the smaller of the two P_out is under e^(−7²/2),
 * which is 2e-11 and below what the kernel resolves. So only the larger has to be tested.
 */
const SEPARATION = 7;
const PROBES = 4;

/** How far from their mean free paths get. */
export function reachOf({ variance, halfStart }: FreePaths): number {
  return OUT_OF_REACH * Math.sqrt(variance) + halfStart;
}

/** Whether no path can touch both bounds in the step, by its noise or by its drift. */
export function keepsBoundsApart({ step, before, after }: Trial): boolean {
  const { relaxation, shift, lowerShift, spread } = step;
  const room = Math.min(
    before.width * (1 - relaxation),
    after.width - Math.max(0, shift, lowerShift),
  );
  return room >= SEPARATION * spread;
}

/** The exact scheme treats b as a multiple of D·e^(leak·t). Returns how far b departs from that in a step. */
function driftError(transition: Transition, headroom: Segment, { step, elapsed }: Trial): number {
  const gap = step.length / PROBES;
  let [previous, previousScale] = [headroom.value(elapsed), noiseScaleAt(transition, elapsed)];
  let largest = 0;
  for (let i = 1; i <= PROBES; i++) {
    const value = headroom.value(elapsed + i * gap);
    const scale = noiseScaleAt(transition, elapsed + i * gap);
    const growth = headroom.leak * gap + 2 * (scale - previousScale) / (scale + previousScale);
    largest = Math.max(largest, Math.abs(value - previous - growth * (value + previous) / 2));
    [previous, previousScale] = [value, scale];
  }
  return largest * PROBES / 2;
}

/** It times a crossing as if D were an exponential. Returns how far ln D departs from that in a step. */
function noiseError(transition: Transition, { step, elapsed }: Trial): number {
  if (!transition.noiseScale) return 0;
  const first = noiseScaleAt(transition, elapsed);
  let largest = 0;
  for (let i = 1; i < PROBES; i++) {
    const growth = noiseScaleAt(transition, elapsed + step.length * i / PROBES) / first;
    largest = Math.max(largest, Math.abs(Math.log(growth / step.noiseGrowth ** (i / PROBES))));
  }
  return largest;
}

/**
 * The relative change of the density when the headroom `b` changes by 1 for a short `duration`.
 * Diffusion limits it, unless paths are swept across faster than they diffuse.
 */
export function densitySensitivity(noise: number, b: number, duration: number): number {
  return 1 / Math.max(2 * Math.sqrt(noise / duration), -b);
}

function isAccurateAt(
  bound: "mean" | "lowerMean",
  transition: Transition,
  trial: Trial,
  tolerance: StepTolerance,
): boolean {
  const { step: { length }, elapsed, before, after } = trial;
  const headroom = bound === "mean" ? transition.upper : transition.lower!;
  const drift = driftError(transition, headroom, trial);
  const bulge = drift * length / 4;
  const [least, most] = [
    Math.min(before[bound], after[bound]),
    Math.max(before[bound], after[bound]),
  ];
  // Away from the bound the scheme is exact at any step.
  const reach = Math.max(reachOf(before), reachOf(after)) + 2 * bulge;
  if (least > reach || most < -reach) return true;
  // The distance over which the paths near the bound thin out. Well within a spread start it is long.
  const depth = Math.max(0, after.halfStart - Math.max(most, -least));
  const deviation = Math.min(Math.sqrt(after.variance) + depth, after.width / 2);
  const middle = elapsed + length / 2;
  // The second term holds once the noise has faded or the paths have run away: few cross by then.
  const sensitivity = Math.min(
    densitySensitivity(transition.noise(middle), headroom.value(middle), length),
    after.time / deviation,
  );
  return bulge <= tolerance.bulge * deviation &&
    drift * sensitivity + noiseError(transition, trial) <= tolerance.ripple;
}

/** Whether the bias of a step of the exact scheme is within the tolerance at each bound. */
export function isAccurate(
  transition: Transition,
  trial: Trial,
  tolerance: StepTolerance,
): boolean {
  return isAccurateAt("mean", transition, trial, tolerance) &&
    (!transition.lower || isAccurateAt("lowerMean", transition, trial, tolerance));
}
