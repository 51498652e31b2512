import { InputError } from "./errors.ts";
import { type FullSignal, parseSignal, type Signal, SIGNAL_RANGE, signalAt } from "./signal.ts";
import { firstJump } from "./table.ts";
import { requireNumber, requireRecord, show } from "./validate.ts";

/** A drive given as code. It must return the same finite number whenever it gets the same time. */
export type DriveFunction = (t: number) => number;

/**
 * dx = (−x + I(t)) dt + √(2D) dW from x(0) = `start`, absorbed at `threshold`.
 * Time is in units of the membrane time. Unless the drive is a function, a problem is plain JSON.
 */
export interface Problem {
  /** The noise strength D, which is also the variance that x has without a threshold. */
  noise: number;
  /** x(0), below the threshold. Defaults to I(0). */
  start?: number;
  /** The absorbing level, which may move but not jump. Defaults to 1. */
  threshold?: number | Signal;
  /** The input I(t). Defaults to 0. */
  drive?: number | Signal | DriveFunction;
}

/** A checked problem with every default filled in. It is itself a valid {@link Problem}. */
export interface FullProblem {
  /** The noise strength D. */
  noise: number;
  /** x(0). */
  start: number;
  /** The absorbing level. */
  threshold: number | FullSignal;
  /** The input I(t). */
  drive: FullSignal | DriveFunction;
}

export const PROBLEM_KEYS: readonly (keyof Problem)[] = ["noise", "start", "threshold", "drive"];

/** Wide enough for any unit of voltage, narrow enough that squared distances over D stay finite. */
const NOISE_RANGE = { min: 1e-30, max: 1e30 };

/** The value at `t` of a drive or threshold; at a jump, the value just after it. */
export function levelAt(level: number | FullSignal | DriveFunction, t: number): number {
  if (typeof level === "number") return level;
  if (typeof level !== "function") return signalAt(level, t);
  const value = level(t);
  // The name is built only on failure, because this runs for every sample of the function.
  if (typeof value === "number" && Math.abs(value) <= SIGNAL_RANGE.max) return value;
  return requireNumber(`drive(${t})`, value, SIGNAL_RANGE);
}

function parseThreshold(input: unknown): number | FullSignal {
  const threshold = parseSignal("threshold", input);
  if (typeof input === "number") return input;
  const jump = threshold.table && firstJump(threshold.table);
  if (jump !== undefined) {
    throw new InputError(
      `threshold.table jumps at t = ${jump}; only the drive may jump, so give the threshold a ramp`,
    );
  }
  return threshold;
}

/**
 * Checks a problem and fills in its defaults.
 *
 * @throws {InputError} for an unknown key, a value out of range or a start at or past the threshold.
 */
export function parseProblem(input: unknown): FullProblem {
  const fields = requireRecord("the problem", input, PROBLEM_KEYS);
  const { drive: givenDrive = 0, threshold: givenThreshold = 1 } = fields;
  const noise = requireNumber("noise", fields.noise, NOISE_RANGE);
  const drive = typeof givenDrive === "function"
    ? givenDrive as DriveFunction
    : parseSignal("drive", givenDrive);
  const threshold = parseThreshold(givenThreshold);
  const start = fields.start === undefined
    ? levelAt(drive, 0)
    : requireNumber("start", fields.start, SIGNAL_RANGE);
  const firstThreshold = levelAt(threshold, 0);
  if (start >= firstThreshold) {
    const origin = fields.start === undefined ? " (by default the drive at t = 0)" : "";
    throw new InputError(
      `start is ${show(start)}${origin}, at or past the threshold; ` +
        `give a start below ${show(firstThreshold)}`,
    );
  }
  return { noise, start, threshold, drive };
}
