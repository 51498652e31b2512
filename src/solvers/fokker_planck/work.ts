/** Work is counted in multiply–adds, so that a pass gives up at the same point on every machine. */
import { forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";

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

/** A limit grows by its first size with every so many periods and breaks, up to `most` times that. */
const GROWTH = { events: 40, most: 10 };

/** The factor by which a limit on the work has grown at a time. */
export type Growth = (t: number) => number;

/** Each period of the fastest tone and each break needs steps. A pass that is stuck early gains little. */
export function growthOf(problem: ReducedProblem): Growth {
  const forcings = forcingsOf(problem);
  const frequency = Math.max(...forcings.map(({ fastestOmega }) => fastestOmega)) / (2 * Math.PI);
  return (t) => {
    const breaks = Math.max(...forcings.map((forcing) => forcing.breakCount(t)));
    return Math.min(GROWTH.most, 1 + (breaks + frequency * t) / GROWTH.events);
  };
}

/** The work of one pass. */
export class WorkMeter {
  spent = 0;
  private t = 0;

  constructor(private readonly limit: number, private readonly growth: Growth = () => 1) {}

  /** How much of the limit, at its first size, has been used. */
  get used(): number {
    return this.spent / this.growth(this.t);
  }

  /** Books work that is about to be done at time `t`. */
  spend(operations: number, t: number): void {
    this.spent += operations;
    this.t = t;
    if (this.spent > this.limit && this.used > this.limit) {
      throw new Stalled(t, "the work limit was reached; shorten tMax, raise tol or use volterra");
    }
  }
}
