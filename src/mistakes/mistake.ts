/** What a known mistake is: a change to the problem or to its curves, with at most one number. */
import type { JsonProblem } from "../model/presets.ts";

/** What was asked for, and what the form of the output shows. */
export interface Setting {
  problem: JsonProblem;
  tMax: number;
  /** The step of the output grid. */
  step: number;
  /** For passage times: the step of a grid on which they all lie, or 0. Absent for curves. */
  timeGrid?: number;
}

/** How output comes about: the problem that is really solved, and what happens to its curves. */
export interface Account {
  problem: JsonProblem;
  /** The factor on all times. */
  stretch?: number;
  /** Added to all times, after `stretch`. */
  delay?: number;
  /** No passage is recorded past this time, before `stretch`. */
  end?: number;
  /** The density is not divided by `stretch`. */
  keepsHeight?: boolean;
  /** The curves that are normalised to the paths that crossed by `tMax`. */
  renormalised?: "density" | "both";
}

/** The range of a mistake's number. */
export interface SizeRange {
  /** Where the fit may begin. */
  starts: readonly number[];
  /** A change that shows clearly, but still acts about linearly. */
  nudge: number;
  min: number;
  max: number;
  /** Sizes that tell of a mixed-up convention, each with a question that names it. */
  landmarks?: readonly (readonly [size: number, hint: string])[];
}

export type MistakeName =
  | "amplitude"
  | "decays"
  | "discretisation"
  | "dropped-survivors"
  | "frequency"
  | "leak"
  | "lower"
  | "missed-crossings"
  | "noise"
  | "noise-scale"
  | "offset"
  | "phase"
  | "short-run"
  | "start"
  | "start-width"
  | "threshold"
  | "time-shift"
  | "time-unit";

export interface Mistake {
  /** A mistake without a name is never reported. It is there to keep its look-alikes from blame. */
  name?: MistakeName;
  /** The only kind of output that can have it. */
  only?: "curves" | "times";
  /** Absent if it has no number to fit. */
  size?: SizeRange;
  /** The part of the error that `account` may miss, if that is an expansion in the time step. */
  roughness?: number;
  /** Its effect is in proportion to the step of the output grid. */
  followsStep?: boolean;
  /** Its size is read from the form of the output, so that a good fit can hardly be chance. */
  isCorroborated?: boolean;
  /** Undefined where the mistake cannot have been made. */
  account(setting: Setting, size: number): Account | undefined;
  /** The mistake in words. */
  message(size: number, setting: Setting): string;
  /** The `value` of its cause. */
  value?(size: number, setting: Setting): number;
}

export const SHIFT: SizeRange = { starts: [0], nudge: 0.01, min: -2, max: 2 };
export const FACTOR: SizeRange = { starts: [1], nudge: 0.02, min: 0.02, max: 20 };
export const SIGNED_FACTOR: SizeRange = {
  ...FACTOR,
  min: -20,
  landmarks: [[-1, "A wrong sign?"], [0, "Is it ignored?"]],
};

/** The keys of a problem that a mistake changes. */
export type Change = (problem: JsonProblem, size: number) => Partial<JsonProblem>;

/** The account of a solver that is right, but for another problem. */
export function misread(change: Change): Mistake["account"] {
  return ({ problem }, size) => ({ problem: { ...problem, ...change(problem, size) } });
}

/** A fitted number, with the digits that are worth reading. */
export function figure(x: number, digits = 3): number {
  return Number(x.toPrecision(digits));
}

/** A factor, with enough digits to show how it differs from 1. */
export function factorFigure(factor: number): number {
  return Math.abs(factor - 1) < 0.1 ? figure(1 + figure(factor - 1), 15) : figure(factor, 4);
}

/** As in "0.02 too high". */
export function tooMuch(x: number, above: string, below: string, unit = ""): string {
  return `${figure(Math.abs(x))}${unit} too ${x > 0 ? above : below}`;
}
