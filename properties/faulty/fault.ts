import type { SolverReply } from "../../src/suite/protocol.ts";
import type { Feature } from "../../src/suite/domain.ts";
import type { Question, Stepping } from "../../src/suite/subject.ts";
import type { Method } from "../../src/solvers/methods.ts";
import type { JsonProblem } from "../../src/model/presets.ts";

/** A request of the protocol, with the time step that the properties of a scheme may add. */
export type FaultyRequest = Question & { problem: JsonProblem };

/** A solver with one mistake in it. */
export interface Fault {
  name: string;
  mistake: string;
  /** The property that the quick tests expect to catch it. */
  exposedBy: string;
  solve(request: FaultyRequest): Promise<SolverReply> | SolverReply;
  /** The features without which the mistake cannot show. */
  features?: Feature[];
  /** The rate formula that it claims to be. */
  formula?: Method;
  /** The step that it claims to take. */
  stepping?: Stepping;
}

/** The accuracy that every faulty solver claims. Without its mistake, each would meet it. */
export const CLAIMED_TOLERANCE = 1e-4;
