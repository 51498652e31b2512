/**
 * The Fokker–Planck equation in a tube around the path of least action u*(t). With the tilt k(t) of
 * that path, ψ = p·e^(−k(u − u*)) is a plain bump however fast the survivors are lost, and obeys
 *
 *     ∂ψ/∂t = Dψ'' + (2Dk − b + λu)ψ' + (λk − k̇)(u − u*)ψ + [λ + Dk² + k(u̇* − b + λu*)]ψ.
 *
 * The last term is the same for all u, so it is integrated apart.
 */
import { gaussRule, legendreSum, legendreValues } from "../../numerics/legendre.ts";
import { integral } from "../../numerics/quadrature.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";
import type { FrozenSystem, LinearSystem } from "./radau_step.ts";
import type { Slice } from "./tube_path.ts";

/** Shapes whose numbers differ by more are orthogonal in every matrix. */
const BAND = 3;
/** No tone turns by more than a quarter cycle in a step, so this integrates to rounding. */
const GROWTH_POINTS = 8;
/** Beside a bound, ψ is Airy's lowest mode, which fades at this part of the stiffness. */
const LOSS_PER_STIFFNESS = 0.39;

/** A quantity that is straight over a step, against the time since the middle of the step. */
interface Line {
  middle: number;
  slope: number;
}

/** One time step of the tube. It follows a bound exactly where it touches it. */
export class TubeStep {
  readonly length: number;
  private readonly transition: Transition;
  private readonly centre: Line;
  private readonly tilt: Line;
  /** About the rate at which ψ would fade. Taking that out too allows longer steps. */
  private readonly loss: Line;
  private readonly near: Line;
  /** With a lower bound, this is measured from that bound. */
  private readonly far: Line;

  constructor(private readonly problem: ReducedProblem, from: Slice, to: Slice) {
    const length = this.length = to.t - from.t;
    this.transition = new Transition(problem, from.t + length / 2);
    const line = (first: number, last: number): Line => (
      { middle: (first + last) / 2, slope: (last - first) / length }
    );
    const farthest = problem.lower ? 0 : Infinity;
    this.centre = line(from.centre, to.centre);
    this.tilt = line(from.tilt, to.tilt);
    this.near = line(Math.max(0, from.near), Math.max(0, to.near));
    this.far = line(Math.min(farthest, from.far), Math.min(farthest, to.far));
    const lossAt = ({ stiffness }: Slice): number =>
      problem.leak + LOSS_PER_STIFFNESS * (stiffness - Math.abs(problem.leak));
    this.loss = line(lossAt(from), lossAt(to));
  }

  /** The integral of the term that is the same for all u. */
  evenGrowth(): number {
    const { transition, centre, tilt, length, problem: { leak } } = this;
    return integral([-length / 2, length / 2], GROWTH_POINTS, (s) => {
      const k = tilt.middle + tilt.slope * s;
      const drift = transition.upper.value(s) - leak * (centre.middle + centre.slope * s);
      return leak - this.loss.middle + k * (transition.noise(s) * k + centre.slope - drift);
    });
  }

  /**
   * The ln of ∫ p·e^(−(2bu + ωu²)/4D) du at the end of the step, for these shares of the shapes. Unlike
   * ψ, that does not depend on the path. Yet b/2D is the tilt of a path that rests at the threshold, and
   * the fastest ω keeps the weight in bounds for one that only grazes it.
   */
  logWeight(state: Float64Array): number {
    const { transition, centre, tilt, near, far, problem: { headroom } } = this;
    const s = this.length / 2;
    const at = ({ middle, slope }: Line): number => middle + slope * s;
    const size = at(far) + (transition.width?.value(s) ?? 0) - at(near);
    const exponent = (u: number): number =>
      at(tilt) * (u - at(centre)) -
      (2 * transition.upper.value(s) + headroom.fastestOmega * u) * u / (4 * transition.noise(s));
    const series = [...state, 0, 0].map((share, k) => share - (state[k - 2] ?? 0));
    const level = exponent(at(centre));
    const weight = integral(
      [0, 1],
      2 * series.length,
      (z) => legendreSum(series, z) * Math.exp(exponent(at(near) + size * z) - level),
    );
    return level + Math.log(size * weight);
  }

  /** The factors of ψ'', ψ', zψ', ψ and zψ, where z runs from 0 to 1 across the tube. */
  coefficients(elapsed: number): number[] {
    const { transition, centre, tilt, near, far, problem: { leak } } = this;
    const s = elapsed - this.length / 2;
    const at = ({ middle, slope }: Line): number => middle + slope * s;
    const size = at(far) + (transition.width?.value(s) ?? 0) - at(near);
    const widening = far.slope + (transition.width?.slope(s) ?? 0) - near.slope;
    const noise = transition.noise(s);
    const flow = 2 * noise * at(tilt) - transition.upper.value(s) + leak * at(near) + near.slope;
    const force = leak * at(tilt) - tilt.slope;
    return [
      noise / size ** 2,
      flow / size,
      leak + widening / size,
      force * (at(near) - at(centre)) + at(this.loss),
      force * size,
    ];
  }
}

/** Galerkin's method with the `size` shapes P_k − P_(k+2), which vanish at both sides. */
function makeSystem(size: number): LinearSystem<TubeStep> {
  const pairs = Array.from({ length: size * size }, (_, n) => [Math.floor(n / size), n % size])
    .filter(([row, column]) => Math.abs(row - column) <= BAND);
  const forms = Array.from({ length: 5 }, () => new Float64Array(pairs.length));
  const { nodes, weights: rule } = gaussRule(size + BAND);
  nodes.forEach((z, q) => {
    const legendre = legendreValues(z, new Float64Array(size + 2));
    const value = (k: number): number => legendre[k] - legendre[k + 2];
    const slope = (k: number): number => -(4 * k + 6) * legendre[k + 1];
    pairs.forEach(([row, column], n) => {
      const [drift, mass] = [value(row) * slope(column), value(row) * value(column)];
      const terms = [-slope(row) * slope(column), drift, z * drift, mass, z * mass];
      terms.forEach((term, i) => forms[i][n] += rule[q] * term);
    });
  });
  const [bend, drift, stretch, mass, ramp] = forms;
  // Shapes of unlike parity are orthogonal. With exact zeros there, the steps can skip them.
  pairs.forEach(([row, column], n) => mass[n] *= (row + column + 1) % 2);
  // Only the first shape has an integral.
  const weights = new Float64Array(size).fill(1, 0, 1);
  const at = (step: TubeStep, elapsed: number): FrozenSystem => {
    const stiffness = new Float64Array(pairs.length);
    const [a, b, c, d, e] = step.coefficients(elapsed);
    for (let n = 0; n < stiffness.length; n++) {
      stiffness[n] = -(a * bend[n] + b * drift[n] + c * stretch[n] + d * mass[n] + e * ramp[n]);
    }
    return { stiffness, weights, observe: () => [] };
  };
  const [rows, columns] = [0, 1].map((i) => Int32Array.from(pairs, (pair) => pair[i]));
  return { size, rows, columns, mass, at };
}

const systems: LinearSystem<TubeStep>[] = [];

export function tubeSystem(size: number): LinearSystem<TubeStep> {
  return systems[size] ??= makeSystem(size);
}
