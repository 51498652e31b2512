/** Work is counted in multiply–adds, so that a pass gives up at the same point on every machine. */

/** Thrown inside a pass that cannot go on. The message says why, for the user. */
export class Stalled extends Error {
  constructor(t: number, reason: string) {
    super(`at t = ${t.toPrecision(4)}, ${reason}`);
  }
}

/** One step of the search for an approach. */
export const SEARCH_WORK = 1000;
/** One node of the integral that gives P, with its exponential. */
export const NODE_WORK = 40;
const STEP_OVERHEAD = 30_000;

/** The banded elimination, and the values of q at the nodes of the integral. */
export function stepWork(modes: number, stages: number): number {
  return STEP_OVERHEAD + modes * stages * (12 * stages ** 2 + modes / 3);
}

/** The work of one pass. */
export class WorkMeter {
  spent = 0;

  constructor(private readonly limit: number) {}

  /** Books work that is about to be done at time `t`. */
  spend(operations: number, t: number): void {
    this.spent += operations;
    if (this.spent > this.limit) {
      throw new Stalled(t, "the work limit was reached; shorten tMax, raise tol or use volterra");
    }
  }
}
