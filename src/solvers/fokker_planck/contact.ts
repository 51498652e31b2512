/**
 * Takes up a bound when it comes near, and lets go of it when it is out of reach. An end that has let
 * go still absorbs, and g is then not resolved.
 */
import { nextApproach } from "./approach.ts";
import type { StepCoordinates } from "./coordinates.ts";
import { boundOn, depthOf, lawAt, type Side } from "./free_law.ts";
import type { Pass } from "./pass.ts";
import type { End, Patch } from "./patch.ts";

/**
 * An end may let go `margin` deviations beyond the depth of contact. Stopping and starting is costly, so
 * it does so only if that saves `steps`, or at `urgentDepth` times the depth of contact.
 */
const RELEASE = { margin: 4, steps: 10, urgentDepth: 2 };
/** The search for a contact ends this close to it, relative to its gap. */
const SEARCH_SLACK = 1e-9;

/** No end stays on a bound that is deeper than this for more than a step. */
export function deepestContact({ contactDepth }: Pass): number {
  return RELEASE.urgentDepth * contactDepth;
}

export function withEnd(patch: Patch, side: Side, end: End): Patch {
  return { ...patch, ends: side === 0 ? [end, patch.ends[1]] : [patch.ends[0], end] };
}

function approachTime(pass: Pass, { problem, law }: Patch, side: Side, depth: number): number {
  return nextApproach(problem, law, { side, depth }, pass.tMax, pass.work)?.t ?? Infinity;
}

/** An end that keeps `reach` deviations beyond `anchor` until its bound comes. */
export function looseEnd(pass: Pass, patch: Patch, side: Side, reach: number, anchor: number): End {
  return { isOnBound: false, reach, anchor, contact: approachTime(pass, patch, side, reach) };
}

/** The end on `side` after letting go, if that is worth while with steps of this `length`. */
export function released(pass: Pass, patch: Patch, side: Side, length: number): End | undefined {
  const { law, ends: { [side]: { anchor } } } = patch;
  const reach = (law.gaps[side] - anchor) / Math.sqrt(law.variance);
  if (!(reach > pass.contactDepth + RELEASE.margin)) return;
  const steps = reach > deepestContact(pass) ? 1 : RELEASE.steps;
  const back = approachTime(pass, patch, side, depthOf(law, side));
  if (back > law.t + steps * length) return looseEnd(pass, patch, side, reach, anchor);
}

/** The time in a step at which the bound on `side` reaches a loose end; undefined if it is clear at the last. */
export function crossingTime(coordinates: StepCoordinates, side: Side): number | undefined {
  const { patch: { problem, law: first, ends, shape }, end } = coordinates;
  if (ends[side].isOnBound || !boundOn(problem, side) || (side === 1 && shape !== "whole")) return;
  const isReached = (t: number, slack: number): boolean => {
    const law = lawAt(problem, first, t);
    const extent = coordinates.extentAt(side, t - first.t, law);
    return law.gaps[side] <= extent + slack * Math.abs(extent);
  };
  if (!isReached(end, end === ends[side].contact ? SEARCH_SLACK : 0)) return;
  if (!isReached(end, -SEARCH_SLACK)) return end;
  let [low, high] = [first.t, end];
  for (let t = (low + high) / 2; low < t && t < high; t = (low + high) / 2) {
    if (isReached(t, 0)) high = t;
    else low = t;
  }
  return high;
}
