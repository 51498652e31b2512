/** The truth about the questions of a round, each solved once. */
import { makeGrid } from "../model/grid.ts";
import { type CurveObservation, observeReference } from "./observation.ts";
import type { Answer, Question, Subject } from "./subject.ts";
import { type TrueLaw, trueLaw } from "./true_law.ts";

/** A time may be rounded up past the horizon, so a law reaches at least this share further. */
const OVERSHOOT = 0.02;

export class References {
  private readonly knownCurves = new Map<string, Promise<CurveObservation | undefined>>();
  private readonly knownLaws = new Map<string, TrueLaw | undefined>();

  constructor(private readonly solver: Subject) {}

  clear(): void {
    this.knownCurves.clear();
    this.knownLaws.clear();
  }

  /** The reference solver's curves; undefined if it cannot give them. */
  curves(question: Question): Promise<CurveObservation | undefined> {
    const key = JSON.stringify([question.problem, question.tMax, question.step]);
    if (!this.knownCurves.has(key)) this.knownCurves.set(key, this.solve(question));
    return this.knownCurves.get(key)!;
  }

  /** The law for a sample whose times lie on a grid of this step. */
  law({ problem, tMax }: Question, resolution = 0): TrueLaw | undefined {
    const horizon = tMax + Math.max(resolution, OVERSHOOT * tMax);
    const key = JSON.stringify([problem, horizon]);
    if (!this.knownLaws.has(key)) this.knownLaws.set(key, trueLaw(problem, horizon));
    return this.knownLaws.get(key);
  }

  private async solve(question: Question): Promise<CurveObservation | undefined> {
    const answer = await this.solver.ask(question)
      .catch((error: Error): Answer => ({ unsupported: error.message }));
    if (!("density" in answer) || !answer.survival || !(answer.errorEstimate! < 1)) return;
    const { t } = makeGrid(question.tMax, question.step);
    return observeReference({ ...answer, survival: answer.survival }, t);
  }
}
