/** Power iteration over the steps of a period. */
import { addScaled, dot, scale, weightedNorm } from "../../numerics/vectors.ts";

/** A linear map that takes a state forward in time. */
export interface Propagator {
  duration: number;
  /** The dot product with a state at its end is its size. */
  weights: Float64Array;
  advance(state: Float64Array): Float64Array;
}

/** Below this period, forming the matrix of a period costs less than repeating it until it settles. */
export const SHORT_PERIOD = 0.3;
/** The gap is at least 1, so by this time every other mode has faded, with e^60 to spare. */
const LONGEST_SETTLING = 100;

/** The monodromy matrix, squared until its periods last about a membrane time. */
export function monodromyPower(propagators: readonly Propagator[]): Propagator {
  const { weights } = propagators[propagators.length - 1];
  let duration = propagators.reduce((sum, propagator) => sum + propagator.duration, 0);
  let columns = Array.from(weights, (_, i) => {
    const unit: Float64Array = new Float64Array(weights.length);
    unit[i] = 1;
    return propagators.reduce((state, propagator) => propagator.advance(state), unit);
  });
  const advance = (state: Float64Array): Float64Array => {
    const result = new Float64Array(state.length);
    for (let i = 0; i < state.length; i++) addScaled(result, state[i], columns[i]);
    return result;
  };
  for (; duration < 2 * SHORT_PERIOD; duration *= 2) {
    const size = Math.max(...columns.map((column) => weightedNorm(weights, column)));
    for (const column of columns) scale(column, 1 / size);
    columns = columns.map(advance);
  }
  return { duration, weights, advance };
}

/** Repeats the period until the state, scaled to size 1, changes by less than `accuracy`. */
export function powerIterate(
  propagators: () => Iterable<Propagator>,
  start: Float64Array,
  accuracy: number,
): Float64Array {
  let state = start;
  for (let elapsed = 0, change = Infinity; change > accuracy && elapsed < LONGEST_SETTLING;) {
    const [before, began] = [state.slice(), elapsed];
    let weights = state;
    for (const propagator of propagators()) {
      weights = propagator.weights;
      state = propagator.advance(state);
      scale(state, 1 / dot(weights, state));
      elapsed += propagator.duration;
    }
    // What is left to change is smaller than this change by the fading of one more round.
    change = weightedNorm(weights, addScaled(before, -1, state)) / Math.expm1(elapsed - began);
  }
  return state;
}

/**
 * The rate at which the second mode fades against the first, given as `lowest`. It follows a state
 * from which the first mode is removed after every step.
 */
export function measureGap(
  propagators: () => Iterable<Propagator>,
  lowest: Float64Array,
  accuracy: number,
): number {
  // Any state will do that is no multiple of the lowest mode.
  let other: Float64Array = lowest.map((value, i) => value * (1 + i / lowest.length));
  let gap = NaN;
  for (let elapsed = 0, change = Infinity, rounds = 0; !(change <= accuracy * gap); rounds++) {
    if (rounds >= 2 && elapsed > LONGEST_SETTLING) break;
    const before = other.slice();
    let [logFading, duration, weights] = [0, 0, lowest];
    for (const propagator of propagators()) {
      weights = propagator.weights;
      [lowest, other] = [propagator.advance(lowest), propagator.advance(other)];
      const size = dot(weights, lowest);
      addScaled(other, -dot(weights, other) / size, lowest);
      const otherSize = weightedNorm(weights, other);
      scale(lowest, 1 / size);
      scale(other, 1 / otherSize);
      logFading += Math.log(size / otherSize);
      duration += propagator.duration;
    }
    gap = logFading / duration;
    elapsed += duration;
    change = weightedNorm(weights, addScaled(before, -1, other));
  }
  return gap;
}
