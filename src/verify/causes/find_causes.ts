/** Looks for the mistake behind a solver's wrong numbers. Silence is better than a wrong cause. */
import type { Cause } from "../../check/verdict.ts";
import { tryDiscretisation } from "./discretisation.ts";
import { type GridRefinement, type Inquiry, putToTrial } from "./inquiry.ts";
import { tryKnownMistakes } from "./known_mistakes.ts";

/** Samples that are too small to decide are followed by ones of this many times the paths. */
const MORE_PATHS = 10;
/** The first samples need be no larger, whatever the size of the one that failed. */
const MOST_FIRST_PATHS = 10_000;

const SHORTER_STEP: GridRefinement = {
  pair: (asked) => [asked, { ...asked, step: asked.step / 2 }],
  // Short enough for the leading order to rule, and to undercut a usual cap on the inner step.
  step: 1 / 64,
  ratio: 2,
  words: "the step of the request is halved",
};

/** An inner step of 1e-3 or more, which the last pair cannot move, must give way to this one. */
const SHORTEST_STEP: GridRefinement = { ...SHORTER_STEP, step: 1 / 1024, horizon: 1 };

/** The causes that predict the solver's answers to fresh problems. Several mean "one of these". */
export async function findCauses(inquiry: Inquiry): Promise<Cause[]> {
  const { failed, resolution } = inquiry;
  const failure = await putToTrial(inquiry, failed);
  const hasCurves = failure?.freedom === 0;
  // An error that the resolution removes is no mistake, even if it acts like one.
  if (hasCurves && resolution) {
    const causes = await tryDiscretisation(inquiry, resolution);
    if (causes.length > 0) return causes;
  }
  const paths = Math.min(failed.paths, MOST_FIRST_PATHS);
  const { causes, isOpen } = await tryKnownMistakes(inquiry, failure, paths);
  if (isOpen) {
    const larger = await tryKnownMistakes(inquiry, failure, MORE_PATHS * paths);
    // Only a lack of time leaves the word to the smaller samples.
    return larger.causes.length > 0 || inquiry.mayAsk(failed) ? larger.causes : causes;
  }
  // A slip of the output grid also falls with the step, but says more, so it has come first.
  if (causes.length > 0 || !hasCurves) return causes;
  return tryDiscretisation(inquiry, SHORTER_STEP, SHORTEST_STEP);
}
