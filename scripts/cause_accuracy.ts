// How often `verify` names a right cause, a wrong one or none, on faults drawn at random:
//   deno run scripts/cause_accuracy.ts curves|times [FAULTS OF EACH FAMILY] [SEED]
import { type RandomStream, randomStream } from "../src/numerics/random.ts";
import { makeDomain, USUAL_BOUNDS } from "../src/suite/domain.ts";
import { requireChoice, requireNumber } from "../src/model/validate.ts";
import { type Question, type Subject, subjectOf } from "../src/suite/subject.ts";
import { putToTrial } from "../src/verify/causes/inquiry.ts";
import { isWrong } from "../src/verify/causes/judge.ts";
import { freshQuestions } from "../src/verify/causes/questions.ts";
import { errorOf } from "../src/verify/causes/suspect.ts";
import { explain } from "../src/verify/explain.ts";
import {
  flawedCurves,
  flawedTimes,
  FLAWS,
  type GeneratedFault,
} from "./causes/generated_faults.ts";
import { MUTANTS } from "./causes/mutants.ts";

/** The problems on which a fault may show, in place of a whole run of the suite. */
const SEARCHED_PROBLEMS = 8;
const PATHS = 10_000;
const domain = makeDomain(USUAL_BOUNDS, {}, []);

const kind = requireChoice("the kind of reply", Deno.args[0], ["curves", "times"] as const);
const count = requireNumber("the count", Number(Deno.args[1] ?? 20), { min: 1, integer: true });
const seed = requireNumber("the seed", Number(Deno.args[2] ?? 1), { integer: true });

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

async function tally(family: string, generate: (random: RandomStream) => GeneratedFault) {
  const counts = { unseen: 0, silent: 0, right: 0, "right, with a rival": 0, wrong: 0 };
  for (let index = 0; index < count; index++) {
    const random = randomStream(seed, kind, family, index);
    const fault = generate(random);
    const subject = subjectOf(fault.solve, fault.tol);
    const failed = await worstQuestion(subject, random.word());
    const causes = failed ? await explain({ subject, domain }, failed, () => true) : [];
    if (causes.length === 0) counts[failed ? "silent" : "unseen"]++;
    else if (causes.some(({ name }) => fault.causes.includes(name))) {
      counts[causes.length === 1 ? "right" : "right, with a rival"]++;
    } else {
      counts.wrong++;
      console.log(`WRONG ${family} ${index}: ${fault.description}\n  ${causes[0].message}`);
    }
  }
  return counts;
}

const flawed = kind === "curves" ? flawedCurves : flawedTimes;
const rows: Record<string, object> = {};
for (const [family, draw] of Object.entries(FLAWS)) {
  rows[family] = await tally(family, (random) => flawed(draw(random), random));
}
rows.mutant = await tally("mutant", MUTANTS[kind]);
console.table(rows);
