/** The lowest Floquet mode of a linear system, on time steps that adapt to it. */
import { type RadauScheme, radauScheme } from "../../numerics/radau.ts";
import { seriesTail } from "../../numerics/series_tail.ts";
import type { DriveCycle } from "./cycle.ts";
import {
  measureGap,
  monodromyPower,
  powerIterate,
  type Propagator,
  SHORT_PERIOD,
} from "./power_iteration.ts";
import {
  type ArcInterval,
  type LinearSystem,
  RadauStep,
  stageSeries,
  stepSeries,
} from "./radau_step.ts";
import { addScaled, dot, scale, weightedNorm } from "../../numerics/vectors.ts";

/** A time step, with a Legendre series over it for each observed quantity. */
export interface ModeStep extends ArcInterval {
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
export function firstIntervals({ arcs }: DriveCycle, longest: number): ArcInterval[] {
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
export class FloquetMode {
  /** The steps of the last period integrated. */
  steps: ModeStep[] = [];
  private readonly cache = new Map<ArcInterval, RadauStep>();
  private cached = 0;
  private readonly scheme: RadauScheme;

  constructor(
    private readonly system: LinearSystem,
    stages: number,
    private readonly period: number,
    private readonly budget: Budget,
    public intervals: ArcInterval[],
    /** At the start of the cycle; a guess until {@link resolve} has run. */
    public state: Float64Array,
  ) {
    this.scheme = radauScheme(stages);
  }

  /** Splits steps until the series of the first observed quantity end in terms under `tolerance`. */
  resolve(tolerance: number): this {
    // Splitting first the steps that fail outright makes power iteration safe.
    let change = this.integratePeriod(Infinity);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      // Over a long period, one round has settled the state already.
      if (!(change <= SETTLED * Math.expm1(this.period))) {
        this.state = powerIterate(this.propagators(), this.state, SETTLED);
      }
      const count = this.intervals.length;
      change = this.integratePeriod(tolerance);
      if (this.intervals.length === count || change <= SETTLED) return this;
    }
    throw new Unresolved();
  }

  /** μ₁ − μ₂. The steps must be short enough to follow its decay. */
  gap(): number {
    return measureGap(this.propagators(), this.state, 100 * SETTLED);
  }

  private step(interval: ArcInterval): RadauStep {
    const known = this.cache.get(interval);
    const step = known ?? new RadauStep(this.system, this.scheme, interval);
    const { storage } = step.matrix;
    if (!known && this.cached + storage <= MAX_CACHED_NUMBERS) {
      this.cache.set(interval, step);
      this.cached += storage;
    }
    this.spend(known ? 0 : FACTOR_COST * storage);
    return step;
  }

  private spend(work: number): void {
    if ((this.budget.left -= work) < 0) throw new Unresolved();
  }

  private *eachPropagator(): Generator<Propagator> {
    for (const interval of this.intervals) {
      const step = this.step(interval);
      const advance = (state: Float64Array): Float64Array => {
        this.spend(step.matrix.storage);
        return step.advance(state);
      };
      yield { duration: interval.length, weights: step.atStages.at(-1)!.weights, advance };
    }
  }

  private propagators(): () => Iterable<Propagator> {
    const fitsCache = this.cache.size >= this.intervals.length;
    if (this.period >= SHORT_PERIOD || !fitsCache) return () => this.eachPropagator();
    const propagator = monodromyPower([...this.eachPropagator()]);
    return () => [propagator];
  }

  /** Behind a break the solution goes like a root of the time, so the first part is the shorter. */
  private split(interval: ArcInterval): ArcInterval[] {
    this.cached -= this.cache.get(interval)?.matrix.storage ?? 0;
    this.cache.delete(interval);
    const { arc, from, length } = interval;
    const cut = length * (from === 0 && length < arc.length / 8 ? 0.25 : 0.5);
    return [{ arc, from, length: cut }, { arc, from: from + cut, length: length - cut }];
  }

  /** Goes once round the cycle, splitting steps on the way. Returns the change of the state. */
  private integratePeriod(tolerance: number): number {
    const pending = this.intervals.toReversed();
    const before = this.state.slice();
    const traced: number[][][] = [];
    let weights: Float64Array = before;
    this.intervals = [];
    for (let interval = pending.pop(); interval; interval = pending.pop()) {
      const step = this.step(interval);
      this.spend(2 * step.matrix.storage);
      const { end, observed } = step.trace(this.state);
      const error = this.stepError(interval, observed.map(([value]) => value));
      if (
        !(error <= tolerance) && interval.length > SHORTEST_STEP * Math.min(interval.arc.length, 1)
      ) {
        pending.push(...this.split(interval).reverse());
        continue;
      }
      if (Number.isNaN(error)) throw new Unresolved();
      weights = step.atStages.at(-1)!.weights;
      this.state = scale(end, 1 / dot(weights, end));
      this.intervals.push(interval);
      traced.push(observed);
    }
    this.steps = this.intervals.map((interval, i) => ({
      ...interval,
      series: traced.at(i - 1)!.at(-1)!.map((first, k) =>
        stepSeries(this.scheme, first, traced[i].map((values) => values[k]))
      ),
    }));
    return weightedNorm(weights, addScaled(before, -1, this.state));
  }

  private stepError({ length }: ArcInterval, values: number[]): number {
    const weight = Math.sqrt(Math.min(1, length / Math.min(FULL_WEIGHT_STEP, this.period / 16)));
    return weight * seriesTail(stageSeries(this.scheme, values));
  }
}
