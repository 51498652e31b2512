/** Every question to a subject passes through here, so that every answer is held to the reference. */
import { makeGrid } from "../model/grid.ts";
import { type Comparison, judgeCurves, type Judgement, judgeSample } from "./judge.ts";
import {
  type CurveObservation,
  type Observation,
  observeCurves,
  observeDensity,
  observeReference,
  observeSample,
} from "./observation.ts";
import { type Purpose, SolverFault } from "./protocol.ts";
import { scenarioOf } from "./scenarios.ts";
import type { Answer, Question } from "./subject.ts";
import type { Fixture } from "./test_case.ts";
import { trueLaw } from "./true_law.ts";

/** What is kept of each question for the whole run. */
export interface Entry {
  question: Question;
  purpose: Purpose;
  declined?: string;
  fault?: SolverFault;
  /** Absent if there was no answer or no reference, or if the subject does not claim true curves. */
  judgement?: Judgement;
  /** The number of times or density values, their mean, and the error that the mean may have. */
  summary?: { count: number; mean: number; allowed: number };
}

/** An entry with the answer itself, which is kept only for a round of cases. */
export interface Exchange {
  entry: Entry;
  answer?: Answer;
  /** Absent too for a density without survival that has no reference. */
  seen?: Observation;
  comparison?: Comparison;
}

interface Occasion {
  purpose: Purpose;
  /** The false-alarm probability of the bound that a sample's observation carries. */
  alpha: number;
  /** The share of that with which a sample is held to the truth. */
  share: number;
  /** Asks even if the same was asked in this round. */
  afresh?: boolean;
}

/** A grade wants this many evenly spread problems, and their answers are kept for its tails. */
export const EVEN_PROBLEMS = 24;
/** A reference is poor if it misses its own aim by this factor; that matters little to a far larger error. */
const POOR = { overAim: 100, ofError: 0.1 };

/** A drive function enters by its `toJSON`, which must tell it from others. */
const keyOf = (question: Partial<Question>): string => JSON.stringify(question);

function summarise({ sample, density, densityError }: Observation): Entry["summary"] {
  const values = sample?.times ?? density!;
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return {
    count: values.length,
    mean: sum && sum / values.length,
    allowed: sample ? 0 : densityError,
  };
}

export class Ledger {
  readonly entries: Entry[] = [];
  /** The graded answer with the largest error. */
  worst?: Exchange;
  /** The first answers to evenly spread problems. */
  readonly firstEven: Exchange[] = [];
  /** The first answer to a plain JSON request that was wrong or broke the protocol. */
  firstOffence?: Entry;
  private readonly exchanges = new Map<string, Exchange>();
  private readonly references = new Map<string, CurveObservation | undefined>();
  private readonly firstAnswers = new Map<string, Entry>();

  constructor(readonly fixture: Fixture) {}

  /** The properties of one round share their answers. The next round asks anew. */
  newRound(): void {
    this.exchanges.clear();
    this.references.clear();
  }

  /** Restarts the subject, if it can be, and forgets what it has answered. */
  async restart(): Promise<void> {
    await this.fixture.subject.restart?.();
    this.exchanges.clear();
    this.firstAnswers.clear();
  }

  /** The first entry that answered this question. */
  firstAnswerTo(question: Question): Entry | undefined {
    return this.firstAnswers.get(keyOf(question));
  }

  /**
   * Whether an entry counts towards the grade. One with a poor reference does not, unless it is wrong
   * even so, and the noise of a small sample would hide what the others show.
   */
  isGraded({ question, judgement }: Entry): boolean {
    if (!judgement) return false;
    if (judgement.violation) return true;
    if (judgement.sample) return question.paths >= this.fixture.domain.paths;
    const { subject, referenceSolver } = this.fixture;
    const fine = Math.min(2 * subject.tol, POOR.overAim * referenceSolver.tol);
    return judgement.floor <= Math.max(fine, POOR.ofError * judgement.error, 1e-11);
  }

  async ask(given: Question, occasion: Occasion): Promise<Exchange> {
    const finest = this.fixture.resolutions?.at(-1);
    const question = finest === undefined
      ? given
      : { ...given, resolution: given.resolution ?? finest };
    const key = keyOf(question);
    const known = occasion.afresh ? undefined : this.exchanges.get(key);
    if (known) return known;
    const exchange = await this.exchange({ question, purpose: occasion.purpose }, occasion);
    this.exchanges.set(key, exchange);
    // A solver makes no claim for its coarser resolutions.
    if (question.resolution === finest) this.record(key, exchange);
    return exchange;
  }

  /** The reference solver's curves; undefined if it cannot give them. */
  async reference(question: Question): Promise<CurveObservation | undefined> {
    const { problem, tMax, step } = question;
    const key = keyOf({ problem, tMax, step });
    if (this.references.has(key)) return this.references.get(key);
    const answer = await this.fixture.referenceSolver.ask(question)
      .catch((error: Error): Answer => ({ unsupported: error.message }));
    const { t } = makeGrid(tMax, step);
    const curves = "density" in answer && answer.survival && answer.errorEstimate! < 1
      ? observeReference({ ...answer, survival: answer.survival }, t)
      : undefined;
    this.references.set(key, curves);
    return curves;
  }

  private record(key: string, exchange: Exchange): void {
    const { entry, seen } = exchange;
    this.entries.push(entry);
    const isOffence = entry.fault ?? entry.judgement?.violation;
    if (isOffence && scenarioOf(entry.question)) this.firstOffence ??= entry;
    if (!seen) return;
    entry.summary = summarise(seen);
    if (!this.firstAnswers.has(key)) this.firstAnswers.set(key, entry);
    if (entry.purpose === "spread" && this.firstEven.length < EVEN_PROBLEMS) {
      this.firstEven.push(exchange);
    }
    const largest = this.worst?.entry.judgement?.error ?? -1;
    if (this.isGraded(entry) && entry.judgement!.error > largest) this.worst = exchange;
  }

  private async exchange(entry: Entry, { alpha, share }: Occasion): Promise<Exchange> {
    const { subject, referenceSolver } = this.fixture;
    const { question } = entry;
    let answer: Answer;
    try {
      answer = await subject.ask(question);
    } catch (error) {
      if (!(error instanceof SolverFault)) throw error;
      return { entry: { ...entry, fault: error } };
    }
    if ("unsupported" in answer) {
      return { entry: { ...entry, declined: answer.unsupported }, answer };
    }
    this.fixture.samples = "times" in answer;
    const isJudged = subject.role === "solver";
    const { t } = makeGrid(question.tMax, question.step);
    const result = (seen?: Observation, verdict?: [Judgement, Comparison]): Exchange => (
      { entry: { ...entry, judgement: verdict?.[0] }, answer, seen, comparison: verdict?.[1] }
    );
    if ("times" in answer) {
      const seen = observeSample(answer, t, subject.tol, alpha);
      // A time may be rounded up past the horizon, so the curve reaches a little further.
      const horizon = question.tMax + seen.sample!.resolution;
      const law = isJudged ? trueLaw(question.problem, horizon) : undefined;
      const bounds = { alpha: alpha * share, slack: subject.tol };
      return result(seen, law && judgeSample(seen, law, bounds));
    }
    const { survival } = answer;
    const reference = isJudged || !survival ? await this.reference(question) : undefined;
    const seen = survival
      ? observeCurves({ ...answer, survival }, t, subject.tol, reference?.peak)
      : reference && observeDensity(answer, subject.tol, reference);
    if (!isJudged || !seen || !reference) return result(seen);
    return result(seen, judgeCurves(seen, reference, referenceSolver.name));
  }
}
