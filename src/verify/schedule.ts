/** In which rounds a property runs, and when a run ends. */
import type { Entry } from "../suite/ledger.ts";
import type { Property } from "../suite/property.ts";

/** A run on a budget of time has at least this many cases unless it fails, and at most this many. */
export const FEWEST_CASES = 30;
const MOST_CASES = 20_000;
/** A failed run ends in the midst of a round once it is this far past its budget, as after a hang. */
const OVERDUE_SECONDS = 2;

/**
 * The cases that a property has had after some rounds. Since every answer is held to the reference,
 * a relation adds little, and a sampler's are weak and its answers dear.
 */
function casesAfter(rounds: number, isDear: boolean): number {
  const usual = 2 * rounds ** 0.25 + rounds / 200;
  return Math.min(rounds, Math.ceil(isDear ? 0.4 * usual : usual));
}

export function runsInRound({ cost }: Property, index: number, samples = false): boolean {
  const isDear = cost === "dear" || samples;
  return cost === "shared" || casesAfter(index + 1, isDear) > casesAfter(index, isDear);
}

/** A solver is given up after 120 refusals in a row, 12 crashes or 3 hangs. */
const PATIENCE = 120;

export function isHopeless(entries: readonly Entry[]): boolean {
  let spent = 0;
  for (let i = entries.length - 1; i >= 0 && spent < PATIENCE; i--) {
    const { fault, declined, purpose } = entries[i];
    if (!fault && declined === undefined) break;
    if (fault) spent += fault.isCostly ? 40 : 10;
    // The problems of several properties in a row may all lie outside a narrow solver's model.
    else if (purpose !== "property") spent++;
  }
  return spent >= PATIENCE;
}

export interface Effort {
  /** The number of rounds; without it, the budget decides. */
  cases?: number;
  /** In seconds. */
  budget: number;
  /** In seconds. The case that is under way is finished. */
  timeLimit: number;
  /** What follows the rounds takes the time it needs, so that a test is the same on a busy machine. */
  patient?: boolean;
}

export class Clock {
  private readonly began = performance.now();

  constructor(private readonly effort: Effort) {}

  get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  get isPastLimit(): boolean {
    return this.seconds >= this.effort.timeLimit;
  }

  /** A test of whether any of these seconds are left, counted from now and within the limit. */
  allow(seconds: number): () => boolean {
    const until = this.effort.patient ? Infinity : this.seconds + seconds;
    return () => this.seconds < until && !this.isPastLimit;
  }

  /** The share of the run that `rounds` complete; 1 ends it. */
  progress(rounds: number, hasFailed: boolean): number {
    const { cases, budget } = this.effort;
    if (cases !== undefined) return rounds / cases;
    const floor = hasFailed ? 1 : rounds / FEWEST_CASES;
    return Math.min(1, Math.max(rounds / MOST_CASES, Math.min(floor, this.seconds / budget)));
  }

  mustBreakOff(hasFailed: boolean): boolean {
    const { cases, budget } = this.effort;
    return this.isPastLimit ||
      (hasFailed && cases === undefined && this.seconds > budget + OVERDUE_SECONDS);
  }
}
