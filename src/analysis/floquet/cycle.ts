import { UnsupportedError } from "../../model/errors.ts";
import { show } from "../../model/validate.ts";
import type { Forcing, Repetition } from "../../numerics/forcing.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { stretchCount, stretches } from "../../numerics/stretches.ts";

/** A smooth part of a cycle. Its functions take the time since `start` and are in units of √D. */
export interface Arc {
  start: number;
  length: number;
  /** β = b/√D. */
  height(elapsed: number): number;
  /** dβ/dt. */
  velocity(elapsed: number): number;
  /** The distance m of the free mean from the threshold, which repeats too: dm/dt = β − m. */
  mean(elapsed: number): number;
}

/** One period of a drive that repeats, on the clock on which the leak is 1. */
export interface DriveCycle {
  /** A time of the cycle is this many times that of the problem. */
  leak: number;
  period: number;
  arcs: Arc[];
  /** The largest angular frequency among its tones. */
  fastestOmega: number;
}

/** More would not fit into the work that one solution is allowed. */
const MAX_ARCS = 5000;

/** When and how the headroom repeats. `purpose` names what needs it to. */
export function requireRepetition(purpose: string, { repetition, parts }: Forcing): Repetition {
  if (repetition) return repetition;
  const remedy = parts.fit
    ? "a function is not known to; give the drive as tones or as a table with a period"
    : parts.slope !== 0
    ? "with a slope it never does; remove the slope, or use solve up to a horizon"
    : "its parts have no common period; give frequencies in a ratio of small whole numbers, " +
      "or use solve up to a horizon";
  throw new UnsupportedError(`${purpose} needs a drive that repeats or settles, and ${remedy}`);
}

/** The first period in which the drive repeats. A constant drive is given a period of 1. */
export function cycleOf(
  { leak, noise, headroom }: ReducedProblem,
  repetition: Repetition,
): DriveCycle {
  const { from } = repetition;
  const period = repetition.period || 1 / leak;
  const count = stretchCount(headroom, from, from + period) - headroom.breakCount(from);
  if (count > MAX_ARCS) {
    throw new UnsupportedError(
      `one period of the drive has about ${show(count)} half cycles and table points; ` +
        `the limit is ${show(MAX_ARCS)}, so thin the table or shorten the common period`,
    );
  }
  const unit = Math.sqrt(noise / leak);
  const parts = [...stretches(headroom, from, from + period)];
  const meansFrom = (first: number): number[] => {
    const means = [first];
    for (const [i, { length, segment }] of parts.entries()) {
      means.push(means[i] * Math.exp(-leak * length) + segment.response(length, length));
    }
    return means;
  };
  const means = meansFrom(meansFrom(0)[parts.length] / -Math.expm1(-leak * period));
  const arcs = parts.map(({ start, length, segment }, i): Arc => ({
    start: leak * start,
    length: leak * length,
    height: (elapsed) => segment.value(elapsed / leak) / leak / unit,
    velocity: (elapsed) => segment.slope(elapsed / leak) / leak ** 2 / unit,
    mean: (elapsed) =>
      (means[i] * Math.exp(-elapsed) + segment.response(elapsed / leak, elapsed / leak)) / unit,
  }));
  return { leak, period: leak * period, arcs, fastestOmega: headroom.fastestOmega / leak };
}

/** γ = 2m − β: where the paths that reach the threshold are pulled to, seen backwards in time. */
export function backwardCentre(arc: Arc, elapsed: number): number {
  return 2 * arc.mean(elapsed) - arc.height(elapsed);
}

/** Arcs span at most half a cycle, so this many samples find an extreme to a percent of the swing. */
const SAMPLES_PER_ARC = 16;

/** The least and the largest of dense samples of a quantity over the cycle. */
export function sampledRange(
  { arcs }: DriveCycle,
  quantity: (arc: Arc, elapsed: number) => number,
): { low: number; high: number } {
  let [low, high] = [Infinity, -Infinity];
  for (const arc of arcs) {
    for (let i = 0; i <= SAMPLES_PER_ARC; i++) {
      const value = quantity(arc, arc.length * i / SAMPLES_PER_ARC);
      [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  }
  return { low, high };
}

/** About the largest |β|. */
export function greatestHeight(cycle: DriveCycle): number {
  return sampledRange(cycle, (arc, t) => Math.abs(arc.height(t))).high;
}

/** A change between arcs below this, relative to the quantity or to 1, is rounding. */
const SEAM = 1e-9;

/** Whether the height, or its velocity, is discontinuous anywhere in the cycle. */
export function hasBreak({ arcs }: DriveCycle, what: "height" | "velocity"): boolean {
  return arcs.some((arc, index) => {
    const before = arcs.at(index - 1)!;
    const arriving = before[what](before.length);
    return Math.abs(arc[what](0) - arriving) > SEAM * (1 + Math.abs(arriving));
  });
}
