/** Parameters, conditions and their observations, as a surface that a search can climb. */
import { InputError } from "../model/errors.ts";
import { randomStream } from "../numerics/random.ts";
import { spread } from "../numerics/spread.ts";
import type { Account } from "./account.ts";
import { type Level, Likelihood, methodOf } from "./likelihood.ts";
import type { Observations } from "./observations.ts";
import type { SharedLaws } from "./readers.ts";
import type { Axis, Point, Request, Surface, Terms } from "./surface.ts";

/** A parameter as the search needs it. */
export interface Unknown {
  start: number;
  min?: number;
  max?: number;
  /** A large but sensible step; of the logarithm if `isLogarithmic`. */
  scale: number;
  /** For a positive parameter whose order of magnitude is in question. */
  isLogarithmic?: boolean;
}

/** Waits that share their account. */
export interface Condition {
  observations: Observations;
  /** May throw an `InputError` for values that make no problem; the search then avoids them. */
  account(values: readonly number[]): Account;
}

/** Waits that are solved together, on one thread. */
export interface Block {
  /** The index of their condition. */
  condition: number;
  observations: Observations;
}

/** The conditions that each level looks at, and the waits by how they are solved. */
const LOOKED_AT: Record<Level, Record<"conditions" | ReturnType<typeof methodOf>, number>> = {
  sketch: { conditions: 3, common: 400, phase: 300, direct: 600 },
  rough: { conditions: 60, common: 4000, phase: 2000, direct: 600 },
  exact: { conditions: Infinity, common: Infinity, phase: Infinity, direct: Infinity },
};

/** Leaving out fewer waits than this saves less than the further exact steps cost. */
const MOST_KEPT_SHARE = 0.6;
/** Waits that each have their own solve go to the threads in runs of this many. */
const DIRECT_RUN = 30;
const RECENT_POINTS = 4;

/** The terms under each account, on the meshes of the first; a message where there are none. */
export function blockTerms(
  likelihood: Likelihood,
  accounts: readonly (Account | undefined)[],
): (Float64Array | string)[] {
  return accounts.map((account) => {
    try {
      return account ? likelihood.terms(account) : "";
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    }
  });
}

export class Landscape implements Surface {
  readonly axes: Axis[];
  readonly start: Point;
  /** Why the first point that had no likelihood had none. */
  refusal?: string;
  private readonly layouts = new Map<Level, { blocks: Block[]; weights: Float64Array }>();
  /** The solves and terms of recent points, for the differences that are asked for next. */
  private readonly recent = new Map<string, { likelihoods: Likelihood[]; terms: Terms }>();
  private readonly shared: SharedLaws = new Map();
  private example?: Account;

  constructor(readonly unknowns: readonly Unknown[], readonly conditions: readonly Condition[]) {
    this.axes = unknowns.map(({ min, max = Infinity, scale, isLogarithmic }) =>
      isLogarithmic
        ? { min: Math.log(min ?? 0), max: Math.log(max), scale, isCheap: false }
        : { min: min ?? -Infinity, max, scale, isCheap: false }
    );
    this.start = this.pointOf(unknowns.map(({ start }) => start));
  }

  pointOf(values: readonly number[]): Point {
    return values.map((value, i) => this.unknowns[i].isLogarithmic ? Math.log(value) : value);
  }

  valuesAt(point: Point): number[] {
    return point.map((x, i) => {
      const { isLogarithmic, min, max } = this.unknowns[i];
      if (!isLogarithmic) return x;
      return x === this.axes[i].min ? min ?? 0 : x === this.axes[i].max ? max! : Math.exp(x);
    });
  }

  /** Undefined where the values make no problem. */
  accountAt(point: Point, condition: number): Account | undefined {
    try {
      const account = this.conditions[condition].account(this.valuesAt(point));
      this.example ??= account;
      return account;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refusal ??= error.message;
    }
  }

  weights(level: Level): Float64Array {
    return this.layout(level).weights;
  }

  blocks(level: Level): Block[] {
    return this.layout(level).blocks;
  }

  /** Whether the rough level leaves out some waits. */
  get isThinned(): boolean {
    return this.weights("rough").length < this.weights("exact").length;
  }

  /** For each block, its account at each point. */
  accountsFor({ level, points }: Request): (Account | undefined)[][] {
    const known = new Map<number, (Account | undefined)[]>();
    return this.blocks(level).map(({ condition }) => {
      if (!known.has(condition)) {
        known.set(condition, points.map((point) => this.accountAt(point, condition)));
      }
      return known.get(condition)!;
    });
  }

  /** The terms at each point, from each block's. */
  join({ level, points }: Request, parts: (Float64Array | string)[][]): Terms[] {
    return points.map((_, n) => {
      const terms = new Float64Array(this.weights(level).length);
      let filled = 0;
      for (const { [n]: part } of parts) {
        if (typeof part === "string") return void (this.refusal ||= part);
        terms.set(part, filled);
        filled += part.length;
      }
      return terms;
    });
  }

  /** Answers a request on this thread, and pauses after each block. */
  *answer(request: Request): Generator<void, Terms[]> {
    const { level, points } = request;
    const key = `${level} ${points[0]}`;
    const { shared } = this;
    const known = this.recent.get(key);
    const likelihoods = known?.likelihoods ??
      this.blocks(level).map(({ observations }) => new Likelihood(observations, level, shared));
    const open = known ? { level, points: points.slice(1) } : request;
    const parts: (Float64Array | string)[][] = [];
    for (const [i, accounts] of this.accountsFor(open).entries()) {
      parts.push(blockTerms(likelihoods[i], accounts));
      yield;
    }
    const answers = [...known ? [known.terms] : [], ...this.join(open, parts)];
    this.recent.delete(key);
    this.recent.set(key, { likelihoods, terms: answers[0] });
    if (this.recent.size > RECENT_POINTS) this.recent.delete(this.recent.keys().next().value!);
    return answers;
  }

  private layout(level: Level): { blocks: Block[]; weights: Float64Array } {
    if (!this.layouts.has(level)) {
      const blocks = this.divide(level);
      const waits = blocks.flatMap(({ observations }) => observations.waits);
      this.layouts.set(level, { blocks, weights: Float64Array.from(waits, (wait) => wait.weight) });
    }
    return this.layouts.get(level)!;
  }

  private divide(level: Level): Block[] {
    const { conditions } = this;
    const example = this.example ?? this.accountAt(this.start, 0);
    const kept = spread(conditions.length, LOOKED_AT[level].conditions);
    const count = kept.reduce((sum, i) => sum + conditions[i].observations.waits.length, 0);
    const { uniform } = randomStream("thinning");
    return kept.flatMap((condition) => {
      const { observations } = conditions[condition];
      const method = example ? methodOf(observations, example) : "common";
      const share = LOOKED_AT[level][method] / count;
      // A wait that stands for many paths is always kept, at its share of their weight.
      const isWhole = share > MOST_KEPT_SHARE;
      const waits = isWhole ? observations.waits : observations.waits.flatMap((wait) => {
        if (wait.weight !== 1) return { ...wait, weight: share * wait.weight };
        return uniform() < share ? wait : [];
      });
      const run = method === "direct" ? DIRECT_RUN : waits.length;
      return Array.from({ length: Math.ceil(waits.length / run) || 0 }, (_, i) => ({
        condition,
        observations: { ...observations, waits: waits.slice(i * run, (i + 1) * run) },
      }));
    });
  }
}
