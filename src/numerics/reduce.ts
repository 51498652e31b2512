import { type FullProblem, levelAt } from "../model/problem.ts";
import type { FullSignal, Tone } from "../model/signal.ts";
import type { Table } from "../model/table.ts";
import { fitFunction } from "./fit_function.ts";
import { Headroom, type HeadroomParts } from "./headroom.ts";

/**
 * The one form that solvers see. With u = threshold − x, every problem is
 * du = (−u + b(t)) dt + √(2D) dW from u(0) = `distance` > 0, absorbed at u = 0.
 */
export interface ReducedProblem {
  noise: number;
  distance: number;
  /** b(t). */
  headroom: Headroom;
}

function constant(offset: number): FullSignal {
  return { offset, slope: 0, tones: [] };
}

/** A tone plus its derivative is again a tone. */
function withDerivative({ amplitude, omega, phase }: Required<Tone>): Required<Tone> {
  return { amplitude: amplitude * Math.hypot(1, omega), omega, phase: phase + Math.atan(omega) };
}

/** Folds the threshold into the drive. `tMax` matters only for a function, which is fitted up to it. */
export function reduce(problem: FullProblem, tMax: number): ReducedProblem {
  const { noise, start, drive: given } = problem;
  const threshold = typeof problem.threshold === "number"
    ? constant(problem.threshold)
    : problem.threshold;
  const drive = typeof given === "function" ? constant(0) : given;
  const distance = levelAt(threshold, 0) - start;

  let offset = threshold.offset - drive.offset + threshold.slope;
  const tones: Required<Tone>[] = [];
  const negated = drive.tones.map((tone) => ({ ...tone, amplitude: -tone.amplitude }));
  for (const { amplitude, omega, phase } of [...threshold.tones.map(withDerivative), ...negated]) {
    if (omega === 0) offset += amplitude * Math.cos(phase);
    else if (amplitude !== 0) {
      tones.push({ amplitude, omega: Math.abs(omega), phase: Math.sign(omega) * phase });
    }
  }
  const headroom = new Headroom({
    offset,
    slope: threshold.slope - drive.slope,
    tones,
    driveTable: drive.table,
    thresholdTable: threshold.table,
    fit: typeof given === "function"
      ? fitFunction((t) => -levelAt(given, t), tMax, Math.sqrt(noise) + Math.abs(offset))
      : undefined,
  });
  return { noise, distance, headroom };
}

/**
 * The problem of a path that starts at the time `origin`, `distance` below the threshold, on a clock
 * that starts with it. Every other key is carried over, so one that depends on time is shifted here.
 */
export function restartAt(
  problem: ReducedProblem,
  origin: number,
  distance: number,
): ReducedProblem {
  const { offset, slope, tones, driveTable, thresholdTable, fit } = problem.headroom.parts;
  const shift = (times: readonly number[]): number[] => times.map((t) => t - origin);
  const shiftTable = (table?: Table): Table | undefined => table && { ...table, t: shift(table.t) };
  // A new part of the headroom fails the type check until it is listed.
  const parts = {
    offset: offset + slope * origin,
    slope,
    tones: tones.map((tone) => ({ ...tone, phase: tone.phase + tone.omega * origin })),
    driveTable: shiftTable(driveTable),
    thresholdTable: shiftTable(thresholdTable),
    fit: fit && { ...fit, breaks: shift(fit.breaks) },
  } satisfies Record<keyof HeadroomParts, unknown>;
  return { ...problem, distance, headroom: new Headroom(parts) };
}

/** The variance that a free path gains in the time `lag`. */
export function freeVariance(noise: number, lag: number): number {
  return -noise * Math.expm1(-2 * lag);
}
