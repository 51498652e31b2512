/** Gives the search for a cause its problems and its time. */
import type { Cause } from "../check/verdict.ts";
import { OutOfDomain } from "../suite/scenarios.ts";
import type { Question } from "../suite/subject.ts";
import type { Fixture } from "../suite/test_case.ts";
import { findCauses } from "./causes/find_causes.ts";
import type { Refinement } from "./causes/inquiry.ts";
import { freshQuestions } from "./causes/questions.ts";

/** No question is begun after this. Only a slow solver needs it all. */
const SECONDS = 60;
/** Closer resolutions do not tell one order from the next. It is 2, less rounding in the input. */
const LEAST_RATIO = 1.95;

/** What the search needs of a fixture. Resolutions run from coarse to fine. */
type Suspected = Pick<Fixture, "subject" | "domain"> & { resolutions?: readonly number[] };

/** The finest resolution, and the next that is at most half as fine. It may be a step or a count. */
function refinementOf(resolutions: readonly number[]): Refinement | undefined {
  const fine = resolutions[resolutions.length - 1];
  const ratioTo = (other: number): number => Math.max(other / fine, fine / other);
  const coarse = resolutions.findLast((other) => ratioTo(other) >= LEAST_RATIO);
  if (coarse === undefined) return undefined;
  const at = (question: Question, resolution: number) => ({ ...question, resolution });
  return {
    pair: (question) => [at(question, coarse), at(question, fine)],
    ratio: ratioTo(coarse),
    words: `the resolution goes from ${coarse} to ${fine}`,
  };
}

/** The causes of the wrong answer to `failed`. None can be named unless the solver `mayBeAsked`. */
export async function explain(
  { subject, domain, resolutions = [] }: Suspected,
  failed: Question,
  mayBeAsked: boolean,
): Promise<Cause[]> {
  const deadline = performance.now() + 1000 * SECONDS;
  const mayAsk = (): boolean => mayBeAsked && performance.now() < deadline;
  try {
    const resolution = refinementOf(resolutions);
    return await findCauses({
      subject,
      failed,
      mayAsk,
      resolution,
      ...freshQuestions(domain, failed),
    });
  } catch (error) {
    if (error instanceof OutOfDomain) return [];
    throw error;
  }
}
