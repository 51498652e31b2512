import { kernelShift } from "../../equations/integral_equation.ts";
import { decayOver, riseOver } from "../../numerics/fast_math.ts";
import { gaussRule, legendreSum } from "../../numerics/legendre.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import type { Segment } from "../../numerics/segment.ts";
import { largestTailTerm } from "../../numerics/series_tail.ts";
import { cumulativeSeries, type Panel, timeSlack } from "../panel.ts";
import { kernelSharpness, MOST_SHARPNESS, solvePanel } from "./collocation.ts";
import { type FreePath, seesEveryPulse } from "./free_path.ts";
import { History } from "./history.ts";
import type { Target } from "./kernel.ts";
import type { Span } from "./recent_panel.ts";

/** How finely one pass works. */
export interface Resolution {
  /** Terms in the series of a panel. */
  order: number;
  /** The size of its last terms, relative to g there. */
  accuracy: number;
}

/** What is known about the size of g before solving. */
export interface PriorBounds {
  /** The free mean comes within this many deviations of the threshold. */
  depth: number;
  /** Rates below this count as zero. */
  negligibleRate: number;
  /** No value is read before `until`, so there g matters only beside the rate that it has then. */
  onset: { until: number; rate: number };
  /** A pass gives up after this many evaluations of the kernel. */
  mostWork: number;
}

/** A panel that has been tried. `excess` is its error over the allowed one. */
interface Attempt {
  excess: number;
  /** Present if the panel is good; calling it moves the stepper to the panel's end. */
  accept?: () => Panel;
}

/** The error is held relative to g's largest value on a panel, or to its smallest over this. */
const RELATIVE_RANGE = 1e-2;
/**
 * A mismatch with the panel before starts a √x in this one, whose Legendre term n has the size
 * 2/((2n − 1)(2n + 3)). That is under 0.006 for the last two terms of any order from 11 on, so this
 * part of the mismatch allows for a √x eight times its size.
 */
const INHERITED = 0.05;
/** Each term may err by the negligible level, so values up to this many times it are read as 0. */
const FLUSH_FACTOR = 10;
/** A margin: the bound on the first omitted Hermite term is the pass's accuracy over this. */
const TRUNCATION_GAIN = 100;
/** A margin: what is dropped before the first output time is this part of the pass's accuracy. */
const UNREAD_SHARE = 1e-5;
/** The history's terms are taken to be good to the pass's accuracy over this. */
const HISTORY_GAIN = 1000;
/** This many deviations beyond the closest approach, a Gaussian is under e^(−18) of its height there. */
const REACH = 6;
/** An allowance for the roundings in one term of the history, apart from those of its exponent. */
const ROUNDINGS_PER_TERM = 16;
/** Rescaling by a power of two is exact. */
const RESCALE_BELOW = 2 ** -32;
/** With the free mean this many deviations past the threshold, P is under 2e-33. */
const EXHAUSTED_DEPTH = -12;

/** Solves the integral equation one panel at a time. */
export class Stepper {
  t = 0;
  /** Evaluations of the kernel so far, roughly. */
  work = 0;
  private readonly unit: number;
  private readonly history: History;
  private readonly free: FreePath;
  private readonly quietDepth: number;
  private logScale = 0;
  private last = { density: 0, allowed: 0 };

  constructor(
    private readonly problem: ReducedProblem,
    private readonly resolution: Resolution,
    private readonly bounds: PriorBounds,
  ) {
    this.unit = 1 / Math.sqrt(problem.noise);
    this.free = { mean: problem.distance * this.unit, variance: 0 };
    // Where e^(−depth²/2) is negligible, and one deviation more for the factor in front of it.
    this.quietDepth = Math.sqrt(-2 * Math.log(bounds.negligibleRate)) + 1;
    this.history = new History(this.free.mean, {
      // The spread of variances enters as z², so `order` powers of it take twice as many terms.
      terms: 2 * resolution.order,
      logTolerance: Math.log(resolution.accuracy / TRUNCATION_GAIN),
      reach: bounds.depth + REACH,
    });
  }

  /** Whether so few paths are left that g and P are 0 from here on. */
  get isExhausted(): boolean {
    return this.free.mean < EXHAUSTED_DEPTH * Math.sqrt(this.free.variance);
  }

  /** A first step over which diffusion alone does not reach the threshold: the variance is 2t. */
  get firstStep(): number {
    return (this.free.mean / this.quietDepth) ** 2 / 2;
  }

  /** Tries the panel from the present to `end`, on which the headroom is `segment`. */
  attempt(segment: Segment, end: number, rooted: boolean): Attempt {
    const length = end - this.t;
    const positions = [0, ...gaussRule(this.resolution.order).nodes, 1];
    this.work += positions.length * (this.history.cost + positions.length);
    const samples = positions.map((x) => this.target(segment, length * (rooted ? x * x : x)));
    if (!seesEveryPulse(this.free, samples, this.quietDepth)) return { excess: Infinity };
    const speed = samples.reduce((most, { headroom }) => Math.max(most, Math.abs(headroom)), 0);
    const span = { segment, unit: this.unit, length, rooted, speed };
    const targets = samples.slice(1, -1);
    this.history.addTo(targets);

    const negligible = this.negligibleRate(end) * Math.abs(this.history.survival);
    const isQuiet = this.isQuiet(samples, negligible);
    if (!isQuiet && kernelSharpness(span) > MOST_SHARPNESS) return { excess: Infinity };
    const density = isQuiet ? [0] : solvePanel(span, targets, this.problem.headroom.fastestOmega);

    const allowed = this.allowedError(density) + negligible;
    const jump = Math.abs(legendreSum(density, 0) - this.last.density);
    // No shorter panel would remove what this one inherits from the error of the last.
    const noise = this.noiseLevel(span, targets) + INHERITED * Math.min(jump, this.last.allowed);
    const tail = largestTailTerm(density);
    const excess = tail <= noise ? 0 : (tail - noise) / allowed;
    if (!(excess <= 1)) return { excess };
    const accept = (): Panel => {
      const floors = { density: Math.log(FLUSH_FACTOR * negligible) };
      const panel = { ...this.panelOf(span, end, density), floors };
      this.history.advance(span, samples[samples.length - 1], isQuiet ? undefined : density);
      this.last = { density: legendreSum(density, 1), allowed: allowed + noise };
      this.moveTo(end, samples[samples.length - 1]);
      return panel;
    };
    return { excess, accept };
  }

  private negligibleRate(end: number): number {
    const { negligibleRate, onset } = this.bounds;
    if (end + timeSlack(end) >= onset.until) return negligibleRate;
    return Math.max(negligibleRate, UNREAD_SHARE * this.resolution.accuracy * onset.rate);
  }

  /**
   * Whether nothing crosses on a panel. Its ends count too: after a jump, g may vanish before the
   * first node, and under weak noise it may rise by many orders after the last.
   */
  private isQuiet(samples: readonly Target[], negligible: number): boolean {
    const isSmall = ({ sum }: Target): boolean => Math.abs(sum) <= negligible;
    if (Math.abs(this.last.density) > FLUSH_FACTOR * negligible || !samples.every(isSmall)) {
      return false;
    }
    const end = samples.slice(-1);
    this.history.addTo(end);
    return end.every(isSmall);
  }

  private target(segment: Segment, elapsed: number): Target {
    const rise = riseOver(elapsed);
    const headroom = this.unit * segment.value(elapsed);
    return {
      elapsed,
      headroom,
      shift: kernelShift(headroom),
      decay: decayOver(elapsed),
      drift: this.unit * segment.response(elapsed, elapsed, rise),
      spread: rise * (2 - rise),
      sum: 0,
      magnitude: 0,
    };
  }

  /** g may pass through 0, so the scale never falls below RELATIVE_RANGE² of the largest value. */
  private allowedError(density: number[]): number {
    const sizes = [0, 0.25, 0.5, 0.75, 1].map((x) => Math.abs(legendreSum(density, x)));
    const largest = Math.max(...sizes);
    return this.resolution.accuracy *
      Math.min(
        largest,
        largest * RELATIVE_RANGE ** 2 + Math.min(...sizes) / RELATIVE_RANGE,
      );
  }

  /** What rounding and quadrature leave in g when the history's terms cancel. No panel removes it. */
  private noiseLevel({ length, speed }: Span, targets: readonly Target[]): number {
    const magnitude = targets.reduce((most, target) => Math.max(most, target.magnitude), 0);
    const depth = Math.sqrt(2 * Math.max(1, -Math.log(magnitude + Number.MIN_VALUE)));
    const swing = this.problem.headroom.parts.tones.reduce(
      (sum, { amplitude }) => sum + Math.abs(amplitude) * this.unit,
      speed,
    );
    // A term goes as e^(−z²/2), so it errs by z·δz. z is rounded in itself and through the drift,
    // which is about swing·t against a deviation of about √t, until both level off at t = 1.
    const sensitivity = ROUNDINGS_PER_TERM +
      depth * (depth + swing * Math.sqrt(Math.min(length, 1)));
    return magnitude * (2 * Number.EPSILON * sensitivity + this.resolution.accuracy / HISTORY_GAIN);
  }

  private panelOf({ length, rooted }: Span, end: number, density: number[]): Panel {
    const survival = cumulativeSeries(density, length, rooted).map((c) => -c);
    survival[0] += this.history.survival;
    return { start: this.t, end, rooted, logScale: this.logScale, density, survival };
  }

  private moveTo(end: number, { decay, drift, spread }: Target): void {
    this.t = end;
    this.free.mean = this.free.mean * decay + drift;
    this.free.variance = this.free.variance * decay * decay + spread;
    const left = Math.abs(this.history.survival);
    if (left >= RESCALE_BELOW || left === 0) return;
    this.history.scale(1 / RESCALE_BELOW);
    this.last.density /= RESCALE_BELOW;
    this.last.allowed /= RESCALE_BELOW;
    this.logScale += Math.log(RESCALE_BELOW);
  }
}
