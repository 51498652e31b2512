/**
 * The periodic path that survivors are most likely to take where the drift presses them to a bound.
 * A soft wall stands in for each bound, so the path keeps the distance that survivors keep. It only
 * sets the coordinates of an exact equation, so its errors cost resolution and nothing else.
 */
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";

/** The path at one time. */
export interface Waypoint {
  t: number;
  /** The distance u from the threshold. */
  distance: number;
  /** The slope of ln p there. */
  tilt: number;
  /** The deviation of the survivors around it. */
  spread: number;
  /** The rate at which a displacement from the path fades. */
  stiffness: number;
}

/** The wall is the potential WALL·D/u², whose minimum under a constant force is the mean of Airy's mode. */
const WALL = 2;
const NEWTON = { rounds: 200, settled: 1e-3, mostShrinking: 3 };

/** The free motion from one time to the next, and what the walls are like at the first. */
interface Interval {
  decay: number;
  drift: number;
  variance: number;
  length: number;
  /** WALL·D times the time that the point stands for. */
  wall: number;
  width: number;
}

function intervalsOf(problem: ReducedProblem, times: readonly number[]): Interval[] {
  const lengths = times.slice(1).map((t, i) => t - times[i]);
  return lengths.map((length, i) => {
    const transition = new Transition(problem, times[i] + length / 2);
    return {
      decay: Math.exp(-problem.leak * length),
      drift: transition.upper.response(length / 2, length),
      variance: transition.variance(length / 2, length),
      length,
      wall: WALL * transition.noise(0) * (length + lengths.at(i - 1)!) / 2,
      width: transition.width?.value(-length / 2) ?? Infinity,
    };
  });
}

/** Solves a symmetric tridiagonal system whose last `coupling` joins the last unknown to the first. */
function solveCyclic(diagonal: number[], coupling: number[], values: number[]): number[] {
  const last = diagonal.length - 1;
  // The column of the last unknown is carried along as a second right-hand side.
  const border = diagonal.map((_, i) =>
    i === 0 ? coupling[last] : i === last - 1 ? coupling[i] : 0
  );
  for (let i = 1; i < last; i++) {
    const factor = coupling[i - 1] / diagonal[i - 1];
    diagonal[i] -= factor * coupling[i - 1];
    values[i] -= factor * values[i - 1];
    border[i] -= factor * border[i - 1];
  }
  for (let i = last - 1; i >= 0; i--) {
    const next = i + 1 < last ? coupling[i] : 0;
    values[i] = (values[i] - next * values[i + 1]) / diagonal[i];
    border[i] = (border[i] - next * border[i + 1]) / diagonal[i];
  }
  const around = (x: number[]): number => coupling[last] * x[0] + coupling[last - 1] * x[last - 1];
  const final = (values[last] - around(values)) / (diagonal[last] - around(border));
  return values.map((value, i) => i === last ? final : value - border[i] * final);
}

function curvature({ wall, width }: Interval, u: number): number {
  return 6 * wall * (u ** -4 + (width - u) ** -4);
}

/** How far each interval ends from where a free path would, over its variance. */
function pulls(intervals: readonly Interval[], path: readonly number[]): number[] {
  return intervals.map(({ decay, drift, variance }, i) =>
    (path[(i + 1) % intervals.length] - decay * path[i] - drift) / variance
  );
}

/** Newton's method on the action, which is convex. */
function minimise(intervals: readonly Interval[], guess: readonly number[]): number[] {
  const path = [...guess];
  for (
    let round = 0, change = Infinity;
    change > NEWTON.settled && round < NEWTON.rounds;
    round++
  ) {
    const pull = pulls(intervals, path);
    const steps = solveCyclic(
      intervals.map((interval, i) =>
        1 / intervals.at(i - 1)!.variance + interval.decay ** 2 / interval.variance +
        curvature(interval, path[i])
      ),
      intervals.map(({ decay, variance }) => -decay / variance),
      intervals.map(({ decay, wall, width }, i) =>
        decay * pull[i] - pull.at(i - 1)! + 2 * wall * (path[i] ** -3 - (width - path[i]) ** -3)
      ),
    );
    change = 0;
    intervals.forEach(({ width }, i) => {
      const [u, room] = [path[i], width - path[i]];
      const highest = u + room * (1 - 1 / NEWTON.mostShrinking);
      path[i] = Math.min(highest, Math.max(u / NEWTON.mostShrinking, u + steps[i]));
      change = Math.max(change, Math.abs(steps[i]) / Math.min(u, room));
    });
  }
  return path;
}

/** The variance on arrival at each point: it grows freely, and each wall narrows it as a measurement would. */
function variancesOf(intervals: readonly Interval[], path: readonly number[]): number[] {
  const variances = intervals.map(() => 0);
  for (let variance = 0, before = NaN; !(variance <= before * (1 + NEWTON.settled / 10));) {
    before = variance;
    intervals.forEach((interval, i) => {
      variances[i] = variance;
      variance = interval.decay ** 2 / (1 / variance + curvature(interval, path[i])) +
        interval.variance;
    });
    if (Number.isNaN(variance)) break;
  }
  return variances;
}

/** The path at `times`, which span one period, from a guess at each but the last. */
export function leastAction(
  problem: ReducedProblem,
  times: readonly number[],
  guess: readonly number[],
): Waypoint[] {
  const intervals = intervalsOf(problem, times);
  const path = minimise(
    intervals,
    intervals.map(({ width }, i) => guess[i] < width ? guess[i] : width / 2),
  );
  const [pull, variances] = [pulls(intervals, path), variancesOf(intervals, path)];
  const points = intervals.map((interval, i): Waypoint => {
    const before = intervals.at(i - 1)!.length;
    const span = before + interval.length;
    const narrowing = 1 + variances[i] * curvature(interval, path[i]);
    return {
      t: times[i],
      distance: path[i],
      tilt: -(interval.length * pull.at(i - 1)! + before * interval.decay * pull[i]) / span,
      spread: Math.sqrt(variances[i] / Math.sqrt(narrowing)),
      stiffness: Math.abs(problem.leak) + 2 * Math.log(narrowing) / span,
    };
  });
  return [...points, { ...points[0], t: times[intervals.length] }];
}
