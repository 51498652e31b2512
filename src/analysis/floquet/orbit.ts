/** The lowest Floquet mode of a linear system, on time steps that adapt to it. */
import type { RadauScheme } from "../../numerics/radau.ts";
import { seriesTail } from "../../numerics/series_tail.ts";
import type { Cycle } from "./cycle.ts";
import { leap, type Leg, measureGap, settle, SHORT_PERIOD } from "./legs.ts";
import { type LinearSystem, RadauStep, type Span, stageSeries, stepSeries } from "./step.ts";
import { addScaled, dot, scale, weightedNorm } from "../../numerics/vectors.ts";

/** A time step, with a Legendre series over it for each observed quantity. */
export interface OrbitStep extends Span {
  series: number[][];
}

/** The work that is left, counted in numbers of factored matrices that are made or read. */
interface Budget {
  left: number;
}

/** Thrown when the budget is spent, or no step is short enough. */
export class Unresolved extends Error {}

/** With more, no two levels would fit into the budget. */
const MAX_FIRST_STEPS = 5000;
/** 130 MB of factored steps are kept; the rest are factored again when needed. */
const MAX_CACHED_NUMBERS = 16e6;
/** Making a factored matrix takes about as long as this many solves with it. */
const FACTOR_COST = 15;
/** A change over one period that is this small is rounding. */
const SETTLED = 1e-13;
/** A step this much shorter than its arc has no use left. */
const SHORTEST_STEP = 1e-9;
/** Errors on shorter steps, which crowd behind jumps and kinks, count for less in any integral. */
const FULL_WEIGHT_STEP = 0.1;
/** Steps stop splitting after two or three rounds unless the state is noise. */
const MAX_ROUNDS = 12;

/** Cuts the cycle into steps no longer than `longest`, over which the height changes little. */
export function firstSpans({ arcs }: Cycle, longest: number): Span[] {
  const counts = arcs.map((arc) => {
    const speed = Math.max(...[0, 0.5, 1].map((x) => Math.abs(arc.velocity(x * arc.length))));
    return Math.ceil(Math.max(arc.length / longest, Math.min(16, speed * arc.length), 1));
  });
  if (counts.reduce((sum, count) => sum + count) > MAX_FIRST_STEPS) throw new Unresolved();
  return arcs.flatMap((arc, i) => {
    const length = arc.length / counts[i];
    return Array.from({ length: counts[i] }, (_, k) => ({ arc, from: k * length, length }));
  });
}

/** Solves for the state that one period maps to a multiple of itself. */
export class Orbit {
  /** The steps of the last sweep. */
  steps: OrbitStep[] = [];
  private readonly cache = new Map<Span, RadauStep>();
  private cached = 0;

  constructor(
    private readonly system: LinearSystem,
    private readonly scheme: RadauScheme,
    private readonly period: number,
    private readonly budget: Budget,
    public spans: Span[],
    /** At the start of the cycle; a guess until {@link resolve} has run. */
    public state: Float64Array,
  ) {}

  /** Splits steps until the series of the first observed quantity end in terms under `tolerance`. */
  resolve(tolerance: number): this {
    // A sweep that splits only the steps that fail outright makes it safe to settle.
    let change = this.sweep(Infinity);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      // Over a long period, the sweep has settled the state already.
      if (!(change <= SETTLED * Math.expm1(this.period))) {
        this.state = settle(this.legs(), this.state, SETTLED);
      }
      const count = this.spans.length;
      change = this.sweep(tolerance);
      if (this.spans.length === count || change <= SETTLED) return this;
    }
    throw new Unresolved();
  }

  /** μ₁ − μ₂. The steps must be short enough to follow its decay. */
  gap(): number {
    return measureGap(this.legs(), this.state, 100 * SETTLED);
  }

  private step(span: Span): RadauStep {
    const known = this.cache.get(span);
    const step = known ?? new RadauStep(this.system, this.scheme, span);
    const { storage } = step.matrix;
    if (!known && this.cached + storage <= MAX_CACHED_NUMBERS) {
      this.cache.set(span, step);
      this.cached += storage;
    }
    this.spend(known ? 0 : FACTOR_COST * storage);
    return step;
  }

  private spend(work: number): void {
    if ((this.budget.left -= work) < 0) throw new Unresolved();
  }

  private *eachLeg(): Generator<Leg> {
    for (const span of this.spans) {
      const step = this.step(span);
      const advance = (state: Float64Array): Float64Array => {
        this.spend(step.matrix.storage);
        return step.advance(state);
      };
      yield { duration: span.length, weights: step.frames.at(-1)!.weights, advance };
    }
  }

  private legs(): () => Iterable<Leg> {
    const fitsCache = this.cache.size >= this.spans.length;
    if (this.period >= SHORT_PERIOD || !fitsCache) return () => this.eachLeg();
    const leg = leap([...this.eachLeg()]);
    return () => [leg];
  }

  /** Behind a break the solution goes like a root of the time, so the first part is the shorter. */
  private split(span: Span): Span[] {
    this.cached -= this.cache.get(span)?.matrix.storage ?? 0;
    this.cache.delete(span);
    const { arc, from, length } = span;
    const cut = length * (from === 0 && length < arc.length / 8 ? 0.25 : 0.5);
    return [{ arc, from, length: cut }, { arc, from: from + cut, length: length - cut }];
  }

  /** Goes once round the cycle, splitting steps on the way. Returns the change of the state. */
  private sweep(tolerance: number): number {
    const pending = this.spans.toReversed();
    const before = this.state.slice();
    const traced: number[][][] = [];
    let weights: Float64Array = before;
    this.spans = [];
    for (let span = pending.pop(); span; span = pending.pop()) {
      const step = this.step(span);
      this.spend(2 * step.matrix.storage);
      const { end, observed } = step.trace(this.state);
      const error = this.stepError(span, observed.map(([value]) => value));
      if (!(error <= tolerance) && span.length > SHORTEST_STEP * Math.min(span.arc.length, 1)) {
        pending.push(...this.split(span).reverse());
        continue;
      }
      if (Number.isNaN(error)) throw new Unresolved();
      weights = step.frames.at(-1)!.weights;
      this.state = scale(end, 1 / dot(weights, end));
      this.spans.push(span);
      traced.push(observed);
    }
    this.steps = this.spans.map((span, i) => ({
      ...span,
      series: traced.at(i - 1)!.at(-1)!.map((first, k) =>
        stepSeries(this.scheme, first, traced[i].map((values) => values[k]))
      ),
    }));
    return weightedNorm(weights, addScaled(before, -1, this.state));
  }

  private stepError({ length }: Span, values: number[]): number {
    const weight = Math.sqrt(Math.min(1, length / Math.min(FULL_WEIGHT_STEP, this.period / 16)));
    return weight * seriesTail(stageSeries(this.scheme, values));
  }
}
