import { InputError } from "./errors.ts";
import type { FullProblem } from "./problem.ts";
import type { FullSignal } from "./signal.ts";
import { requireChoice, requireNumber, requireRecord } from "./validate.ts";

/** A problem in the paper's terms: one tone that swings the barrier ΔU/D between two heights. */
export interface BarrierRange {
  /** The lowest ΔU/D, at the crest of the drive. */
  low: number;
  /** The highest ΔU/D, at its trough. */
  high: number;
  /** Angular frequency of the drive. Not needed if `low` equals `high`. */
  omega?: number;
  /** Phase of the drive. Defaults to 0. */
  phase?: number;
}

/** A problem whose drive is a signal, so that it is plain JSON. */
export interface JsonProblem extends FullProblem {
  /** The input I(t). */
  drive: FullSignal;
}

/**
 * The problem with I(t) = A cos(ωt + φ) and threshold 1 whose barrier (1 − I)²/(2D) spans the range.
 * With r = √(high/low), A = (r − 1)/(r + 1) and D = (1 − A)²/(2·low). It starts at I(0).
 *
 * @example A barrier that swings from 2 to 8 needs the amplitude 1/3
 * ```ts
 * import assert from "node:assert/strict";
 * import { fromBarrierRange } from "../../mod.ts";
 *
 * const problem = fromBarrierRange({ low: 2, high: 8, omega: 0.5 });
 * assert.ok(Math.abs(problem.drive.tones[0].amplitude - 1 / 3) < 1e-15);
 * assert.ok(Math.abs(problem.noise - 1 / 9) < 1e-15);
 * ```
 */
export function fromBarrierRange(range: BarrierRange): JsonProblem {
  requireRecord("the barrier range", range, ["low", "high", "omega", "phase"]);
  const low = requireNumber("the lowest barrier", range.low, { min: 1e-12, max: 1e12 });
  const high = requireNumber("the highest barrier", range.high, { min: low, max: 1e12 });
  if (range.omega === undefined && low < high) {
    throw new InputError(
      `the barrier swings from ${low} to ${high} but omega is missing; give omega too`,
    );
  }
  const omega = requireNumber("omega", range.omega ?? 0);
  const phase = requireNumber("phase", range.phase ?? 0);
  const ratio = Math.sqrt(high / low);
  const amplitude = (ratio - 1) / (ratio + 1);
  return {
    noise: (1 - amplitude) ** 2 / (2 * low),
    start: amplitude * Math.cos(phase),
    threshold: 1,
    drive: { offset: 0, slope: 0, tones: amplitude === 0 ? [] : [{ amplitude, omega, phase }] },
  };
}

/** The names of the paper's two parameter sets. */
export type PresetName = "paper-slow" | "paper-fast";

export const PRESET_RANGES: Readonly<Record<PresetName, BarrierRange>> = {
  "paper-slow": { low: 5, high: 8, omega: 0.05 },
  "paper-fast": { low: 3, high: 8, omega: 0.5 },
};

export const PRESET_NAMES = Object.keys(PRESET_RANGES) as PresetName[];

/**
 * `paper-slow` is ΔU/D in [5, 8] at ω = 0.05, and `paper-fast` is [3, 8] at ω = 0.5.
 *
 * @example The paper's fast drive
 * ```ts
 * import assert from "node:assert/strict";
 * import { fromBarrierRange, preset } from "../../mod.ts";
 *
 * assert.deepEqual(preset("paper-fast"), fromBarrierRange({ low: 3, high: 8, omega: 0.5 }));
 * ```
 */
export function preset(name: PresetName): JsonProblem {
  return fromBarrierRange(PRESET_RANGES[requireChoice("the preset", name, PRESET_NAMES)]);
}
