/** The paper's expansion of the lowest Floquet mode in the K slowest frozen modes. */
import { coupling } from "../../equations/mode_coupling.ts";
import { UnsupportedError } from "../../model/errors.ts";
import type { Problem } from "../../model/problem.ts";
import { requireNumber } from "../../model/validate.ts";
import { gaussRule, legendreSum } from "../../numerics/legendre.ts";
import { type Arc, type DriveCycle, greatestHeight, hasBreak } from "./cycle.ts";
import { firstIntervals, FloquetMode, type ModeStep, Unresolved } from "./floquet_mode.ts";
import type { FrozenSystem, LinearSystem } from "./radau_step.ts";
import { dot } from "../../numerics/vectors.ts";
import { periodicPlace } from "../../numerics/periodic_place.ts";
import { problemCycle } from "./periodic_rate.ts";
import { decayRateAt, weberModes } from "../../theory/weber.ts";

/** The solution of the coupled-mode equations, cut off after K modes. */
export interface CoupledModes {
  /** μ₁ of the truncated equations. With one mode it is the mean of λ₁ over a period. */
  mu1: number;
  /** The flux through the threshold over the mass. With few modes and fast drive it can be negative. */
  rate(t: number): number;
}

const MAX_MODES = 64;
/** Beyond this height, a barrier of 450, the slopes at the threshold get close to underflow. */
const MAX_HEIGHT = 30;
const STAGES = 8;
/** The steps then err by about 1e-7, far less than cutting off any number of modes allowed. */
const STEP_TOLERANCE = 1e-5;
/** Some tens of seconds. */
const BUDGET = 2e9;

/**
 * The equations for the coefficients d_k, less the common decay at the rate of the first.
 * It observes the rate and the decay of d₁, both over the frozen rate.
 */
function modeSystem(count: number): LinearSystem {
  const rows = Int32Array.from({ length: count * count }, (_, n) => Math.floor(n / count));
  const columns = rows.map((_, n) => n % count);
  const at = (arc: Arc, elapsed: number): FrozenSystem => {
    const [modes, velocity] = [weberModes(arc.height(elapsed), count), arc.velocity(elapsed)];
    const [first] = modes;
    // ⟨∂φ_k/∂β, ψ_k⟩ = −χ_k'(0)².
    const stiffness = Float64Array.from(
      rows,
      (k, n) =>
        k === columns[n]
          ? modes[k].rate - first.rate + velocity * (modes[k].edgeSlope ** 2 - first.edgeSlope ** 2)
          : -velocity * coupling(modes, k, columns[n]),
    );
    // The flux of ψ_k is proportional to χ_k'(0), and its mass is its flux over its rate.
    const fluxes = Float64Array.from(modes, ({ edgeSlope }) => edgeSlope / first.edgeSlope);
    const masses = fluxes.map((flux, k) => flux * first.rate / modes[k].rate);
    const observe = (state: Float64Array): number[] => [
      dot(fluxes, state) / dot(masses, state),
      1 + dot(stiffness.subarray(0, count), state) / state[0] / first.rate,
    ];
    return { stiffness, weights: masses, observe };
  };
  const mass = Float64Array.from(rows, (k, n) => k === columns[n] ? 1 : 0);
  return { size: count, rows, columns, mass, at };
}

function solveModes(cycle: DriveCycle, count: number): ModeStep[] {
  const budget = { left: BUDGET };
  const state = new Float64Array(count).fill(1, 0, 1);
  try {
    const intervals = firstIntervals(cycle, cycle.period / 4);
    return new FloquetMode(modeSystem(count), STAGES, cycle.period, budget, intervals, state)
      .resolve(STEP_TOLERANCE).steps;
  } catch (error) {
    if (!(error instanceof Unresolved)) throw error;
    throw new UnsupportedError(
      `the equations for ${count} coupled modes cannot be resolved for this drive; ` +
        "make it slower or weaker, or use periodicRate",
    );
  }
}

function meanDecay(steps: readonly ModeStep[], period: number): number {
  const { nodes, weights } = gaussRule(3 * STAGES);
  let sum = 0;
  for (const { arc, from, length, series: [, decay] } of steps) {
    nodes.forEach((x, i) => {
      sum += weights[i] * length * decayRateAt(arc.height(from + x * length)) *
        legendreSum(decay, x);
    });
  }
  return sum / period;
}

/**
 * Solves the coupled-mode equations with `count` modes. One mode gives the adiabatic result, the
 * frozen rate; with more, the rate approaches the true one as about count^(−3/2).
 *
 * @example Four modes give the Floquet exponent to about four digits
 * ```ts
 * import assert from "node:assert/strict";
 * import { coupledModes, periodicRate, preset } from "../../../mod.ts";
 *
 * const problem = preset("paper-fast");
 * const { mu1 } = coupledModes(problem, 4);
 * assert.ok(Math.abs(-mu1 / periodicRate(problem).decayRate - 1) < 2e-4);
 * ```
 *
 * @throws {UnsupportedError} if the drive never repeats, jumps, or is over 30·√D from the threshold.
 */
export function coupledModes(problem: Problem, count: number): CoupledModes {
  requireNumber("the number of modes", count, { min: 1, max: MAX_MODES, integer: true });
  const cycle = problemCycle("the coupled-mode expansion", problem);
  if (cycle.leak !== 1) {
    throw new UnsupportedError(
      `the coupled modes are the paper's frozen spectrum, which is for leak 1, and this problem has the leak ${cycle.leak}; ` +
        "use periodicRate, or measure time in units of 1/leak",
    );
  }
  if (hasBreak(cycle, "height") || greatestHeight(cycle) > MAX_HEIGHT) {
    throw new UnsupportedError(
      `the coupled modes need a barrier that does not jump and stays under ${
        MAX_HEIGHT ** 2 / 2
      }; ` +
        "use periodicRate",
    );
  }
  const steps = solveModes(cycle, count);
  const starts = steps.map(({ arc, from }) => arc.start + from);
  return {
    mu1: -meanDecay(steps, cycle.period),
    rate(t: number): number {
      const { index, within } = periodicPlace(starts, cycle.period, t);
      const { arc, length, series: [ratio] } = steps[index];
      const x = (within - starts[index]) / length;
      return decayRateAt(arc.height(within - arc.start)) * legendreSum(ratio, x);
    },
  };
}
