/** A model with its data, ready to be fitted. */
import { roundToDigits } from "../model/digits.ts";
import { InputError } from "../model/errors.ts";
import type { Condition, Unknown } from "./landscape.ts";
import { endedWaits, gridStepOf, momentsOf, type Observations, onGrid } from "./observations.ts";

export interface Parameter extends Unknown {
  name: string;
}

export interface Study {
  parameters: Parameter[];
  conditions: (Condition & { label: string })[];
  /** Further values to start from, if the starts come from the data. */
  guesses?: number[][];
  /** The usual form of values that several forms give the same model, as with a phase. */
  normalised?(values: readonly number[]): number[];
  notes: string[];
}

export const MAX_PARAMETERS = 50;
/** With fewer passages than this, the scores say little about the curvature. */
const FEWEST = { inAll: 8, perParameter: 3 };

/** Refuses too little data, and takes account of a grid that the times lie on. */
export function prepare(
  all: readonly Observations[],
  parameters: number,
): { observations: Observations[]; notes: string[] } {
  const { count, deviation } = momentsOf(all.flatMap(endedWaits));
  const least = Math.max(FEWEST.inAll, FEWEST.perParameter * parameters);
  const isTrain = all[0]?.kind === "spikes";
  const noun = isTrain ? "interval" : "passage";
  if (count < least) {
    throw new InputError(
      `the data hold ${count} ${noun}${count === 1 ? "" : "s"}, too few to fit ${parameters} ` +
        `parameter${parameters === 1 ? "" : "s"}; give at least ${least}`,
    );
  }
  const { mean } = momentsOf(all.flatMap(endedWaits));
  if (deviation <= 1e-9 * mean) {
    throw new InputError(
      `every ${noun} takes ${
        roundToDigits(mean, 6)
      }, which no noise would allow; give data that vary`,
    );
  }
  const step = gridStepOf(all);
  const notes = [
    isTrain && "The wait before each train's first spike is not used.",
    step > 0 &&
    `The times lie on a grid of ${step}, and are taken as rounded to its NEAREST point. ` +
      `If they mark the starts of bins, add ${step / 2} to each, or a phase or delay is biased.`,
  ].filter((note) => note !== false);
  return { observations: all.map((each) => onGrid(each, step)), notes };
}
