/** Seeks the cause of a random flaw without a whole run, which makes many more of them affordable. */
import type { RandomStream } from "../../src/numerics/random.ts";
import { makeDomain, USUAL_BOUNDS } from "../../src/suite/domain.ts";
import { type Question, type Subject, subjectOf } from "../../src/suite/subject.ts";
import { putToTrial } from "../../src/verify/causes/inquiry.ts";
import { isWrong } from "../../src/verify/causes/judge.ts";
import { freshQuestions } from "../../src/verify/causes/questions.ts";
import { errorOf } from "../../src/verify/causes/suspect.ts";
import { explain } from "../../src/verify/explain.ts";
import { flawedCurves, flawedTimes, FLAWS, type GeneratedFault } from "./flaws.ts";
import { MUTANTS } from "./source_flaws.ts";

/** The problems on which a fault may show, in place of a whole run of the suite. */
const SEARCHED_PROBLEMS = 8;
const PATHS = 10_000;
const domain = makeDomain(USUAL_BOUNDS, {}, []);

/** The question with the largest error, if any answer is wrong. */
async function worstQuestion(subject: Subject, seed: number): Promise<Question | undefined> {
  const problem = { noise: 1, start: 0, threshold: 1, drive: () => 0 };
  const { anywhere } = freshQuestions(domain, { problem, tMax: 1, step: 1, seed, paths: PATHS });
  let worst: { question?: Question; error: number } = { error: 0 };
  for (let k = 0; k < SEARCHED_PROBLEMS; k++) {
    const question = await anywhere();
    const trial = await putToTrial({ subject, mayAsk: () => true }, question);
    if (trial && isWrong(trial) && errorOf(trial) > worst.error) {
      worst = { question, error: errorOf(trial) };
    }
  }
  return worst.question;
}

/** The flaw of this index, each family in turn, and the causes that are named; none if it did not show. */
export async function seekCause(
  reply: "curves" | "times",
  index: number,
  random: RandomStream,
): Promise<GeneratedFault & { named?: string[] }> {
  const families = Object.values(FLAWS);
  const draw = families[index % (families.length + 1)];
  const flawed = reply === "curves" ? flawedCurves : flawedTimes;
  const fault = draw ? flawed(draw(random), random) : MUTANTS[reply](random);
  const subject = subjectOf(fault.solve, fault.tol);
  const failed = await worstQuestion(subject, random.word());
  const causes = failed && await explain({ subject, domain }, failed, () => true);
  return { ...fault, named: causes?.map(({ name }) => name) };
}
