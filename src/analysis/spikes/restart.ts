/** What happens after a spike. The drive runs on, and only x is put back. */
import { roundToDigits } from "../../model/digits.ts";
import { InputError, UnsupportedError } from "../../model/errors.ts";
import { type FullProblem, parseProblem, type Problem } from "../../model/problem.ts";
import { SIGNAL_RANGE, toSignal } from "../../model/signal.ts";
import { requireNumber, show } from "../../model/validate.ts";
import { combineSignals } from "../../numerics/combine_signals.ts";
import { Forcing } from "../../numerics/forcing.ts";
import { requirePaperModel } from "../../numerics/paper_model.ts";
import { reduce, type ReducedProblem } from "../../numerics/reduce.ts";
import { HEADROOM_ROUNDING, headroomExtremes } from "../../theory/headroom_extremes.ts";

/** The rule by which a neuron goes on after a spike. */
export interface Restart {
  /**
   * The value of x when the refractory time ends. The default, "minimum", is the paper's rule: the
   * minimum of the potential at that moment, I(t).
   */
  reset?: number | "minimum";
  /** How long after a spike the neuron stays still. Defaults to 0. */
  refractory?: number;
}

export const REFRACTORY_RANGE = { min: 0, max: 1e9 };

/** A problem with its restart, in the terms of the solvers. */
export interface Firing extends ReducedProblem, Required<Restart> {
  problem: FullProblem;
  /** How far below the threshold a path restarts, against the time of the restart. */
  gap: Forcing;
}

function gapOf(problem: FullProblem, reset: Firing["reset"], reduced: ReducedProblem): Forcing {
  const level = reset === "minimum" ? problem.drive : reset;
  const isFunction = typeof level === "function";
  const parts = combineSignals(reduced.leak, [
    { signal: toSignal(problem.threshold), weight: 1 },
    { signal: toSignal(isFunction ? 0 : level), weight: -1 },
  ]);
  return new Forcing(isFunction ? { ...parts, fit: reduced.headroom.parts.fit } : parts);
}

function parseReset(reset: unknown = "minimum"): Firing["reset"] {
  if (reset === "minimum") return reset;
  if (typeof reset === "number") return requireNumber("reset", reset, SIGNAL_RANGE);
  throw new InputError(`reset is ${show(reset)}; give a number or "minimum"`);
}

/** Stands in for a start while a problem is checked, so that a bad reset is reported as such. */
export const ANY_START = SIGNAL_RANGE.min;

/** Checks a problem and its restart. A function drive is fitted up to `horizon`. */
export function parseFiring(input: Problem, restart: Restart, horizon: number): Firing {
  const reset = parseReset(restart.reset);
  const refractory = requireNumber("refractory", restart.refractory ?? 0, REFRACTORY_RANGE);
  const lacksStart = input?.noise !== undefined && input.start === undefined;
  const problem = parseProblem(lacksStart ? { ...input, start: ANY_START } : input);
  const reduced = requirePaperModel("a spike train", reduce(problem, horizon));
  const gap = gapOf(problem, reset, reduced);
  const distance = lacksStart ? gap.at(0) : reduced.distance;
  return { ...reduced, distance, problem, reset, refractory, gap };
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
