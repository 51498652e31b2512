/** Endless series of fresh questions. The question that failed decides them, so a run repeats. */
import { fc } from "../../deps/fast_check.ts";
import { type FullProblem, levelAt, SIGNAL_KEYS } from "../../model/problem.ts";
import { type RandomStream, randomStream } from "../../numerics/random.ts";
import { type Bounds, type Domain, type Feature, MODEL_FEATURES } from "../../suite/domain.ts";
import { rangeLeft } from "../../suite/range_left.ts";
import { OutOfDomain, type Scenario, scenarios, scenariosWith } from "../../suite/scenarios.ts";
import { isSolvable } from "../../suite/space.ts";
import type { Question } from "../../suite/subject.ts";
import type { Inquiry } from "./inquiry.ts";

/**
 * Problems that tell mistakes apart: they have a tone with half a cycle or more, a start that still
 * matters, and both passages and survivors. Short horizons keep them cheap.
 */
const TELLING: Partial<Bounds> = {
  barrier: [0, 1.5],
  swing: [0.4, 1.2],
  omega: [1, 3],
  gap: [1.5, 3.5],
  lowerGap: [1.5, 3],
  tMax: [3, 6],
};

/** How far a nearby problem differs: relatively in D and in the start's distance, by √D in the offset. */
const JITTER = 0.2;
/** Draws of a problem that keeps to the user's ranges, before the search is given up. */
const MOST_DRAWS = 100;

type Draw = (random: RandomStream) => Promise<Pick<Question, "problem" | "tMax" | "step">>;

/** A mistake in a key shows only in problems that have it. */
function modelFeaturesOf(problem: FullProblem): Feature[] {
  const hasDecays = SIGNAL_KEYS.some((key) => "decays" in Object(problem[key]));
  return MODEL_FEATURES.filter((key) => key === "decays" ? hasDecays : key in problem);
}

/** Keeps to those bounds of `TELLING` that the user's ranges allow. */
function tellingScenarios(domain: Domain, failed: FullProblem): fc.Arbitrary<Scenario> {
  const features = [...domain.required, ...modelFeaturesOf(failed)];
  const allowed = Object.entries(TELLING).filter(([name, range]) => {
    try {
      return scenariosWith(domain, features, { [name]: range });
    } catch (error) {
      if (!(error instanceof OutOfDomain)) throw error;
    }
  });
  return scenariosWith(domain, features, Object.fromEntries(allowed));
}

function drawFrom(source: fc.Arbitrary<Scenario>): Draw {
  return async (random) =>
    (await fc.sample(fc.noBias(source), { seed: random.word(), numRuns: 1 }))[0];
}

/** Each field moves in only some draws, since a user's range may pin it. */
function drawNear({ problem, tMax, step }: Question): Draw {
  return (random) => {
    const jitter = (): number => random.uniform() < 1 / 4 ? 0 : JITTER * (2 * random.uniform() - 1);
    const { noise, start, drive, threshold } = problem;
    const near = {
      ...problem,
      noise: noise * (1 + jitter()),
      start: start + jitter() * (levelAt(threshold, 0) - start),
      drive: typeof drive === "function"
        ? drive
        : { ...drive, offset: drive.offset + jitter() * Math.sqrt(noise) },
    };
    return Promise.resolve({ problem: near, tMax, step });
  };
}

export function isInRanges({ ranges }: Domain, question: Question): boolean {
  return rangeLeft(ranges, question) === undefined;
}

/** The sources may throw `OutOfDomain`. */
export function freshQuestions(
  domain: Domain,
  failed: Question,
): Pick<Inquiry, "telling" | "anywhere" | "nearby"> {
  const random = randomStream(failed.seed, "causes");
  const series = (draw: Draw) => async (): Promise<Question> => {
    for (let count = 0; count < MOST_DRAWS; count++) {
      const { problem, tMax, step } = await draw(random);
      const seed = 1 + (random.word() >>> 2);
      const question = { ...failed, problem, tMax, step, seed };
      if (isSolvable(question) && isInRanges(domain, question)) return question;
    }
    throw new OutOfDomain("needs problems outside the ranges");
  };
  return {
    telling: series(drawFrom(tellingScenarios(domain, failed.problem))),
    anywhere: series(drawFrom(scenarios(domain))),
    nearby: series(drawNear(failed)),
  };
}
