/**
 * The Fokker–Planck equation for the fraction w = ρ/G of the free density G that has survived.
 * G is the unit Gaussian about the periodic mean m, and w obeys
 *
 *     ∂w/∂t = w'' + (γ − y)·w',   w(0) = 0,   γ = 2m − β.
 *
 * The rate is G(0)·w'(0) / ∫G·w. All that is exponentially small in it lies in G(0), which is known
 * exactly, so it keeps its relative accuracy at any barrier.
 */
import { decayRateAt } from "../../theory/weber.ts";
import { type Arc, backwardCentre, type DriveCycle, hasBreak, sampledRange } from "./cycle.ts";
import type { Elements } from "./elements.ts";
import type { FrozenSystem, LinearSystem } from "./radau_step.ts";
import { dot } from "../../numerics/vectors.ts";

/** A unit Gaussian is under rounding this far from its centre. */
const GAUSSIAN_REACH = 8.5;
/** The widest element, in units of √D. */
const WIDEST = 3;
/** An element spans at most this many e-foldings of a boundary layer or a front. */
const FOLDS_PER_ELEMENT = 5;
/** Jumps and kinks make layers of every thickness, so the first element is this much thinner. */
const BREAK_GRADING = { height: 64, velocity: 8 };
/** More would not fit into the work that one solution is allowed. */
const MAX_ELEMENTS = 400;

/**
 * How far from the threshold survivors are found. They follow the path of least action that stays
 * at y ≥ 0, and the maximum principle bounds that path in two ways.
 */
function extent(cycle: DriveCycle): number {
  const mean = sampledRange(cycle, (arc, t) => arc.mean(t));
  const lift = hasBreak(cycle, "height")
    ? Infinity
    : sampledRange(cycle, (arc, t) => arc.height(t) - arc.velocity(t)).high;
  const farthest = Math.min(mean.high + Math.max(0, -mean.low), Math.max(0, lift));
  // Survivors that are always pressed to the threshold fall off like an Airy function.
  const airyReach = 15 / Math.cbrt(Math.max(0, -lift));
  return farthest + Math.min(GAUSSIAN_REACH, airyReach);
}

/** Edges that are fine at the threshold and widen from there; undefined if it takes too many. */
export function chooseEdges(cycle: DriveCycle): number[] | undefined {
  const { low, high } = sampledRange(cycle, backwardCentre);
  const widest = Math.min(WIDEST, FOLDS_PER_ELEMENT / Math.max(0, -low));
  const grading = hasBreak(cycle, "height")
    ? BREAK_GRADING.height
    : hasBreak(cycle, "velocity")
    ? BREAK_GRADING.velocity
    : 1;
  const omega = Math.max(cycle.fastestOmega, 2 * Math.PI / cycle.period);
  const first = FOLDS_PER_ELEMENT / Math.max(high, -low, 2 * Math.sqrt(omega), 3) / grading;
  const edges = [0];
  const end = extent(cycle);
  for (let y = 0; y < end || edges.length < 3;) {
    if (edges.length > MAX_ELEMENTS) return undefined;
    edges.push(y += Math.min(widest, first + 1.5 * y));
  }
  return edges;
}

/** The equation for w on these elements. It observes ln κ. */
export function survivorSystem(elements: Elements): LinearSystem {
  const { size, matrices: { rows, columns, mass, relaxation, drift }, edgeRow } = elements;
  const at = (arc: Arc, elapsed: number): FrozenSystem => {
    const [mean, gamma] = [arc.mean(elapsed), backwardCentre(arc, elapsed)];
    // Taking out the decay that w would have under a frozen γ lets steps be longer than 1/κ.
    const shift = decayRateAt(gamma);
    const stiffness = new Float64Array(rows.length);
    for (let n = 0; n < rows.length; n++) {
      stiffness[n] = relaxation[n] - gamma * drift[n] - shift * mass[n];
    }
    // G is scaled to a largest value of 1 on y ≥ 0.
    const crest = Math.max(mean, 0);
    const weights = elements.weightsFor((y) => Math.exp((crest - y) * (y + crest - 2 * mean) / 2));
    const observe = (state: Float64Array, change: Float64Array): number[] => {
      let slope = 0;
      edgeRow.columns.forEach((k, n) => {
        slope -= edgeRow.mass[n] * (change[k] - shift * state[k]) +
          (edgeRow.relaxation[n] - gamma * edgeRow.drift[n]) * state[k];
      });
      return [Math.log(slope) - Math.log(dot(weights, state)) - crest * crest / 2];
    };
    return { stiffness, weights, observe };
  };
  return { size, rows, columns, mass, at };
}
