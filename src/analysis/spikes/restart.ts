/**
 * What happens after a spike. When the refractory time ends, x is put back and the `decays` of the
 * threshold begin again. All else runs on in absolute time: the drive, the noise and the rest of the
 * threshold.
 */
import { roundToDigits } from "../../model/digits.ts";
import { InputError, UnsupportedError } from "../../model/errors.ts";
import { type FullProblem, levelAt, parseProblem, type Problem } from "../../model/problem.ts";
import { type Decay, type FullSignal, SIGNAL_RANGE, toSignal } from "../../model/signal.ts";
import { requireNumber, show } from "../../model/validate.ts";
import { combineSignals } from "../../numerics/combine_signals.ts";
import { Forcing } from "../../numerics/forcing.ts";
import { reduce, type ReducedProblem, restartAt } from "../../numerics/reduce.ts";
import { HEADROOM_ROUNDING, headroomExtremes } from "../../theory/headroom_extremes.ts";

/** The rule by which a neuron goes on after a spike. */
export interface Restart {
  /**
   * The value of x when the refractory time ends. The default, "minimum", is the paper's rule: the
   * minimum of the potential at that moment, I(t)/leak. It needs a positive leak.
   */
  reset?: number | "minimum";
  /** How long after a spike the neuron stays still. Defaults to 0. */
  refractory?: number;
}

export const REFRACTORY_RANGE = { min: 0, max: 1e9 };

/**
 * A problem with its restart, in the terms of the solvers. Its `headroom` leaves out the decays of
 * the threshold, and its `distance` and `startWidth` are those of the first start.
 */
export interface Firing extends ReducedProblem, Required<Restart> {
  problem: FullProblem;
  /** How far below the threshold a path restarts, against the time of the restart. */
  gap: Forcing;
  /** What the decays of the threshold add to the headroom, against the time since the restart. */
  relaxing?: Forcing;
}

/** The problem of a path that restarts at `time`, on a clock that starts with it. */
export function problemAfterRestart(firing: Firing, time: number): ReducedProblem {
  const restarted = restartAt(firing, time, firing.gap.at(time));
  if (!firing.relaxing) return restarted;
  const { parts } = restarted.headroom;
  const { decays } = combineSignals(
    parts.leak,
    [parts, firing.relaxing.parts].map(
      ({ decays }) => ({ signal: { ...toSignal(0), decays }, weight: 1 }),
    ),
  );
  return { ...restarted, headroom: new Forcing({ ...parts, decays }) };
}

/** The part of a threshold that runs on, and the part that restarts. A rate of 0 is a constant. */
function splitThreshold({ threshold }: FullProblem): { running: FullSignal; decays: Decay[] } {
  const { decays = [], ...rest } = toSignal(threshold);
  return {
    running: { ...rest, decays: decays.filter(({ rate }) => rate === 0) },
    decays: decays.filter(({ amplitude, rate }) => rate !== 0 && amplitude !== 0),
  };
}

function gapOf(problem: FullProblem, reset: Firing["reset"], reduced: ReducedProblem): Forcing {
  const { leak, headroom: { parts: { fit } } } = reduced;
  const { running, decays } = splitThreshold(problem);
  const [level, weight] = reset === "minimum" ? [problem.drive, 1 / leak] : [reset, 1];
  const isFunction = typeof level === "function";
  const parts = combineSignals(leak, [
    { signal: running, weight: 1 },
    ...decays.map(({ amplitude }) => ({ signal: toSignal(amplitude), weight: 1 })),
    { signal: toSignal(isFunction ? 0 : level), weight: -weight },
  ]);
  if (!isFunction) return new Forcing(parts);
  // The headroom holds the fit of −I.
  const series = fit!.series.map((piece) => piece.map((c) => weight * c));
  return new Forcing({ ...parts, fit: { ...fit!, series } });
}

function parseReset(reset: unknown = "minimum"): Firing["reset"] {
  if (reset === "minimum") return reset;
  if (typeof reset === "number") return requireNumber("reset", reset, SIGNAL_RANGE);
  throw new InputError(`reset is ${show(reset)}; give a number or "minimum"`);
}

/** Stands in for a start while a problem is checked, so that a bad reset is reported as such. */
export const ANY_START = SIGNAL_RANGE.min;

/** A neuron has no rule for going on from a lower bound. */
export function refuseLowerBound(hasLower: boolean): void {
  if (!hasLower) return;
  throw new UnsupportedError(
    "a spike train restarts only from the threshold, and this problem has a lower bound; leave " +
      "out lower, or solve for the first passage",
  );
}

/** Checks a problem and its restart. A function drive is fitted up to `horizon`. */
export function parseFiring(input: Problem, restart: Restart, horizon: number): Firing {
  const reset = parseReset(restart.reset);
  const refractory = requireNumber("refractory", restart.refractory ?? 0, REFRACTORY_RANGE);
  refuseLowerBound(input?.lower !== undefined);
  const lacksStart = input?.noise !== undefined && input.start === undefined;
  const problem = parseProblem(lacksStart ? { ...input, start: ANY_START } : input);
  const { leak = 1, startWidth = 0 } = problem;
  if (reset === "minimum" && leak <= 0) {
    throw new UnsupportedError(
      `leak is ${show(leak)}, so the potential has no minimum to restart at; give a fixed reset`,
    );
  }
  const { running, decays } = splitThreshold(problem);
  const reduced = reduce({ ...problem, threshold: running }, horizon);
  const gap = gapOf(problem, reset, reduced);
  const distance = lacksStart ? gap.at(0) : levelAt(problem.threshold, 0) - problem.start;
  if (distance > 0 && startWidth >= 2 * distance) {
    throw new InputError(
      `startWidth is ${show(startWidth)}, so a start around the reset reaches the threshold; ` +
        `give less than ${show(2 * distance)}`,
    );
  }
  const signal = { ...toSignal(0), decays };
  const relaxing = decays.length > 0 &&
    { relaxing: new Forcing(combineSignals(leak, [{ signal, weight: 1, isBound: true }])) };
  return { ...reduced, distance, problem, reset, refractory, gap, ...relaxing };
}

/** The least gap up to `horizon`. Refuses a rule that would restart a path at or past the threshold. */
export function requireGap({ gap, reset }: Firing, horizon: number): number {
  const { lowest, lowestAt, highest } = headroomExtremes(gap, horizon);
  if (lowest > HEADROOM_ROUNDING * highest) return lowest;
  const place = lowest < 0 ? `${roundToDigits(-lowest, 3)} above` : "at";
  const when = gap.repetition?.period === 0 && gap.repetition.from === 0
    ? ""
    : ` at t = ${roundToDigits(lowestAt, 3)}`;
  if (reset === "minimum") {
    throw new UnsupportedError(
      `the minimum of the potential is ${place} the threshold${when}, so the neuron cannot ` +
        "restart there; give a fixed reset below the threshold",
    );
  }
  throw new InputError(
    `reset is ${show(reset)}, which is ${place} the threshold${when}; give a lower reset`,
  );
}
