/** Power iteration over the steps of a period. */
import { addScaled, dot, scale, weightedNorm } from "../../numerics/vectors.ts";

/** A linear map that takes a state forward in time. */
export interface Leg {
  duration: number;
  /** The dot product with a state at the end of the leg is its size. */
  weights: Float64Array;
  advance(state: Float64Array): Float64Array;
}

/** Below this period, forming the matrix of a period costs less than repeating it until it settles. */
export const SHORT_PERIOD = 0.3;
/** The gap is at least 1, so by this time every other mode has faded, with e^60 to spare. */
const LONGEST_SETTLING = 100;

/** One leg for so many whole periods that they last about a membrane time, found by squaring. */
export function leap(legs: readonly Leg[]): Leg {
  const { weights } = legs[legs.length - 1];
  let duration = legs.reduce((sum, leg) => sum + leg.duration, 0);
  let columns = Array.from(weights, (_, i) => {
    const unit: Float64Array = new Float64Array(weights.length);
    unit[i] = 1;
    return legs.reduce((state, leg) => leg.advance(state), unit);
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

/** Repeats the legs until the state, scaled to size 1, changes by less than `accuracy`. */
export function settle(
  legs: () => Iterable<Leg>,
  start: Float64Array,
  accuracy: number,
): Float64Array {
  let state = start;
  for (let elapsed = 0, change = Infinity; change > accuracy && elapsed < LONGEST_SETTLING;) {
    const [before, began] = [state.slice(), elapsed];
    let weights = state;
    for (const leg of legs()) {
      weights = leg.weights;
      state = leg.advance(state);
      scale(state, 1 / dot(weights, state));
      elapsed += leg.duration;
    }
    // What is left to change is smaller than this change by the fading of one more round.
    change = weightedNorm(weights, addScaled(before, -1, state)) / Math.expm1(elapsed - began);
  }
  return state;
}

/**
 * The rate at which the second mode fades against the first, given as `lowest`. It follows a state
 * from which the first mode is removed after every leg.
 */
export function measureGap(
  legs: () => Iterable<Leg>,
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
    for (const leg of legs()) {
      weights = leg.weights;
      [lowest, other] = [leg.advance(lowest), leg.advance(other)];
      const size = dot(weights, lowest);
      addScaled(other, -dot(weights, other) / size, lowest);
      const otherSize = weightedNorm(weights, other);
      scale(lowest, 1 / size);
      scale(other, 1 / otherSize);
      logFading += Math.log(size / otherSize);
      duration += leg.duration;
    }
    gap = logFading / duration;
    elapsed += duration;
    change = weightedNorm(weights, addScaled(before, -1, other));
  }
  return gap;
}
