import { roundToDigits } from "../model/digits.ts";
import { InputError } from "../model/errors.ts";
import { type FullProblem, levelAt, SIGNAL_KEYS } from "../model/problem.ts";
import { toSignal } from "../model/signal.ts";
import { combineSignals } from "./combine_signals.ts";
import { firstZero } from "./first_zero.ts";
import { Forcing } from "./forcing.ts";
import { fitFunction, type PiecewiseFit } from "./fit_function.ts";

/**
 * The process as one bound sees it. The distance u to the bound follows
 * du = (−leak·u + b(t)) dt + √(2D(t)) dW, and is absorbed at 0.
 */
export interface Bound<F = Forcing> {
  /** u(0), at the middle of the start. */
  distance: number;
  /**
   * The headroom b, the drift away from the bound at the bound: leak·a + da/dt − I for a threshold a,
   * and minus that for a lower bound. With leak 1, the barrier ΔU/D is b²/(2D).
   */
  headroom: F;
}

/** The one form that solvers see: the threshold's view, with all else that the process has. */
export interface ReducedProblem<F = Forcing> extends Bound<F> {
  leak: number;
  /** D; if that changes, its unit, which is its first value unless the problem was restarted. */
  noise: number;
  /** D(t)/`noise`, if that changes. Its leak is twice the problem's, as that of a variance is. */
  noiseScale?: F;
  /** u(0) is uniform over this width. */
  startWidth: number;
  lower?: Bound<F> & {
    /** The distance between the bounds. */
    width: F;
    /** When they meet; Infinity if not up to the horizon. */
    meeting: number;
  };
}

/** A growing term may reach this size, whose square is still finite. */
const LARGEST_TERM = 1e100;

function requireFiniteGrowth(problem: FullProblem, tMax: number): void {
  for (const key of SIGNAL_KEYS) {
    const level = problem[key];
    for (const { amplitude, rate } of typeof level === "object" ? level.decays ?? [] : []) {
      if (rate >= 0 || !(Math.abs(amplitude) * Math.exp(-rate * tMax) > LARGEST_TERM)) continue;
      const reached = roundToDigits(Math.log(LARGEST_TERM / Math.abs(amplitude)) / -rate, 3);
      throw new InputError(
        `${key}.decays has the rate ${rate}, and so grows past ${LARGEST_TERM} at t = ${reached}; ` +
          "give a positive rate for a term that decays, or a shorter tMax",
      );
    }
  }
}

function reduceNoise(
  { noise, noiseScale = 1, leak = 1 }: FullProblem,
  tMax: number,
): Pick<ReducedProblem, "noise" | "noiseScale"> {
  const first = levelAt(noiseScale, 0);
  const scale = new Forcing(
    combineSignals(2 * leak, [{ signal: toSignal(noiseScale), weight: 1 / first }]),
  );
  if (scale.repetition?.period === 0 && scale.repetition.from === 0) {
    return { noise: noise * first };
  }
  const zero = firstZero(scale, tMax);
  if (zero === Infinity) return { noise: noise * first, noiseScale: scale };
  throw new InputError(
    `noiseScale falls to 0 at t = ${
      roundToDigits(zero, 6)
    }; keep it positive, or end well before that`,
  );
}

/**
 * Folds each bound into the drive. Up to `tMax`, a drive function is fitted, the noise is checked to
 * stay positive, and the meeting of the bounds is looked for.
 */
export function reduce(problem: FullProblem, tMax: number): ReducedProblem {
  const { start, threshold, lower, drive: given, leak = 1, startWidth = 0 } = problem;
  requireFiniteGrowth(problem, tMax);
  const noise = reduceNoise(problem, tMax);
  const drive = toSignal(typeof given === "function" ? 0 : given);
  let fit: PiecewiseFit | undefined;

  /** `side` is 1 for the threshold and −1 for the lower bound. */
  function boundAt(level: FullProblem["threshold"], side: number): Bound {
    const parts = combineSignals(leak, [
      { signal: toSignal(level), weight: side, isBound: true },
      { signal: drive, weight: -side },
    ]);
    if (typeof given === "function") {
      const size = Math.sqrt(noise.noise) + Math.abs(parts.offset);
      fit ??= fitFunction((t) => levelAt(given, t), { tMax, size, leak, breaks: problem.breaks });
      parts.fit = { ...fit, series: fit.series.map((series) => series.map((c) => -side * c)) };
    }
    return { distance: side * (levelAt(level, 0) - start), headroom: new Forcing(parts) };
  }

  const reduced = { leak, ...noise, startWidth, ...boundAt(threshold, 1) };
  if (lower === undefined) return reduced;
  const width = new Forcing(combineSignals(leak, [
    { signal: toSignal(threshold), weight: 1 },
    { signal: toSignal(lower), weight: -1 },
  ]));
  return { ...reduced, lower: { ...boundAt(lower, -1), width, meeting: firstZero(width, tMax) } };
}

/** The one place that rebuilds a reduced problem: with each function of time changed, and all else kept. */
export function mapForcings<From, To>(
  { headroom, noiseScale, lower, ...numbers }: ReducedProblem<From>,
  change: (forcing: From) => To,
): ReducedProblem<To> {
  return {
    ...numbers,
    headroom: change(headroom),
    ...noiseScale && { noiseScale: change(noiseScale) },
    ...lower &&
      { lower: { ...lower, headroom: change(lower.headroom), width: change(lower.width) } },
  };
}

/** Every function of time that a problem has. */
export function forcingsOf(problem: ReducedProblem): Forcing[] {
  const forcings: Forcing[] = [];
  mapForcings(problem, (forcing) => forcings.push(forcing));
  return forcings;
}

/**
 * The problem of a path that starts at the time `origin`, `distance` below the threshold, on a clock
 * that starts with it.
 */
export function restartAt(
  problem: ReducedProblem,
  origin: number,
  distance: number,
): ReducedProblem {
  const { lower, ...shifted } = mapForcings(problem, (forcing) => forcing.shifted(origin));
  return {
    ...shifted,
    distance,
    startWidth: 0,
    ...lower &&
      {
        lower: {
          ...lower,
          distance: lower.width.at(0) - distance,
          meeting: lower.meeting - origin,
        },
      },
  };
}
