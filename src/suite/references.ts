/** The truth about the questions of a round, each solved once. */
import { makeGrid } from "../model/grid.ts";
import { type CurveObservation, observeReference } from "./observation.ts";
import type { Answer, Question, Subject } from "./subject.ts";
import { type TrueLaw, trueLaw } from "./true_law.ts";

/** A time may be rounded up past the horizon, so a law reaches at least this share further. */
const OVERSHOOT = 0.02;

/** Both neighbours of a grid's largest value are this many times smaller if it may have missed the peak. */
const SPIKE = 1e3;
/** The steps of a second look at such a peak. */
const FINER_STEPS = 256;

/**
 * If too few paths cross for P to show a peak of g that the grid misses: a time by which such a peak is
 * over. It lies beside a spike of the grid's values, or else before the first of them.
 */
function hiddenPeakEnd(seen: CurveObservation): number | undefined {
  const { t, density, lowerDensity, survival, survivalError } = seen;
  if (1 - survival[t.length - 1] > SPIKE * survivalError) return;
  const g = t.map((_, i) => Math.max(density[i], lowerDensity?.[i] ?? 0));
  const top = g.reduce((best, value, i) => value > g[best] ? i : best, 1);
  const isSpike = g[top] > SPIKE * Math.max(g[top - 1], g[top + 1] ?? 0);
  return t[isSpike ? Math.min(top + 1, t.length - 1) : 1];
}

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
    const seen = await this.observe(question);
    const missedBy = seen && hiddenPeakEnd(seen);
    if (!seen || missedBy === undefined) return seen;
    const step = missedBy / FINER_STEPS;
    const finer = await this.observe({ ...question, tMax: missedBy, step });
    if (!finer) return seen;
    let mass = 0;
    for (let i = 0; i < finer.t.length; i++) {
      mass += step * Math.max(finer.density[i], finer.lowerDensity?.[i] ?? 0);
    }
    // The reference's own error is a part of the mean of g over the horizon.
    const densityError = Math.max(seen.densityError, seen.survivalError * mass / question.tMax);
    return { ...seen, densityError, peak: Math.max(seen.peak, mass / (2 * question.step)) };
  }

  private async observe(question: Question): Promise<CurveObservation | undefined> {
    const answer = await this.solver.ask(question)
      .catch((error: Error): Answer => ({ unsupported: error.message }));
    if (!("density" in answer) || !answer.survival || !(answer.errorEstimate! < 1)) return;
    const { t } = makeGrid(question.tMax, question.step);
    return observeReference({ ...answer, survival: answer.survival }, t);
  }
}
