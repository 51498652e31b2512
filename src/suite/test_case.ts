/** What a property works with while it checks one case. */
import { makeGrid } from "../model/grid.ts";
import { testCensoredSample } from "../statistics/censored_sample.ts";
import { type Domain, rangeLeft } from "./domain.ts";
import {
  type CurveObservation,
  type Observation,
  observeCurves,
  observeDensity,
  observeSample,
} from "./observation.ts";
import { OutOfDomain } from "./scenarios.ts";
import { type Answer, type Question, recall, type Subject } from "./subject.ts";

/** A problem and its grid, with the sampling settings if a property needs its own. */
export type Query = Pick<Question, "problem" | "tMax" | "step"> & Partial<Question>;

/** A quantity that went past its bound. */
export class Violation extends Error {
  constructor(
    what: string,
    readonly observed: number,
    readonly allowed: number,
    readonly t?: number,
  ) {
    super(what);
  }
}

/** The solver replied that it does not take this problem. */
export class Declined extends Error {}

/** A subject with the independent solver that it is held against. */
export interface Fixture {
  subject: Subject;
  referenceSolver: Subject;
  domain: Domain;
  /** Whether it has replied with passage times, once it has replied at all. */
  samples?: boolean;
  /** Of its samples that were held to the truth, the one that could show the smallest error in P. */
  bestSample?: { paths: number; asked: number; detectable: number };
}

export interface CaseSettings {
  seed: number;
  paths: number;
  /** The false-alarm probability of each statistical bound. */
  alpha: number;
}

/** No property uses more statistical bounds in one case: one for each sample, and one more. */
export const BOUNDS_PER_CASE = 4;

/** A few large samples show a small bias that many small ones cannot. */
export const LARGE_SAMPLE_FACTOR = 10;

export class TestCase {
  /** False until a quantity has been held to a bound, so that an empty check is no pass. */
  hasChecked = false;
  /** What the subject has been asked, in order. */
  readonly asked: Question[] = [];

  constructor(readonly fixture: Fixture, readonly settings: CaseSettings) {}

  /** The subject's answer. `afresh` asks again even if the same was just asked. */
  async observe(query: Query, afresh = false): Promise<Observation> {
    const { subject, domain } = this.fixture;
    const left = rangeLeft(domain.ranges, query.problem);
    if (left) throw new OutOfDomain(`needs problems outside the range of ${left}`);
    const question = this.question(query);
    this.asked.push(question);
    const answer: Answer = await (afresh ? subject.ask(question) : recall(subject, question));
    if ("unsupported" in answer) throw new Declined(answer.unsupported);
    this.fixture.samples = "times" in answer;
    const { t } = makeGrid(query.tMax, query.step);
    if ("times" in answer) return observeSample(answer, t, subject.tol, this.settings.alpha);
    const { survival } = answer;
    if (survival) return observeCurves({ ...answer, survival }, t, subject.tol);
    return observeDensity(answer, subject.tol, await this.reference(query));
  }

  /** The subject's curves; a sampler is out of the property's domain. */
  async observeCurves(query: Query): Promise<CurveObservation> {
    const seen = this.fixture.samples ? undefined : await this.observe(query);
    if (!seen?.density) throw new OutOfDomain("needs a density, not passage times");
    return { ...seen, density: seen.density };
  }

  /** The reference solver's curves, which are allowed their own estimate however large it is. */
  async reference(query: Query): Promise<CurveObservation> {
    const answer = await recall(this.fixture.referenceSolver, this.question(query))
      .catch((error: Error): Answer => ({ unsupported: error.message }));
    if (!("density" in answer) || !answer.survival || !(answer.errorEstimate! < 1)) {
      throw new OutOfDomain(
        `${this.fixture.referenceSolver.name} has no reference for these problems`,
      );
    }
    const { t } = makeGrid(query.tMax, query.step);
    return observeCurves({ ...answer, survival: answer.survival }, t, Infinity);
  }

  /** Fails unless `observed` ≤ `allowed`, so NaN fails too. */
  hold(what: string, observed: number, allowed: number, t?: number): void {
    if (!(observed <= allowed)) throw new Violation(what, observed, allowed, t);
    this.hasChecked = true;
  }

  /** Holds a quantity to its bound at every time, and reports the worst. Undefined leaves a time out. */
  holdEverywhere(
    what: string,
    t: ArrayLike<number>,
    at: (i: number) => readonly [observed: number, allowed: number] | undefined,
  ): void {
    let worst: { share: number; pair: readonly [number, number]; i: number } | undefined;
    for (let i = 0; i < t.length; i++) {
      const pair = at(i);
      if (!pair) continue;
      const share = pair[0] <= 0 ? 0 : pair[0] / pair[1];
      if (!worst || share > worst.share || Number.isNaN(share)) worst = { share, pair, i };
    }
    if (worst) this.hold(what, ...worst.pair, t[worst.i]);
  }

  /** Holds two answers to each other. `stride` is the second's grid points to one of the first's. */
  holdEqual(what: string, a: Observation, b: Observation, stride = 1): void {
    const t = a.t.subarray(0, Math.floor((b.t.length - 1) / stride) + 1);
    for (const curve of ["density", "survival"] as const) {
      const [first, second] = [a[curve], b[curve]];
      if (!first || !second || (curve === "survival" && !a.hasOwnSurvival)) continue;
      const allowed = a[`${curve}Error`] + b[`${curve}Error`];
      this.holdEverywhere(`${curve} ${what}`, t, (i) => [
        Math.abs(first[i] - second[i * stride]),
        allowed,
      ]);
    }
  }

  /** Holds a sample to a survival curve that is known to within `error`. */
  holdSample(
    what: string,
    seen: Observation,
    survival: (t: number) => number,
    error: number,
  ): void {
    const { times, paths, resolution } = seen.sample!;
    const { passed, deviation, allowed, from, to, detectable } = testCensoredSample(
      { times, paths, tMax: seen.t[seen.t.length - 1] },
      survival,
      { alpha: this.settings.alpha, slack: this.fixture.subject.tol + error, resolution },
    );
    // Where few paths cross, a tiny bound on P says nothing about the problems where many do.
    const isTelling = times.length > paths / 10;
    if (isTelling && detectable < (this.fixture.bestSample?.detectable ?? Infinity)) {
      this.fixture.bestSample = { paths, asked: this.asked.at(-1)!.paths, detectable };
    }
    const quantity = from === 0 ? "survival" : `share of passages since t = ${from.toPrecision(3)}`;
    if (!passed) throw new Violation(`${quantity} ${what}`, Math.abs(deviation), allowed, to);
    this.hasChecked = true;
  }

  private question({ problem, tMax, step, ...own }: Query): Question {
    const { seed, paths } = this.settings;
    const sampling = { seed: own.seed ?? seed, paths: own.paths ?? paths };
    return { problem, tMax, step, ...sampling, ...own.dt && { dt: own.dt } };
  }
}
