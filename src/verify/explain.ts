/** Gives the search for a cause its problems and its time. */
import type { Cause } from "../check/verdict.ts";
import type { Laws } from "../mistakes/predict.ts";
import { OutOfDomain } from "../suite/scenarios.ts";
import { horizonsOf } from "../suite/domain.ts";
import type { Question } from "../suite/subject.ts";
import type { Fixture } from "../suite/test_case.ts";
import { findCauses } from "./causes/find_causes.ts";
import type { GridRefinement } from "./causes/inquiry.ts";
import { freshQuestions, isInRanges } from "./causes/questions.ts";

/** Closer resolutions do not tell one order from the next. It is 2, less rounding in the input. */
const LEAST_RATIO = 1.95;

/** The finest resolution, and the next that is at most half as fine. It may be a step or a count. */
function refinementOf(resolutions: readonly number[]): GridRefinement | undefined {
  const fine = resolutions[resolutions.length - 1];
  const ratioTo = (other: number): number => Math.max(other / fine, fine / other);
  const coarse = resolutions.findLast((other) => ratioTo(other) >= LEAST_RATIO);
  if (coarse === undefined) return undefined;
  return {
    pair: (question) => [{ ...question, resolution: coarse }, { ...question, resolution: fine }],
    // Many solvers fit a whole number of inner steps into this one, which must leave them room.
    step: 1 / 2,
    ratio: ratioTo(coarse),
    words: `the resolution goes from ${coarse} to ${fine}`,
  };
}

/** The causes of the wrong answer to `failed`. Questions are asked only while the run `hasTime`. */
export async function explain(
  { subject, domain, resolutions = [] }: Pick<Fixture, "subject" | "domain" | "resolutions">,
  failed: Question,
  hasTime: () => boolean,
  laws?: Laws,
): Promise<Cause[]> {
  const mayAsk = (question: Question): boolean => isInRanges(domain, question) && hasTime();
  try {
    const resolution = refinementOf(resolutions);
    return await findCauses({
      subject,
      failed,
      mayAsk,
      resolution,
      laws,
      horizons: horizonsOf(domain),
      ...freshQuestions(domain, failed),
    });
  } catch (error) {
    if (error instanceof OutOfDomain) return [];
    throw error;
  }
}
