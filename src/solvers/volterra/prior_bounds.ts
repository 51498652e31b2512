/** What is known about a solution before solving, and how far down it is wanted. */
import { InputError } from "../../model/errors.ts";
import { show } from "../../model/validate.ts";
import { lastingRange } from "../../numerics/first_zero.ts";
import { problemRepetition, spectralGap } from "../../numerics/long_run.ts";
import { type Bound, forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";
import { varianceBetween } from "../../numerics/transition.ts";
import { closestApproach } from "./free_path.ts";

/**
 * What is read from a pass: g and P in absolute terms, the rate g/P too, or their logarithms. Or the
 * `masses`: P however small it is, and g beside its own recent crests. That needs a positive leak.
 */
export type Demand = "curves" | "masses" | "rate" | "log";

/** The sizes that matter at one bound. All are logarithms of rates. */
export interface BoundLevels {
  /** The free mean comes within this many deviations of the bound. */
  depth: number;
  /** g's peak is at least this. */
  leastPeak: number;
  /** Rates below this count as zero. */
  negligible: number;
  /** Rates above this are kept clear of cancellation. */
  guarded: number;
  /** How fast a crest of the rate stops hiding smaller ones; not a logarithm. Infinity if it hides none. */
  fading: number;
  /**
   * The first rise of g is followed from `least` on. But no value is read before `until`, so there g
   * matters only beside the `rate` that it has then.
   */
  onset: { least: number; until: number; rate: number };
}

export interface PriorBounds {
  demand: Demand;
  /** By side. */
  levels: BoundLevels[];
  /** When a pass has usually ended. */
  marchingTime: number;
  /** Under this ln P, a pass goes on only where that is cheap. */
  deepest: number;
  /** A profile of the survivors ends this many e-folds under its top. */
  profileDepth: number;
  /** A pass gives up after this many evaluations of the kernel. */
  mostWork: number;
}

/** The stated limit on a problem's size: about a minute for each pass. */
const MAX_PANELS = 1_000_000;
/** A few seconds for any problem, and ten times the usual cost for each panel that it must have. */
const WORK_ALLOWANCE = { base: 2e8, perPanel: 2e5 };
/** Densities below this fraction of their peak are not resolved, and are given as 0. */
const NEGLIGIBLE_FRACTION = 1e-30;
/** Troughs of the rate keep their digits down to this fraction of the peak. */
const GUARDED_FRACTION = 1e-20;
/** The ln of a little less than the smallest double. */
const UNDERFLOW = -760;
/** The least ln g that is resolved for logarithms, with room for the first panels to gain their digits. */
const LEAST_LOG = -1600;
/** The ln of a P that counts as 0 in absolute terms. */
const SPENT = Math.log(2e-33);
/** The start fades as e^(−gap·t), which is below rounding after this many times 1/gap. */
const RELAXATION_TIMES = 40;
/** A Gaussian underflows at 38.6 deviations, so greater depths are all alike. */
const GREATEST_DEPTH = 40;
/** The rise of g is sought from when diffusion alone has the first depth, and is over at the second. */
const QUIET_DEPTH = 30;
const RISEN_DEPTH = 1;
/** Under a negative leak the variance overflows soon after this many times 1/|leak|. */
export const LONGEST_GROWTH = 300;

/**
 * In e-folds: the depth of a profile beyond the fall of P over this many times 1/leak, and the
 * most. That covers a fall of P to underflow, and one more panel.
 */
const PROFILE_DEPTH = { spare: 80, memory: 8, most: 1100 };

/** A periodic problem has then relaxed and shown two like cycles, with one to spare. */
function marchingTime(problem: ReducedProblem, tMax: number): number {
  const { leak, lower } = problem;
  const [repetition, gap] = [problemRepetition(problem), spectralGap(problem)];
  return Math.min(
    tMax,
    repetition ? repetition.from + RELAXATION_TIMES / gap + 3 * repetition.period : Infinity,
    lower?.meeting ?? (leak < 0 ? LONGEST_GROWTH / -leak : Infinity),
  );
}

/** One for each break and each cycle of the fastest tone, and one in 2π/|leak| without either. */
function leastPanels(problem: ReducedProblem, span: number): number {
  const forcings = forcingsOf(problem);
  const breaks = Math.max(...forcings.map((forcing) => forcing.breakCount(span)));
  const omega = Math.max(...forcings.map(({ fastestOmega }) => fastestOmega));
  const panels = breaks + span * (omega + Math.abs(problem.leak)) / (2 * Math.PI);
  if (panels <= MAX_PANELS) return panels;
  throw new InputError(
    `up to t = ${show(span)} the drive needs about ${panels.toExponential(0)} panels, and ` +
      `volterra takes at most ${show(MAX_PANELS)}; shorten tMax or use a slower, sparser drive`,
  );
}

/** How many deviations the free mean is inside a bound at the time `t`. */
function depthAt(problem: ReducedProblem, bound: Bound, t: number): number {
  return bound.headroom.evolve(bound.distance, 0, t) / Math.sqrt(varianceBetween(problem, 0, t));
}

/** A time up to `latest` at which g is still in its first rise, and few paths have left. */
function onsetEnd(problem: ReducedProblem, bounds: readonly Bound[], latest: number): number {
  const nearest = Math.min(...bounds.map(({ distance }) => distance));
  let end = 0;
  for (let t = (nearest / QUIET_DEPTH) ** 2 / (2 * problem.noise); end < latest && t > 0; t *= 2) {
    const next = Math.min(t, latest);
    if (bounds.some((bound) => depthAt(problem, bound, next) < RISEN_DEPTH)) break;
    end = next;
  }
  return end;
}

/** Roughly ln g at the time `until`, as long as g is still rising. */
function onsetRate(problem: ReducedProblem, bound: Bound, until: number): number {
  return until === 0 ? -Infinity : -(depthAt(problem, bound, until) ** 2) / 2 - Math.log(until);
}

/** Later survivors come from the far tail of a profile, so it has to cover the fall of P until they have. */
function profileDepth({ leak, noise, noiseScale, lower, headroom }: ReducedProblem): number {
  const { spare, memory, most } = PROFILE_DEPTH;
  if (lower || noiseScale || !(leak > 0) || headroom.repetition?.from !== 0) return most;
  const lowest = headroom.parts.tones.reduce(
    (lowest, { amplitude, omega }) => lowest - Math.abs(amplitude) / Math.hypot(1, omega / leak),
    lastingRange({ ...headroom.parts, tones: [] })[0],
  );
  // With the free mean at most this many deviations past the bound, P falls no faster than at this rate.
  const past = Math.max(0, -lowest) / Math.sqrt(noise * leak);
  const rate = 1 + past + past * past / 4;
  return Math.min(most, spare + memory * rate);
}

/** Refuses a problem that is too long to finish. The caller reads no value before `firstOutput`. */
export function priorBounds(
  problem: ReducedProblem,
  tMax: number,
  firstOutput = 0,
  demand: Demand = "rate",
): PriorBounds {
  const span = marchingTime(problem, tMax);
  const mostWork = WORK_ALLOWANCE.base + WORK_ALLOWANCE.perPanel * leastPanels(problem, span);
  const bounds = problem.lower ? [problem, problem.lower] : [problem];
  // The rise of g from nothing is over by the time that the leak takes to act.
  const until = onsetEnd(problem, bounds, Math.min(firstOutput, 1 / Math.abs(problem.leak), span));
  const levels = bounds.map((bound): BoundLevels => {
    const depth = closestApproach(problem, bound, span, 0, firstOutput);
    // The peak is at least the mean of g, and at least as many paths cross as are ever beyond:
    // Φ(−depth), which Mills' ratio puts above e^(−depth²/2)/(√(2π)·(1 + depth)), with √(2π) < 3.
    const leastPeak = Math.max(LEAST_LOG, -depth * depth / 2 - Math.log(3 * (1 + depth) * tMax));
    const share = (fraction: number): number => {
      if (demand === "log") return LEAST_LOG;
      // However few the paths at one bound, they may be the ones that outlast the other.
      if (demand === "rate" && problem.lower) return UNDERFLOW;
      return Math.max(leastPeak + Math.log(fraction), UNDERFLOW);
    };
    return {
      depth: Math.min(depth, GREATEST_DEPTH),
      leastPeak,
      negligible: share(NEGLIGIBLE_FRACTION),
      guarded: share(demand === "curves" ? 1 : GUARDED_FRACTION),
      fading: demand === "masses" ? problem.leak : Infinity,
      onset: {
        least: share(demand === "rate" ? 0 : NEGLIGIBLE_FRACTION),
        until,
        rate: Math.min(onsetRate(problem, bound, until), leastPeak),
      },
    };
  });
  const deepest = demand === "curves" ? SPENT : UNDERFLOW;
  return {
    demand,
    levels,
    marchingTime: span,
    deepest,
    profileDepth: profileDepth(problem),
    mostWork,
  };
}
