/** Looks for the mistake behind a solver's wrong numbers. */
import { InputError } from "../model/errors.ts";
import { makeGrid } from "../model/grid.ts";
import { check } from "../check/check.ts";
import type { CheckData } from "../check/data.ts";
import type { Cause, Verdict } from "../check/verdict.ts";
import { SolverFault } from "../suite/protocol.ts";
import { rangeLeft } from "../suite/domain.ts";
import { type Question, recall } from "../suite/subject.ts";
import { type Fixture, LARGE_SAMPLE_FACTOR } from "../suite/test_case.ts";

/**
 * A shrunk case is the one on which a mistake shows least. This problem tells the known ones apart:
 * it has a phase, several periods, and as many survivors as passages.
 */
const PROBE = {
  problem: {
    noise: 0.1,
    start: 0.2,
    threshold: 1,
    drive: { offset: 0.15, slope: 0, tones: [{ amplitude: 0.25, omega: 1.2, phase: 1 }] },
  },
  tMax: 16,
  step: 1 / 16,
};

async function examine({ subject }: Fixture, question: Question): Promise<Verdict | undefined> {
  try {
    const answer = await recall(subject, question);
    if ("unsupported" in answer) return;
    const { problem, tMax, step } = question;
    const data: CheckData = "times" in answer
      ? { kind: "times", times: answer.times, paths: answer.paths, tMax }
      : {
        kind: "curve",
        t: makeGrid(tMax, step).t,
        density: answer.density,
        survival: answer.survival,
      };
    return check(problem, data, { tol: subject.tol });
  } catch (error) {
    if (!(error instanceof SolverFault || error instanceof InputError)) throw error;
  }
}

/** The known mistakes that fit the answer to the probe, or else to the question that `failed`. */
export async function explain(
  fixture: Fixture,
  failed: Question,
  mayProbe: boolean,
): Promise<Cause[]> {
  const { ranges, bounds } = fixture.domain;
  if (mayProbe && !rangeLeft(ranges, PROBE.problem) && PROBE.tMax <= bounds.tMax[1]) {
    const paths = Math.max(failed.paths, LARGE_SAMPLE_FACTOR * Math.min(failed.paths, 10_000));
    const verdict = await examine(fixture, { ...PROBE, seed: failed.seed, paths });
    if (verdict && !verdict.passed) return verdict.causes;
  }
  return (await examine(fixture, failed))?.causes ?? [];
}
