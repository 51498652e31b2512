/**
 * The panels of a run, in its frame. There a Gaussian never moves: one with the mean μ and the
 * variance σ² is seen at time t with μ + y(t) and σ² + v(t), in units that shrink with the leak.
 */
import { decayOver, stepResponse } from "../../../numerics/fast_math.ts";
import type { ReducedProblem } from "../../../numerics/reduce.ts";
import { Transition } from "../../../numerics/transition.ts";
import { zeros } from "../../../numerics/vectors.ts";
import type { Pace } from "../pace.ts";
import type { Motion } from "../probe.ts";
import { released, Span } from "../span.ts";

/** A time in the frame. `scale` is the frame's length for a unit of distance then. */
export interface Place {
  y: number;
  v: number;
  scale: number;
}

/** Each crossing is three numbers in a row: its mass, and the y and v of its time. */
export const POINT = 3;

/** The whole stretch between two breaks. */
export class ShortPanel implements Place {
  readonly span: Span;
  /** The place of its end. */
  readonly y: number;
  readonly v: number;
  readonly scale: number;
  /** How far y can stray from the line between the ends. */
  readonly sag: number;
  /** The e-folds by which the kernel falls over the panel. */
  readonly sharpness: number;
  /** Once solved: the Legendre series of g, and the crossings by the Gauss rule and the graded one. */
  series?: number[];
  points?: number[];
  gradedPoints?: number[];

  constructor(
    problem: ReducedProblem,
    readonly transition: Transition,
    readonly start: number,
    readonly end: number,
    readonly before: Place,
  ) {
    const { leak, noise } = problem;
    const { upper, noiseScale } = transition;
    const length = end - start;
    const rise = stepResponse(leak, length);
    const spread = noiseScale
      ? transition.variance(length, length)
      : noise * rise * (2 - leak * rise);
    this.span = new Span(problem, transition, length, true);
    const scale = this.scale = before.scale / decayOver(leak * length);
    this.y = before.y + scale * upper.response(length, length, rise);
    this.v = before.v + scale * scale * spread;
    const first = upper.value(0);
    const last = upper.value(length);
    this.sag = Math.abs(scale * last - before.scale * first) * length / 8;
    this.sharpness = Math.max(first * first, last * last) * length * length / (2 * spread);
  }

  /** Points without mass, at these parts of the length before the end. */
  pointsAt(lags: Float64Array): number[] {
    const { span, y, v, scale } = this;
    for (let q = 0; q < lags.length; q++) released.lags[q] = span.length * lags[q];
    span.release(0, span.length, lags.length);
    const points = zeros(POINT * lags.length);
    for (let q = 0; q < lags.length; q++) {
      points[POINT * q + 1] = y - scale * released.means[q];
      points[POINT * q + 2] = v - scale * scale * released.variances[q];
    }
    return points;
  }
}

/** The free motion from one place to a later one. */
export function motionBetween(from: Place, { y, v, scale }: Place): Motion {
  const drift = (y - from.y) / scale;
  const spread = (v - from.v) / (scale * scale);
  return { decay: from.scale / scale, drift, lowerDrift: 0, spread };
}

/** A panel is short if nothing in its kernel turns by more radians or e-folds than this. */
const MOST_CHANGE = 1;
/** The graded rule of a panel serves a next one that is at least this part of it. */
const LEAST_RATIO = 0.5;
/** The times 1/|leak| that a run may last. Under a negative leak, differences of v soon lose their digits. */
const LONGEST_RUN = { stable: 8, unstable: 1 };

/** The short panels that follow each other from `t` on: at most `count`, and up to `tMax`. */
export function shortPanels(
  problem: ReducedProblem,
  t: number,
  tMax: number,
  count: number,
  { omega, rate }: Pace,
): ShortPanel[] {
  const { leak } = problem;
  const latest = t + LONGEST_RUN[leak < 0 ? "unstable" : "stable"] / Math.abs(leak);
  const panels: ShortPanel[] = [];
  let last: ShortPanel | undefined;
  for (let start = t; panels.length < count && start < tMax; start = last.end) {
    const transition = new Transition(problem, start);
    const end = Math.min(transition.end, tMax);
    const length = end - start;
    if (transition.end === Infinity || end > latest) break;
    if (Math.max(omega, rate) * length > MOST_CHANGE) break;
    if (last && length < LEAST_RATIO * last.span.length) break;
    // The unit is the deviation over the first panel, which keeps high derivatives finite.
    const before = last ?? { y: 0, v: 0, scale: transition.variance(length, length) ** -0.5 };
    last = new ShortPanel(problem, transition, start, end, before);
    if (!(last.sharpness <= MOST_CHANGE)) break;
    panels.push(last);
  }
  return panels;
}
