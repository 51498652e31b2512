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

/** The free motion from the time `t` to the next, and what the walls are like. */
export interface Leg {
  t: number;
  end: number;
  length: number;
  decay: number;
  drift: number;
  variance: number;
  /** The change of the headroom, times the length. */
  swerve: number;
  noise: number;
  /** At `t`. */
  width: number;
}

export function legOf(problem: ReducedProblem, t: number, end: number): Leg {
  const length = end - t;
  const transition = new Transition(problem, t + length / 2);
  const { upper } = transition;
  return {
    t,
    end,
    length,
    decay: Math.exp(-problem.leak * length),
    drift: upper.response(length / 2, length),
    variance: transition.variance(length / 2, length),
    swerve: Math.abs(upper.value(length / 2) - upper.value(-length / 2)) * length,
    noise: transition.noise(0),
    width: transition.width?.value(-length / 2) ?? Infinity,
  };
}

/** The leg before this one, on the closed path. */
function before(legs: readonly Leg[], i: number): number {
  return (i === 0 ? legs.length : i) - 1;
}

/** The slope and the curvature of the walls' potential, over the time that the start of a leg stands for. */
function wallTerm(legs: readonly Leg[], i: number, u: number, derivative: 1 | 2): number {
  const { noise, length, width } = legs[i];
  const size = WALL * noise * (length + legs[before(legs, i)].length);
  const [near, far] = [1 / u, 1 / (width - u)];
  const [nearCube, farCube] = [near * near * near, far * far * far];
  return size * (derivative === 1 ? farCube - nearCube : 3 * (nearCube * near + farCube * far));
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

/** How far each leg ends from where a free path would, over its variance. */
function pulls(legs: readonly Leg[], path: readonly number[]): number[] {
  return legs.map(({ decay, drift, variance }, i) =>
    (path[(i + 1) % legs.length] - decay * path[i] - drift) / variance
  );
}

/** Newton's method on the action, which is convex. */
function minimise(legs: readonly Leg[], guess: readonly number[]): number[] {
  const path = [...guess];
  const coupling = legs.map(({ decay, variance }) => -decay / variance);
  const [diagonal, forces] = [[...coupling], [...coupling]];
  for (
    let round = 0, change = Infinity;
    change > NEWTON.settled && round < NEWTON.rounds;
    round++
  ) {
    const pull = pulls(legs, path);
    legs.forEach(({ decay }, i) => {
      const last = before(legs, i);
      diagonal[i] = 1 / legs[last].variance - decay * coupling[i] + wallTerm(legs, i, path[i], 2);
      forces[i] = decay * pull[i] - pull[last] - wallTerm(legs, i, path[i], 1);
    });
    const steps = solveCyclic(diagonal, coupling, forces);
    change = 0;
    for (let i = 0; i < legs.length; i++) {
      const u = path[i];
      const room = legs[i].width - u;
      const highest = u + room * (1 - 1 / NEWTON.mostShrinking);
      path[i] = Math.min(highest, Math.max(u / NEWTON.mostShrinking, u + steps[i]));
      change = Math.max(change, Math.abs(steps[i]) / Math.min(u, room));
    }
  }
  return path;
}

/** The variance on arrival at each point: it grows freely, and each wall narrows it as a measurement would. */
function variancesOf(legs: readonly Leg[], curvatures: readonly number[]): number[] {
  const variances = [...curvatures];
  for (let variance = 0, earlier = NaN; !(variance <= earlier * (1 + NEWTON.settled / 10));) {
    earlier = variance;
    for (let i = 0; i < legs.length; i++) {
      variances[i] = variance;
      variance = legs[i].decay ** 2 / (1 / variance + curvatures[i]) + legs[i].variance;
    }
    if (Number.isNaN(variance)) break;
  }
  return variances;
}

/** The path over `legs` that span one period, from a guess at the start of each. */
export function leastAction(
  problem: ReducedProblem,
  legs: readonly Leg[],
  guess: readonly number[],
): Waypoint[] {
  const path = minimise(legs, legs.map(({ width }, i) => guess[i] < width ? guess[i] : width / 2));
  const curvatures = path.map((u, i) => wallTerm(legs, i, u, 2));
  const [pull, variances] = [pulls(legs, path), variancesOf(legs, curvatures)];
  const points = legs.map(({ t, length, decay }, i): Waypoint => {
    const last = before(legs, i);
    const span = legs[last].length + length;
    const narrowing = 1 + variances[i] * curvatures[i];
    return {
      t,
      distance: path[i],
      tilt: -(length * pull[last] + legs[last].length * decay * pull[i]) / span,
      spread: Math.sqrt(variances[i] / Math.sqrt(narrowing)),
      stiffness: Math.abs(problem.leak) + 2 * Math.log(narrowing) / span,
    };
  });
  return [...points, { ...points[0], t: legs[legs.length - 1].end }];
}
