/** What a file leaves open. No verdict is given that another reading of it would overturn. */
import type { CheckData, CheckOptions } from "../../check/data.ts";
import type { Problem } from "../../model/problem.ts";

/** Another way to read a file. */
export interface Doubt {
  /** The cause and the flag that settles it. */
  refusal: string;
  /**
   * The verdict that it puts in doubt. An unlikely reading cannot undo a pass, since data do not fit
   * a model by accident; and a column that was left out cannot undo the failure of another.
   */
  undoes: "pass" | "fail" | "either";
  /** The data if it is right. Without them, the verdict is in doubt whatever they would show. */
  data?: () => CheckData;
  /** Whether the file itself points to it, so that even an estimate must wait for the answer. */
  isEvident?: boolean;
}

/** Tests a column that follows from data which have passed. It returns a refusal if that is wrong. */
export type Audit = (problem: Problem, options: CheckOptions) => string | undefined;

/** Data with what was assumed for them, and the other readings. */
export interface Interpretation {
  data: CheckData;
  notes: string[];
  doubts: Doubt[];
  audits?: Audit[];
}
