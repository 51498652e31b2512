/** All that the search for a cause needs to know of a solver and of a run. */
import type { Range } from "../../suite/domain.ts";
import { SolverFault } from "../../suite/protocol.ts";
import type { Question, Subject } from "../../suite/subject.ts";
import type { Setting } from "../../mistakes/mistake.ts";
import type { Laws } from "../../mistakes/predict.ts";
import { type Trial, trialOf } from "./trial.ts";

/** A way to make a solver work on a finer grid. */
export interface GridRefinement {
  /** The question on a coarser and on a finer grid. The finer output grid holds the coarser. */
  pair(question: Question): [coarse: Question, fine: Question];
  /** The output step at which fresh problems show the order best. */
  step: number;
  /** Their horizon is cut to this, if the step is too short for more. */
  horizon?: number;
  /** How many times finer that is; 2 or more. */
  ratio: number;
  /** What differs, as in "the step of the request is halved". */
  words: string;
}

export interface Inquiry {
  subject: Pick<Subject, "ask" | "tol">;
  /** A question that got a wrong answer. Its cause must predict that answer too. */
  failed: Question;
  /** The next of an endless series of problems on which mistakes show well, each with a new seed. */
  telling(): Promise<Question>;
  /** The same, from anywhere in the domain. */
  anywhere(): Promise<Question>;
  /** The same, close to the one that failed. */
  nearby(): Promise<Question>;
  /** False outside the user's ranges, and for all questions once their time is spent. */
  mayAsk(question: Question): boolean;
  /** The horizons that a question may have. */
  horizons: Range;
  /** Present if the solver takes a resolution. */
  resolution?: GridRefinement;
  /** Searches that begin at one failure ask the same problems, and may share their solves. */
  laws?: Laws;
}

/** Asks afresh. Undefined if the solver gives no answer that can tell anything. */
export async function putToTrial(
  { subject, mayAsk, laws }: Pick<Inquiry, "subject" | "mayAsk" | "laws">,
  question: Question,
  accuracy?: number,
): Promise<Trial | undefined> {
  if (!mayAsk(question) || typeof question.problem.drive === "function") return undefined;
  try {
    return trialOf(question as Setting, await subject.ask(question), subject.tol, accuracy, laws);
  } catch (error) {
    if (!(error instanceof SolverFault)) throw error;
  }
}
