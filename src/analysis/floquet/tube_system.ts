/**
 * The Fokker–Planck equation in a tube around the path of least action u*(t). With the tilt k(t) of
 * that path, ψ = p·e^(−k(u − u*)) is a plain bump however fast the survivors are lost, and obeys
 *
 *     ∂ψ/∂t = Dψ'' + (2Dk − b + λu)ψ' + (λk − k̇)(u − u*)ψ + [λ + Dk² + k(u̇* − b + λu*)]ψ.
 *
 * The last term is the same for all u, so it is integrated apart.
 */
import { gaussRule, legendreValues } from "../../numerics/legendre.ts";
import { integral } from "../../numerics/quadrature.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";
import type { Waypoint } from "./least_action.ts";
import type { FrozenSystem, LinearSystem } from "./radau_step.ts";

/** Shapes whose numbers differ by more are orthogonal in every matrix. */
const BAND = 3;
/** No tone turns by more than a quarter cycle in a step, so this integrates to rounding. */
const GROWTH_POINTS = 8;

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
  private readonly near: Line;
  /** With a lower bound, this is measured from that bound. */
  private readonly far: Line;

  /** `reach` gives the distance from the path to the sides of the tube. */
  constructor(
    private readonly problem: ReducedProblem,
    [from, to]: [Waypoint, Waypoint],
    reach: (point: Waypoint) => number,
  ) {
    const length = this.length = to.t - from.t;
    const { width } = this.transition = new Transition(problem, from.t + length / 2);
    const line = (f: (point: Waypoint, elapsed: number) => number): Line => {
      const [first, last] = [f(from, -length / 2), f(to, length / 2)];
      return { middle: (first + last) / 2, slope: (last - first) / length };
    };
    this.centre = line(({ distance }) => distance);
    this.tilt = line(({ tilt }) => tilt);
    this.near = line((point) => Math.max(0, point.distance - reach(point)));
    this.far = line((point, s) => {
      const edge = point.distance + reach(point);
      return width ? Math.min(0, edge - width.value(s)) : edge;
    });
  }

  /** The integral of the term that is the same for all u. */
  evenGrowth(): number {
    const { transition, centre, tilt, length, problem: { leak } } = this;
    return integral([-length / 2, length / 2], GROWTH_POINTS, (s) => {
      const k = tilt.middle + tilt.slope * s;
      const drift = transition.upper.value(s) - leak * (centre.middle + centre.slope * s);
      return leak + k * (transition.noise(s) * k + centre.slope - drift);
    });
  }

  /** The logarithm of the flux through the threshold, for these shares of the shapes; NaN if out of reach. */
  logFlux(state: Float64Array, elapsed: number): number {
    const { transition, centre, tilt, near, far } = this;
    const s = elapsed - this.length / 2;
    const at = ({ middle, slope }: Line): number => middle + slope * s;
    const size = at(far) + (transition.width?.value(s) ?? 0);
    if (at(near) > Number.EPSILON * size) return NaN;
    const slope = state.reduce((sum, share, k) => sum + share * (k & 1 ? -1 : 1) * (4 * k + 6), 0);
    return Math.log(transition.noise(s) * slope / size) - at(tilt) * at(centre);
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
      force * (at(near) - at(centre)),
      force * size,
    ];
  }
}

/** Galerkin's method with the `size` shapes P_k − P_(k+2), which vanish at both sides. */
export function tubeSystem(size: number): LinearSystem<TubeStep> {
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
  // Only the first shape has an integral.
  const weights = new Float64Array(size).fill(1, 0, 1);
  const at = (step: TubeStep, elapsed: number): FrozenSystem => {
    const stiffness = new Float64Array(pairs.length);
    step.coefficients(elapsed).forEach((factor, i) => {
      const form = forms[i];
      for (let n = 0; n < form.length; n++) stiffness[n] -= factor * form[n];
    });
    return { stiffness, weights, observe: () => [] };
  };
  const [rows, columns] = [0, 1].map((i) => Int32Array.from(pairs, (pair) => pair[i]));
  return { size, rows, columns, mass: forms[3], at };
}
