/**
 * Follows what rounding leaves in q. Each step adds a few ulps of the largest q everywhere. That is much
 * where q is small, and a bound may later sweep away all paths but those from there. A finer pass does
 * no better, so two can agree by chance.
 *
 * The shadow obeys the equation of q, and gains that much in every step, always with one sign. So nothing
 * in it cancels, and its flux and mass show what rounding may have left in g and P.
 */
import type { Pass } from "./pass.ts";
import type { Patch } from "./patch.ts";
import { StepSolution } from "./step_solution.ts";

/** What a step adds, relative to the modes of q. The true error is then typically a twentieth of the shadow. */
const STEP_ROUNDING = 32 * Number.EPSILON;

/** The modes of a shadow, with the rounding of q added, and as many as q has. */
function withRounding(shadow: Float64Array | undefined, q: Float64Array): Float64Array {
  const modes = new Float64Array(q.length);
  if (shadow) modes.set(shadow.subarray(0, q.length));
  // Even modes of falling size add up to a plateau, with edges as steep as the finest detail of q.
  for (let k = q.length - 1, envelope = 0; k >= 0; k--) {
    envelope = Math.max(envelope, Math.abs(q[k]));
    if (k % 2 === 0) modes[k] += STEP_ROUNDING * envelope;
  }
  return modes;
}

/** Only logarithms need a shadow, and only on the whole patch or a held fringe: elsewhere q is not small. */
export function hasShadow({ shape, isHeld }: Patch, { isRelative }: Pass): boolean {
  return isRelative && (shape === "whole" || isHeld === true);
}

/** The `size` modes of a shadow, with a plateau added for what a projection has `cut` off q. */
export function withCut(shadow: Float64Array | undefined, size: number, cut: number): Float64Array {
  return Float64Array.from(
    { length: size },
    (_, k) => (shadow?.[k] ?? 0) + (k % 2 === 0 ? cut : 0),
  );
}

/** The shadow through the step that the solver of `pass` has just taken. */
export function shadowOf(
  { coordinates, evolution }: StepSolution,
  pass: Pass,
): StepSolution | undefined {
  if (!hasShadow(coordinates.patch, pass)) return;
  const first = withRounding(coordinates.patch.shadow, evolution.last);
  return new StepSolution(coordinates, pass.solver.repeat(evolution, first), pass.reach);
}

/** The Chebyshev series of a shadow at the end of its step, once q has been read off for a new patch. */
export function shadowSeries(shadow: StepSolution, { evolution }: StepSolution): Float64Array {
  const modes = withRounding(shadow.evolution.last, evolution.last);
  return evolution.basis.toChebyshev(modes, 0, new Float64Array(modes.length + 2));
}
