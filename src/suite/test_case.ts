/** What a property works with while it checks one case. */
import type { Domain } from "./domain.ts";
import { testSample, Violation } from "./judge.ts";
import type { Exchange, Ledger } from "./ledger.ts";
import { type CurveObservation, CURVES, type Observation } from "./observation.ts";
import type { Purpose } from "./protocol.ts";
import { rangeLeft } from "./range_left.ts";
import { OutOfDomain } from "./scenarios.ts";
import type { Question, Subject } from "./subject.ts";
import type { TrueLaw } from "./true_law.ts";

/** A problem and its grid, with the sampling settings if a property needs its own. */
export type Query = Pick<Question, "problem" | "tMax" | "step"> & Partial<Question>;

/** The solver replied that it does not take this problem. */
export class Declined extends Error {}

/** The property has nothing to check in the solver's kind of reply, whatever it declines. */
export class Unsuited extends OutOfDomain {}

/** A subject with the independent solver that it is held against. */
export interface Fixture {
  subject: Subject;
  referenceSolver: Subject;
  domain: Domain;
  /** The resolutions that it takes, from coarse to fine. It is judged at the last. */
  resolutions?: readonly number[];
  /** Whether it has replied with passage times, once it has replied at all. */
  samples?: boolean;
}

interface CaseSettings {
  seed: number;
  paths: number;
  /** The false-alarm probability of each statistical bound. */
  alpha: number;
  purpose: Purpose;
}

/** A property may use three statistical bounds in a case. The fourth holds its samples to the truth. */
export const BOUNDS_PER_CASE = 4;

/** A few large samples show a small bias that many small ones cannot. */
export const LARGE_SAMPLE_FACTOR = 10;

export class TestCase {
  /** False until a quantity has been held to a bound, so that an empty check is no pass. */
  hasChecked = false;
  /** What the subject has been asked and has answered, in order. */
  readonly exchanges: Exchange[] = [];
  readonly fixture: Fixture;

  constructor(readonly ledger: Ledger, readonly settings: CaseSettings) {
    this.fixture = ledger.fixture;
  }

  /** The subject's answer. `afresh` asks again even if the same was just asked. */
  async observe(query: Query, afresh = false): Promise<Observation> {
    const left = rangeLeft(this.fixture.domain.ranges, query);
    if (left) throw new OutOfDomain(`needs problems outside the range of ${left}`);
    // These shares of alpha sum to under 1, however many samples a case asks for.
    const k = this.exchanges.length + 1;
    const { alpha, purpose } = this.settings;
    const exchange = await this.ledger.ask(this.question(query), {
      alpha,
      share: 1 / (k * (k + 1)),
      purpose,
      afresh,
    });
    this.exchanges.push(exchange);
    const { entry: { fault, declined }, seen } = exchange;
    if (fault) throw fault;
    if (declined !== undefined) throw new Declined(declined);
    return seen ?? this.lackReference();
  }

  /** The subject's curves; a sampler is out of the property's domain. */
  async observeCurves(query: Query): Promise<CurveObservation> {
    const seen = this.fixture.samples ? undefined : await this.observe(query);
    if (!seen?.density) throw new Unsuited("needs a density, not passage times");
    return seen as CurveObservation;
  }

  /** The reference solver's curves, which are allowed their own estimate however large it is. */
  async reference(query: Query): Promise<CurveObservation> {
    return await this.ledger.references.curves(this.question(query)) ?? this.lackReference();
  }

  /** Makes the ledger's verdict on the last answer this property's own. */
  holdToReference(): void {
    const { judgement } = this.exchanges.at(-1)!.entry;
    if (!judgement) this.lackReference();
    if (judgement.violation) throw judgement.violation;
    this.hasChecked = true;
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
    for (const [curve, error] of CURVES) {
      const [first, second] = [a[curve], b[curve]];
      if (!first || !second || (curve === "survival" && !a.hasOwnSurvival)) continue;
      const allowed = a[error] + b[error];
      this.holdEverywhere(`${curve} ${what}`, t, (i) => [
        Math.abs(first[i] - second[i * stride]),
        allowed,
      ]);
    }
  }

  /** Holds a sample to a law. */
  holdSample(what: string, seen: Observation, law: TrueLaw): void {
    const bounds = { alpha: this.settings.alpha, slack: this.fixture.subject.tol };
    const { violation } = testSample(what, seen, law, bounds);
    if (violation) throw violation;
    this.hasChecked = true;
  }

  private lackReference(): never {
    const { name } = this.fixture.referenceSolver;
    throw new OutOfDomain(`${name} has no reference for these problems`);
  }

  private question({ problem, tMax, step, dt, ...own }: Query): Question {
    const { seed = this.settings.seed, paths = this.settings.paths } = own;
    return { problem, tMax, step, seed, paths, ...dt && { dt } };
  }
}
