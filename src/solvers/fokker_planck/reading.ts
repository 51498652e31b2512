/** g and P at one time, from the patches that cover it. Neither is derived from the other. */
import { legendreSum } from "../../numerics/legendre.ts";
import type { DensityName } from "../panel.ts";
import { type ByCurve, type Scaled, timesExp } from "../trace.ts";
import { addScaled, freeDensity, type FreeLaw, freeMass, type Side } from "./free_law.ts";
import type { Pass } from "./pass.ts";
import { endOf, freshError, type Patch } from "./patch.ts";
import type { StepError } from "./step_error.ts";
import type { StepSolution } from "./step_solution.ts";

/** Without logarithms, a g is given once the error of taking up its bound is under this part of it. */
const FRESH_ERROR = 1e-4;

/** With them, it is given while its rounding is under this part of it, so that the rate can be seen to repeat. */
const LOG_ROUNDING = 1e-5;

/** The noise that a projection may leave in a slope is a bound, of which about this part shows in g. */
const NOISE_SHARE = 0.03;

/** A step that has been accepted. */
export interface Step {
  solution: StepSolution;
  /** What rounding may have left in it, if logarithms are wanted. */
  shadow?: StepSolution;
  error: StepError;
  /** The relative error allowed in writing it as panels. */
  tolerance: number;
  /** Up to this time it is too close to a break to be read on its own. */
  bridgeEnd: number;
}

/** The value of a curve. It is unresolved if under `doubt`, which has the same scale. */
export interface Value extends Scaled {
  doubt: number;
  /** What the rounding of this step leaves in it, and that of all steps before. */
  rounding: number;
  inherited: number;
  /** It needs only absolute accuracy if it is under this. */
  smallest: number;
}

/** A density is absent while its bound is out of reach. */
export type Reading = Partial<ByCurve<Value>> & { survival: Value };

function curveAt({ isMirrored }: Patch, side: Side): DensityName {
  return isMirrored === (side === 1) ? "density" : "lowerDensity";
}

/** The curves `lag` after `start`. Several steps are on patches that do not overlap, one to a bound. */
export function read(steps: readonly Step[], start: number, lag: number, pass: Pass): Reading {
  const reading: Partial<Reading> = {};
  let mass: Scaled = { value: 0, logScale: 0 };
  let inherited = 0;
  let free: FreeLaw | undefined;
  const freeExtents = [Infinity, Infinity];
  for (const { solution, shadow, error } of steps) {
    const { coordinates, coordinates: { patch } } = solution;
    const elapsed = start - patch.law.t + lag;
    const theta = coordinates.thetaAt(elapsed);
    const domain = coordinates.domainAt(elapsed);
    for (const { side, smallest, rounding } of error.fluxes) {
      const unit = solution.unitFlux(side, theta, domain);
      const slope = legendreSum(solution.slopes[side], theta);
      const fresh = freshError(patch.ends[side], domain.law, side) /
        (pass.isRelative ? pass.accuracy : FRESH_ERROR);
      reading[curveAt(patch, side)] = {
        value: unit.value * slope,
        logScale: unit.logScale,
        doubt: unit.value *
          (Math.abs(slope) * fresh + pass.accuracy * smallest +
            (pass.isRelative ? rounding / LOG_ROUNDING : rounding)),
        rounding: unit.value * rounding,
        inherited: shadow ? unit.value * Math.abs(legendreSum(shadow.slopes[side], theta)) : 0,
        smallest: unit.value * smallest,
      };
    }
    mass = addScaled(mass, solution.massAt(theta, domain));
    if (patch.shape === "whole") {
      // It is the only patch, so the scales are the same.
      if (shadow) inherited = Math.abs(shadow.massAt(theta, domain).value);
      continue;
    }
    free = domain.law;
    freeExtents[Number(patch.isMirrored)] = -endOf(domain, 1);
  }
  if (free) mass = addScaled(mass, freeMass(free, freeExtents[0], freeExtents[1]));
  const rounding = Math.abs(mass.value) * steps[0].error.rounding;
  const { value, logScale } = mass;
  reading.survival = { value, logScale, doubt: rounding, rounding, inherited, smallest: 0 };
  return reading as Reading;
}

/**
 * Far from a box, a wide weight leaves g near or under the rounding of q, and passes agree on false digits
 * or a false 0. This is that rounding at the end of `step`. A g that is lost in it is also bounded by the
 * flux that the free density could feed.
 */
export function hiddenFlux(
  { solution: { coordinates }, error }: Step,
  reading: Reading,
  pass: Pass,
): number {
  const { patch, domains, end } = coordinates;
  if (patch.law.spread === 0 || patch.shape === "layer" || patch.shape === "fringe") return 0;
  const domain = domains[domains.length - 1];
  let hidden = 0;
  for (const { side, rounding: slopeRounding } of error.fluxes) {
    const curve = curveAt(patch, side);
    const { value, logScale, doubt, rounding } = reading[curve]!;
    if (pass.sumsLower && curve === "lowerDensity") continue;
    if (value > doubt) {
      const share = 1 - (1 - NOISE_SHARE) * patch.slopeNoise / slopeRounding;
      const { t, spread, variance } = patch.law;
      const isRead = pass.isContinuous || pass.outputTimes.waitAfter(t) <= end - t;
      if (isRead && spread ** 2 > variance) {
        hidden = Math.max(hidden, timesExp(share * rounding, logScale));
      }
      continue;
    }
    const steepness = Math.max(
      coordinates.steepnessAt(side, end - patch.law.t, domain),
      1 / Math.sqrt(domain.law.variance),
    );
    const free = freeDensity(domain.law, endOf(domain, side));
    const fed = domain.noise * steepness * timesExp(free.value, free.logScale);
    hidden = Math.max(
      hidden,
      Math.min(fed, timesExp(Math.abs(value) + rounding, logScale)),
    );
  }
  return hidden;
}
