/** Puts a density on a patch: at the start, and whenever the interval, its ends or its weight change. */
import { Transition } from "../../numerics/transition.ts";
import { chebyshevSeries, chebyshevSum, leadingTerms } from "./chebyshev.ts";
import { toModes } from "./collocation.ts";
import { StepCoordinates } from "./coordinates.ts";
import type { Side } from "./free_law.ts";
import type { Pass } from "./pass.ts";
import { type Domain, endOf, freeRatio, type Patch, weightExponent } from "./patch.ts";
import { MAX_MODES } from "./resolution.ts";
import { hasShadow, withCut } from "./shadow.ts";
import type { Snapshot } from "./step_solution.ts";
import { Stalled } from "./work.ts";

/** The slope at a bound weighs coefficient k by k², so they are kept this far under the accuracy. */
const COEFFICIENT_MARGIN = 1e-4;
const COEFFICIENT_ROUNDING = 2 * Number.EPSILON;

/** What is cut off a series weighs about as much as this many of its last terms. */
const CUT_TERMS = 4;

export const TOO_THIN = `the layer at a bound is too thin for ${MAX_MODES} modes; use volterra`;

/** What is known of the density beside one end of a new patch. */
export type Source =
  /** The density on a patch whose near end is this one. */
  | Snapshot
  /** The bound has just been taken up, and pushes a steady layer before it. */
  | "fresh"
  | undefined;

/** A patch at the instant at which it stands. */
export function instantOf(patch: Patch): StepCoordinates {
  const { problem, law: { t } } = patch;
  return new StepCoordinates(patch, new Transition(problem, t), t, Float64Array.of(0));
}

/** The logarithm of the density per unit of q, at `distance` from the near end. */
function logUnit({ near, weight }: Domain, distance: number): number {
  return Math.log(weight.height) + weightExponent(weight, distance - near);
}

/** The least q beside a bound that matters to g, over the largest q. Beside a box it is far under 1. */
function faintestValue({ shape }: Patch, domain: Domain, { closest }: Pass): number {
  const { law, weight } = domain;
  if (shape === "layer" || law.spread ** 2 <= law.variance) return 1;
  const top = freeRatio(domain, shape === "whole" ? weight.centre : endOf(domain, 1));
  const ratio = freeRatio(domain, -closest * Math.sqrt(law.variance)) / top;
  return ratio < 1 ? ratio : 1;
}

/**
 * Gives `patch` the density of its sources, where they reach, and elsewhere the free one. The sources
 * of the two ends must not overlap.
 */
export function project(pass: Pass, patch: Patch, sources: [Source, Source]): Patch {
  const instant = instantOf(patch);
  const [domain] = instant.domains;
  const width = 2 * domain.halfWidth;
  const deviation = Math.sqrt(domain.law.variance);
  const [first] = sources;
  const logScale = typeof first === "object" && first.isWhole
    ? first.logScale + logUnit(first.domain, 0) - logUnit(domain, 0)
    : 0;
  const steepnesses = sources.map((source, side) =>
    source === "fresh" ? Math.max(1 / deviation, instant.steepnessAt(side as Side, 0, domain)) : 0
  );

  function valueAt(distances: number[], shadow?: Float64Array): number {
    for (let side = 0; side < 2; side++) {
      const source = sources[side];
      if (typeof source !== "object") continue;
      const y = distances[side] / source.domain.halfWidth - 1;
      if (y > 1 + pass.accuracy * COEFFICIENT_MARGIN + 1e-12) continue;
      const exponent = logUnit(source.domain, distances[side]) - logUnit(domain, distances[0]);
      return chebyshevSum(shadow ?? source.coefficients, y) *
        Math.exp(exponent + (source.logScale - logScale));
    }
    return shadow ? 0 : freeRatio(domain, endOf(domain, 0) + distances[0]) * Math.exp(-logScale);
  }

  /** q, or what becomes of the `shadow` of the first source. */
  function sample(fromNear: number, fromFar: number, shadow?: Float64Array): number {
    // An open end needs a flat q. This bends it only where the outflow would at once.
    const bend = deviation / pass.reach;
    const held = patch.isOpen ? bend * Math.exp(-width * fromFar / bend) : 0;
    const distances = [width * fromNear - held, width * fromFar + held];
    return steepnesses.reduce(
      (value, steepness, side) =>
        steepness > 0 ? -value * Math.expm1(-steepness * distances[side]) : value,
      valueAt(distances, shadow),
    );
  }

  const faintest = Math.min(pass.faintestSlope, faintestValue(patch, domain, pass));
  const coefficients = chebyshevSeries(sample, {
    goal: Math.max(COEFFICIENT_MARGIN * pass.accuracy * faintest, COEFFICIENT_ROUNDING),
    roughest: pass.accuracy ** 0.6 / 100,
    mostTerms: MAX_MODES,
  });
  if (!coefficients) throw new Stalled(patch.law.t, TOO_THIN);
  pass.work.spend(4 * coefficients.length ** 2, patch.law.t);
  const cut = CUT_TERMS * Math.max(...coefficients.slice(-2).map(Math.abs));
  const slopeNoise = cut * coefficients.length ** 2;
  const before = typeof first === "object" ? first.shadow : undefined;
  const carried = before &&
    toModes(
      leadingTerms((near, far) => sample(near, far, before), coefficients.length),
      patch.isOpen,
    );
  const modes = toModes(coefficients, patch.isOpen);
  const shadow = hasShadow(patch, pass) ? withCut(carried, modes.length, cut) : undefined;
  return { ...patch, modes, shadow, logScale, slopeNoise, decay: 0 };
}
