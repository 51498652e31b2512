import { gaussRule } from "../../numerics/legendre.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import type { Transition } from "../../numerics/transition.ts";
import { largest } from "../../numerics/vectors.ts";
import type { Panel } from "../panel.ts";
import { Crossings } from "./crossings.ts";
import { moved, seesEveryPulse } from "./free_path.ts";
import { Outflow, type Verdict } from "./outflow.ts";
import { earlierEnd, type Solved, solvePanel, type Unknown } from "./panel_solution.ts";
import { Population } from "./population.ts";
import type { PriorBounds } from "./prior_bounds.ts";
import type { Probe, Side } from "./probe.ts";
import { type Resolution, STEP, termError } from "./resolution.ts";
import { exponentRounding, floorOf } from "./noise.ts";
import { type Pace, paceOf } from "./pace.ts";
import { type RunEnd, Runner } from "./run/runner.ts";
import { MOST_SQUARED_POINTS, squaredPoints } from "./self_rule.ts";
import { type Sample, Span } from "./span.ts";
import { toPanels } from "./to_panels.ts";

/** A panel that has been tried. */
export interface Attempt {
  /** Its error over the allowed one. */
  excess: number;
  /** The next length should be at most this many times its own. */
  mostGrowth?: number;
  /** Present if the panel is good; calling it moves the stepper to the panel's end. */
  accept?: () => Panel[];
}

/** The largest ln of the history's magnitude over g. Where it would be more, the solution starts afresh. */
const MOST_CANCELLATION = 7;
/** The same ln where nothing much cancels. */
const LEAST_CANCELLATION = 1;
/** That ln grows by at least about this part of the fall of ln P. */
const CANCELLATION_PER_FALL = 0.6;
/** The part of a limit on the length that the next panel aims at. */
const MARGIN = 0.75;

/** Solves the integral equations one panel at a time. */
export class Stepper {
  t = 0;
  hasRun = false;
  readonly population: Population;
  readonly paceAt: (t: number) => Pace;
  private readonly outflows: Outflow[];
  private readonly runner: Runner;
  private readonly positions: number[];
  private ownWork = 0;
  /** That of the last panel. */
  private cancellation = 0;
  /** Whether the next panel would be likely to cancel too much. */
  private isCancelling = false;

  constructor(
    readonly problem: ReducedProblem,
    readonly resolution: Resolution,
    readonly bounds: PriorBounds,
  ) {
    this.outflows = bounds.levels.map((levels, side) => {
      const { distance } = side === 0 ? problem : problem.lower!;
      const front = { mean: distance - problem.startWidth / 2, variance: 0 };
      return new Outflow(side as Side, front, levels, resolution);
    });
    this.population = new Population(problem, resolution, bounds, this.outflows);
    this.runner = new Runner(problem, resolution, this.population, this.outflows[0]);
    this.paceAt = paceOf(problem);
    this.positions = [0, ...gaussRule(resolution.order).nodes, 1];
  }

  /** Evaluations of the kernel so far, roughly. */
  get work(): number {
    return this.ownWork + this.population.history.work;
  }

  /** A first step over which diffusion alone reaches no bound: the variance is 2Dt. */
  get firstStep(): number {
    return Math.min(...this.outflows.map((outflow) => outflow.quietVariance)) /
      (2 * this.problem.noise);
  }

  /** From a break, takes a run of short panels if there is one, and moves to its end. */
  run(tMax: number, take: (panel: Panel) => boolean): RunEnd | undefined {
    if (this.isCancelling) return;
    const end = this.runner.run(this.t, tMax, this.paceAt(this.t), take);
    if (end) [this.t, this.hasRun] = [end.t, true];
    return end;
  }

  /** Tries the panel from the present to `end`. It is good if its excess is at most `slack`. */
  attempt(transition: Transition, end: number, rooted: boolean, slack = 1): Attempt {
    const { problem, population, outflows } = this;
    if (this.isCancelling) population.restart();
    this.isCancelling = false;
    const span = new Span(problem, transition, end - this.t, rooted);
    const samples = this.positions.map((x) => span.sample(x));
    this.ownWork += outflows.length * outflows.length * samples.length * samples.length;
    const seesAll = outflows.every(({ front, side, quietDepth }) =>
      seesEveryPulse(front, side, samples, problem.leak, quietDepth)
    );
    if (!seesAll) return { excess: Infinity };

    const pace = this.paceAt(this.t);
    const live = outflows.filter(({ isResolved }) => isResolved).map(({ side }) => side);
    // The quadrature's needs grow about as the length does.
    const room = live.length === 0
      ? Infinity
      : MOST_SQUARED_POINTS / squaredPoints(span, samples, live, 0, pace);
    if (room < 1) return { excess: 0, mostGrowth: Math.max(STEP.least, MARGIN * room) };
    const survival = population.logLeft;
    const negligibles = outflows.map((outflow) => outflow.negligibleRate(end) + survival);
    const unknowns = outflows.flatMap((outflow) =>
      this.unknownAt(outflow, span, samples, negligibles[outflow.side], pace) ?? []
    );
    for (const unknown of unknowns) {
      const x = earlierEnd(unknown, negligibles[unknown.side]);
      if (x !== undefined) {
        return {
          excess: 0,
          mostGrowth: Math.min(MARGIN, x > 0 ? (rooted ? x * x : x) : STEP.least),
        };
      }
    }
    const solved = unknowns.length === 0
      ? []
      : solvePanel(span, samples, unknowns, this.resolution, pace);
    if (!solved) return { excess: Infinity };
    const bySide = outflows.map(({ side }) => unknowns.findIndex((each) => each.side === side));
    const verdicts = outflows.map((outflow, side) => {
      if (bySide[side] < 0) return outflow.quiet(negligibles[side]);
      const [unknown, result] = [unknowns[bySide[side]], solved[bySide[side]]];
      const guarded = outflow.guardedRate(span, end, result, survival) + survival;
      return outflow.judge(unknown, result, negligibles[side], guarded);
    });
    const excess = Math.max(...verdicts.map((verdict) => verdict.excess));
    if (!(excess <= slack)) return { excess };

    const cancellation = Math.max(0, ...verdicts.map((verdict) => verdict.cancellation));
    const isFresh = population.history.steps === 0;
    // Cancellation grows about as the length does, once the history is fresh.
    const allowance = isFresh ? MOST_CANCELLATION / Math.max(1, cancellation) : Infinity;
    const mostGrowth = Math.max(STEP.least, MARGIN * Math.min(room, allowance));
    if (cancellation > MOST_CANCELLATION) {
      if (isFresh) return { excess, mostGrowth };
      if (population.restart()) return this.attempt(transition, end, rooted, slack);
    }
    const results = bySide.map((index) => solved[index]);
    const accept = (): Panel[] =>
      this.accept(span, end, samples[samples.length - 1], results, verdicts, cancellation);
    return { excess, mostGrowth, accept };
  }

  /**
   * A bound's equation; undefined if nothing crosses there. The ends of the panel count too: after a
   * jump, g may vanish before the first node, and under weak noise it may rise steeply after the last.
   */
  private unknownAt(
    outflow: Outflow,
    span: Span,
    samples: readonly Sample[],
    negligible: number,
    pace: Pace,
  ): Unknown | undefined {
    const { side, isSettled } = outflow;
    const summed = (places: readonly Sample[]): Probe[] => {
      const probes = places.map((sample) => span.probe(sample, side));
      this.population.history.addTo(probes);
      return probes;
    };
    const probes = summed(samples.slice(1, -1));
    const isQuiet = outflow.isQuiet(probes, negligible) &&
      outflow.isQuiet(summed(samples.slice(-1)), negligible);
    if (isQuiet) return;
    const logMagnitudes = probes.map(({ logMagnitude }) => logMagnitude);

    const error = termError(this.resolution) +
      exponentRounding(span, samples, side, logMagnitudes, pace);
    return { side, probes, isSettled, logMagnitudes, termError: error };
  }

  private accept(
    span: Span,
    end: number,
    last: Sample,
    results: (Solved | undefined)[],
    verdicts: Verdict[],
    cancellation: number,
  ): Panel[] {
    const { population, resolution, bounds: { demand } } = this;
    const { logScale } = population;
    const survival = population.logLeft;
    const crossings: Crossings[] = [];
    const densities = this.outflows.map((outflow) => {
      const { side } = outflow;
      const [result, verdict] = [results[side], verdicts[side]];
      if (result) crossings.push(new Crossings(span, side, result.curve));
      outflow.accept(verdict, largest(result?.logValues ?? []) - survival, this.t);
      outflow.front = moved(outflow.front, side, last);
      const floor = floorOf(
        verdict.logNoise ?? -Infinity,
        outflow.peak + survival,
        resolution,
        demand,
      );
      return { curve: result?.curve, floor, peak: outflow.peak };
    });
    const start = this.t;
    this.t = end;
    const before = population.history.steps === 0 ? LEAST_CANCELLATION : this.cancellation;
    const crossed = crossings.reduce((sum, { mass }) => sum + mass, 0);
    const fall = crossed < population.left ? -Math.log1p(-crossed / population.left) : 0;
    const growth = Math.max(0, cancellation - before, CANCELLATION_PER_FALL * fall);
    this.cancellation = cancellation;
    this.isCancelling = cancellation + growth > MOST_CANCELLATION - LEAST_CANCELLATION;
    const { rooted, length: duration } = span;
    population.advance(last, [{ motion: last, duration, rooted, crossings }], crossed);

    const logNoise = Math.log(termError(resolution));
    const isSound = population.isSound;
    const logSurvival = population.logScale - logScale + population.logLeft;
    const survivalFloor = isSound ? undefined : floorOf(logNoise, 0, resolution, demand);
    const step = { start, end, rooted, logScale, densities, logSurvival, survivalFloor };
    return toPanels(step, resolution);
  }
}
