/** Where the paper's rate description has no meaning, and where it is not to be trusted. */
import { roundToDigits } from "../model/digits.ts";
import { UnsupportedError } from "../model/errors.ts";
import type { ReducedProblem } from "../numerics/reduce.ts";
import { HEADROOM_ROUNDING, type HeadroomExtremes } from "./headroom_extremes.ts";

/** The paper's limits on ΔU/D and on ω. */
const LOWEST_BARRIER = 4;
const FASTEST_OMEGA = 0.1;
/** Just above |d(ΔU/D)/dt| for the paper's widest swing, from 5 to 10, at ω = 0.1. */
const FASTEST_BARRIER = 0.26;
/** A problem that is on a limit but for rounding counts as within it. */
const LIMIT_SLACK = 1 + 1e-9;

function rounded(value: number): number {
  return roundToDigits(value, 3);
}

/** Refuses a drive that leaves no barrier at some time. */
export function requireBarrier(
  method: string,
  { lowest, lowestAt, highest }: HeadroomExtremes,
): void {
  if (lowest > HEADROOM_ROUNDING * highest) return;
  throw new UnsupportedError(
    `${method} needs the minimum of the potential below the threshold, but it is ` +
      `${lowest < 0 ? `${rounded(-lowest)} above` : "at"} it at t = ${rounded(lowestAt)}; ` +
      "use volterra",
  );
}

function speedWarning(
  { noise, headroom }: ReducedProblem,
  extremes: HeadroomExtremes,
  tMax: number,
): string | undefined {
  const assumed = `the rate formulas assume a slow drive, with omega at most ${FASTEST_OMEGA}`;
  if (headroom.fastestOmega > FASTEST_OMEGA * LIMIT_SLACK) {
    return `omega is ${rounded(headroom.fastestOmega)}; ${assumed}`;
  }
  if (extremes.firstJump !== undefined) {
    return `the barrier jumps at t = ${rounded(extremes.firstJump)}; ${assumed}`;
  }
  const speed = extremes.fastestBarrier / noise;
  if (speed > FASTEST_BARRIER) {
    return `the barrier ΔU/D changes by up to ${rounded(speed)} per membrane time; ` +
      `the rate formulas assume a slow drive, with a change of at most ${FASTEST_BARRIER}`;
  }
  // Steepness over half the swing is the omega of a tone, if there is time to see its swing.
  const { tables, decays, fit } = headroom.parts;
  const seenBy = Math.min(2 * Math.PI / FASTEST_OMEGA, headroom.repetition?.period || Infinity);
  const swing = extremes.highest - extremes.lowest;
  if (!(tables.length + decays.length > 0 || fit) || tMax < seenBy || swing === 0) return;
  const omega = 2 * extremes.steepest / swing;
  if (rounded(omega) > FASTEST_OMEGA) {
    return `the drive changes as fast as a tone with omega ${rounded(omega)}; ${assumed}`;
  }
}

/** One line for each of the paper's assumptions that the problem breaks up to `tMax`. */
export function assumptionWarnings(
  reduced: ReducedProblem,
  extremes: HeadroomExtremes,
  tMax: number,
): string[] {
  const { noise, distance, headroom } = reduced;
  const barrier = extremes.lowest ** 2 / (2 * noise);
  const deviations = Math.abs(distance - headroom.at(0)) / Math.sqrt(noise);
  return [
    barrier * LIMIT_SLACK < LOWEST_BARRIER &&
    `the barrier ΔU/D falls to ${rounded(barrier)}; ` +
      `the rate formulas assume at least ${LOWEST_BARRIER}`,
    speedWarning(reduced, extremes, tMax),
    deviations > 1 &&
    `the start is ${rounded(deviations)} standard deviations from the minimum of the potential; ` +
      "the rate formulas ignore the start and assume that it is at the minimum",
  ].filter((warning) => typeof warning === "string");
}
