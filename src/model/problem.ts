import { InputError } from "./errors.ts";
import { type FullSignal, parseSignal, type Signal, SIGNAL_RANGE, signalAt } from "./signal.ts";
import { firstJump } from "./table.ts";
import { requireNumber, requireRecord, show } from "./validate.ts";

/** A drive given as code. It must return the same finite number whenever it gets the same time. */
export type DriveFunction = (t: number) => number;

/**
 * dx = (−leak·x + I(t)) dt + √(2·noise·noiseScale(t)) dW from x(0) = `start`, absorbed at `threshold`
 * or at `lower`. Unless the drive is a function, a problem is plain JSON.
 */
export interface Problem {
  /** The noise strength D. With leak 1 it is the variance that x has without a threshold. */
  noise: number;
  /** x(0), between the bounds. Defaults to I(0)/leak for a positive leak, and to 0 otherwise. */
  start?: number;
  /** The absorbing level, which may move but not jump. Defaults to 1. */
  threshold?: number | Signal;
  /** The input I(t). Defaults to 0. */
  drive?: number | Signal | DriveFunction;
  /** Any real number; 0 is the perfect integrator. Defaults to 1, so time is in membrane times. */
  leak?: number;
  /** A second absorbing level, under the first. Where the two meet, the process ends. */
  lower?: number | Signal;
  /** A positive factor on the noise strength, which may jump. Defaults to 1. */
  noiseScale?: number | Signal;
  /** The start is uniform on `start` ± `startWidth`/2. Defaults to 0. */
  startWidth?: number;
  /** Times at which a function drive may jump or kink, so that no short pulse is missed. */
  breaks?: readonly number[];
}

/**
 * A checked problem, which is itself a valid {@link Problem}. The defaults of the first four keys are
 * filled in; the others are present only if they were given.
 */
export interface FullProblem {
  /** The noise strength D. */
  noise: number;
  /** x(0). */
  start: number;
  /** The absorbing level. */
  threshold: number | FullSignal;
  /** The input I(t). */
  drive: FullSignal | DriveFunction;
  /** The leak; 1 if absent. */
  leak?: number;
  /** The second absorbing level. */
  lower?: number | FullSignal;
  /** The factor on the noise strength; 1 if absent. */
  noiseScale?: number | FullSignal;
  /** The width of the start; 0 if absent. */
  startWidth?: number;
  /** Where a function drive may jump or kink, in rising order. */
  breaks?: number[];
}

/** The keys that may hold a function of time. */
export const SIGNAL_KEYS = ["drive", "threshold", "lower", "noiseScale"] as const;

export const PROBLEM_KEYS: readonly (keyof Problem)[] = [
  "noise",
  "start",
  "threshold",
  "drive",
  "leak",
  "lower",
  "noiseScale",
  "startWidth",
  "breaks",
];

const MAX_BREAKS = 100_000;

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

/** A number stays one, so that a problem is written back as it was given. */
function parseLevel(name: string, input: unknown): number | FullSignal {
  const signal = parseSignal(name, input);
  return typeof input === "number" ? input : signal;
}

function parseBound(name: "threshold" | "lower", input: unknown): number | FullSignal {
  const bound = parseLevel(name, input);
  const jump = typeof bound === "object" && bound.table ? firstJump(bound.table) : undefined;
  if (jump === undefined) return bound;
  throw new InputError(
    `${name}.table jumps at t = ${jump}; only the drive and the noise may jump, so give it a ramp`,
  );
}

/** That it stays positive is checked when the horizon is known. */
function parseNoiseScale(input: unknown, noise: number): number | FullSignal {
  const scale = parseLevel("noiseScale", input);
  const name = typeof scale === "number" ? "noiseScale" : "noiseScale at t = 0";
  const first = requireNumber(name, levelAt(scale, 0), { above: 0 });
  requireNumber(`noise times ${name}`, noise * first, NOISE_RANGE);
  return scale;
}

function parseBreaks(input: unknown, drive: FullProblem["drive"]): number[] {
  if (typeof drive !== "function") {
    throw new InputError("breaks is for a drive given as a function; leave it out");
  }
  if (!Array.isArray(input)) throw new InputError(`breaks is ${show(input)}; give a list of times`);
  requireNumber("the number of breaks", input.length, { max: MAX_BREAKS });
  return Array.from(input, (t, i) => requireNumber(`breaks[${i}]`, t, { min: 0 }))
    .sort((a, b) => a - b);
}

/** The start that a problem has if none is given. */
export function defaultStart(drive: FullProblem["drive"], leak: number = 1): number {
  return leak > 0 ? levelAt(drive, 0) / leak : 0;
}

function requireStartInside(problem: FullProblem, isDefault: boolean): void {
  const { start, startWidth = 0, threshold, lower, leak = 1 } = problem;
  const [top, bottom] = [
    levelAt(threshold, 0),
    lower === undefined ? -Infinity : levelAt(lower, 0),
  ];
  if (bottom >= top) {
    throw new InputError(
      `lower is ${show(bottom)} at t = 0; give a value below the threshold, ${show(top)}`,
    );
  }
  if (start >= top || start <= bottom) {
    const rule = leak === 1 ? " the drive at t = 0" : leak > 0 ? " I(0)/leak" : "";
    throw new InputError(
      `start is ${show(start)}${isDefault ? ` (by default${rule})` : ""}, at or past the ` +
        (start >= top
          ? `threshold; give a start below ${show(top)}`
          : `lower bound; give a start above ${show(bottom)}`),
    );
  }
  const room = 2 * Math.min(top - start, start - bottom);
  if (startWidth >= room) {
    throw new InputError(
      `startWidth is ${show(startWidth)}, so a start reaches a bound; give less than ${show(room)}`,
    );
  }
}

/**
 * Checks a problem and fills in its defaults.
 *
 * @throws {InputError} for an unknown key, a value out of range or a start outside the bounds.
 */
export function parseProblem(input: unknown): FullProblem {
  const fields = requireRecord("the problem", input, PROBLEM_KEYS);
  const { drive: givenDrive = 0, threshold: givenThreshold = 1 } = fields;
  const noise = requireNumber("noise", fields.noise, NOISE_RANGE);
  const drive = typeof givenDrive === "function"
    ? givenDrive as DriveFunction
    : parseSignal("drive", givenDrive);
  const threshold = parseBound("threshold", givenThreshold);

  const { leak, lower, noiseScale, startWidth, breaks } = fields;
  const optional = {
    ...leak !== undefined && { leak: requireNumber("leak", leak, SIGNAL_RANGE) },
    ...lower !== undefined && { lower: parseBound("lower", lower) },
    ...noiseScale !== undefined && { noiseScale: parseNoiseScale(noiseScale, noise) },
    ...startWidth !== undefined &&
      { startWidth: requireNumber("startWidth", startWidth, { ...SIGNAL_RANGE, min: 0 }) },
    ...breaks !== undefined && { breaks: parseBreaks(breaks, drive) },
  };
  const start = fields.start === undefined
    ? requireNumber(
      "the default start, I(0)/leak,",
      defaultStart(drive, optional.leak),
      SIGNAL_RANGE,
    )
    : requireNumber("start", fields.start, SIGNAL_RANGE);
  const problem = { noise, start, threshold, drive, ...optional };
  requireStartInside(problem, fields.start === undefined);
  return problem;
}
