/** Every question to a subject passes through here, so that every answer is held to the reference. */
import { makeGrid } from "../model/grid.ts";
import { isWhole, stepCount } from "./grid_fields.ts";
import { withJumpsForgiven } from "./jumps.ts";
import { type Comparison, judgeCurves, type Judgement, judgeSample } from "./judge.ts";
import { type Observation, observeCurves, observeDensity, observeSample } from "./observation.ts";
import { type Purpose, SolverFault } from "./protocol.ts";
import { References } from "./references.ts";
import { scenarioOf } from "./scenarios.ts";
import type { Answer, Question } from "./subject.ts";
import type { Fixture } from "./test_case.ts";

/** What is kept of each question for the whole run. */
export interface Entry {
  question: Question;
  purpose: Purpose;
  declined?: string;
  fault?: SolverFault;
  /** The fault behind `declined`, if it is forgiven because the grid is not whole. */
  forgiven?: SolverFault;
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
const keyOf = (question: Question): string => JSON.stringify(question);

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

/** The protocol promises a whole number of steps, so a solver may give up on a grid that misses it. */
function describeMiscount(question: Question, fault: SolverFault): string {
  const { tMax, step } = question;
  const count = stepCount(question);
  if (tMax / step !== count) {
    return `tMax/step is ${tMax / step}, for ${count} steps; count them by rounding that. ` +
      `As it is, ${fault.message}`;
  }
  const inexact = count * step === tMax
    ? `(tMax + step)/step is ${(tMax + step) / step}`
    : `${count}·step is ${count * step}`;
  return `${inexact}, so a loop or a range up to tMax = ${tMax} may miss its ${count} steps by ` +
    `one. On that grid, ${fault.message}`;
}

export class Ledger {
  readonly entries: Entry[] = [];
  /** The graded answer with the largest error. */
  worst?: Exchange;
  /** The first answers to evenly spread problems. */
  readonly firstEven: Exchange[] = [];
  /** The first answer to a plain JSON request that was wrong or broke the protocol. */
  firstOffence?: Entry;
  readonly references: References;
  private readonly exchanges = new Map<string, Exchange>();
  private readonly firstAnswers = new Map<string, Entry>();

  constructor(readonly fixture: Fixture) {
    this.references = new References(fixture.referenceSolver);
  }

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

  /** The reference is solved while the subject works, if that leaves this thread waiting. */
  private async answerTo(question: Question): Promise<Answer> {
    const { subject, samples } = this.fixture;
    const answer = subject.ask(question);
    if (subject.role !== "solver" || samples === undefined) return await answer;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const pause = new Promise<void>((resolve) => timer = setTimeout(resolve, 0));
    const prompt = await Promise.race([answer, pause]).finally(() => clearTimeout(timer));
    if (prompt) return prompt;
    await (samples ? this.references.law(question) : this.references.curves(question));
    return await answer;
  }

  private async exchange(entry: Entry, { alpha, share }: Occasion): Promise<Exchange> {
    const { subject, referenceSolver } = this.fixture;
    const { question } = entry;
    let answer: Answer;
    try {
      answer = await this.answerTo(question);
    } catch (error) {
      if (!(error instanceof SolverFault)) throw error;
      if (error.isCostly || isWhole(question)) return { entry: { ...entry, fault: error } };
      const declined = describeMiscount(question, error);
      return { entry: { ...entry, declined, forgiven: error }, answer: { unsupported: declined } };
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
      const law = isJudged ? this.references.law(question, seen.sample!.resolution) : undefined;
      const bounds = { alpha: alpha * share, slack: subject.tol };
      return result(seen, law && judgeSample(seen, law, bounds));
    }
    const { survival } = answer;
    const reference = isJudged || !survival ? await this.references.curves(question) : undefined;
    const curves = reference ? withJumpsForgiven(answer, question.problem, reference) : answer;
    const seen = survival
      ? observeCurves({ ...curves, survival }, t, subject.tol, reference?.peak)
      : reference && observeDensity(curves, subject.tol, reference);
    if (!isJudged || !seen || !reference) return result(seen);
    return result(seen, judgeCurves(seen, reference, referenceSolver.name));
  }
}
