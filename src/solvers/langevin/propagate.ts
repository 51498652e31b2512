/** A scheme's survival curve without sampling noise: its killed one-step kernel, applied on a grid. */
import { UnsupportedError } from "../../model/errors.ts";
import { requireNumber } from "../../model/validate.ts";
import { gaussRule } from "../../numerics/legendre.ts";
import { requirePaperModel } from "../../numerics/paper_model.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Mesh, type MeshStep, type Spacing } from "./mesh.ts";
import { advance, crossingProbability, type Step, type StepDefinition } from "./schemes.ts";

/** Twelve Gauss points over four spreads integrate a product of two kernels to about 1e-12. */
const PANEL_POINTS = 12;
const PANEL_SPREADS = 4;
/** A Gaussian has 1e-15 of its mass beyond this many deviations. */
const TAIL = 8;
const MAX_STEPS = 1_000_000;
const MAX_KERNEL_ENTRIES = 20_000_000;
/** Step lengths such as 0.3 − 0.2 and 0.2 − 0.1 differ by less than this, relatively. */
const SAME_COEFFICIENT = 1e-10;
/** Keeps the factors that move a kernel far from overflow. */
const LARGEST_EXPONENT = 200;

/** The survival at t = 0 and at the end of every step. */
interface Propagation {
  t: Float64Array;
  survival: Float64Array;
}

interface Nodes {
  u: Float64Array;
  weights: Float64Array;
}

function transitionDensity(step: Step, before: number, after: number): number {
  const z = (after - advance(step, before, 0)) / step.spread;
  const free = Math.exp(-z * z / 2) / (step.spread * Math.sqrt(2 * Math.PI));
  return free * (1 - crossingProbability(step, before, after));
}

/** The banded matrix of one step. It also serves steps that differ from it by a small shift. */
class TransitionMatrix {
  /** Row i holds the sources from `first[i]` on, at `entries[starts[i]]` and after. */
  private readonly first: Int32Array;
  private readonly starts: Int32Array;
  private readonly entries: Float64Array;

  constructor(private readonly step: Step, private readonly nodes: Nodes) {
    const { u, weights } = nodes;
    const reach = (TAIL + 1) * step.spread;
    this.first = new Int32Array(u.length);
    this.starts = new Int32Array(u.length + 1);
    for (let i = 0, low = 0, high = 0; i < u.length; i++) {
      while (low < u.length && advance(step, u[low], 0) < u[i] - reach) low++;
      while (high < u.length && advance(step, u[high], 0) <= u[i] + reach) high++;
      this.first[i] = low;
      this.starts[i + 1] = this.starts[i] + high - low;
    }
    this.entries = new Float64Array(this.starts[u.length]);
    for (let i = 0; i < u.length; i++) {
      for (let k = this.starts[i], j = this.first[i]; k < this.starts[i + 1]; k++, j++) {
        this.entries[k] = weights[i] * transitionDensity(step, u[j], u[i]);
      }
    }
  }

  serves(other: Step): boolean {
    const { step, nodes: { u } } = this;
    const moved = Math.abs(other.shift - step.shift) / step.spread;
    return moved <= 1 && moved * u[u.length - 1] <= LARGEST_EXPONENT * step.spread &&
      (["relaxation", "spread", "bridge"] as const).every((key) =>
        Math.abs(other[key] - step[key]) <= SAME_COEFFICIENT * step[key]
      );
  }

  /** Moving a Gaussian multiplies it by one factor of the source and one of the target. */
  apply(other: Step, mass: Float64Array): void {
    const { step, nodes: { u }, first, starts, entries } = this;
    const moved = other.shift - step.shift;
    const tilt = moved / step.spread ** 2;
    const source = new Float64Array(u.length);
    for (let j = 0; j < u.length; j++) {
      source[j] = mass[j] * Math.exp(-tilt * (advance(step, u[j], 0) + moved / 2));
    }
    for (let i = 0; i < u.length; i++) {
      let sum = 0;
      for (let k = starts[i], j = first[i], end = starts[i + 1]; k < end; k++, j++) {
        sum += entries[k] * source[j];
      }
      mass[i] = sum * Math.exp(tilt * u[i]);
    }
  }
}

function stepsUpTo(mesh: Mesh, dt: number, tMax: number): MeshStep[] {
  const steps: MeshStep[] = [];
  while (tMax - mesh.time > SAME_COEFFICIENT * dt) {
    if (steps.push(mesh.next()) > MAX_STEPS) {
      throw new UnsupportedError(`dt ${dt} takes over ${MAX_STEPS} steps; give a shorter horizon`);
    }
  }
  return steps;
}

/** Gauss panels from the threshold to as far as free paths get, fine enough for every step. */
function chooseNodes(steps: MeshStep[]): Nodes {
  let [variance, farthest, narrowest, widest] = [0, 0, Infinity, 0];
  for (const { relaxation, spread, meanAfter } of steps) {
    variance = variance * (1 - relaxation) ** 2 + spread ** 2;
    farthest = Math.max(farthest, Math.max(meanAfter, 0) + TAIL * Math.sqrt(variance));
    narrowest = Math.min(narrowest, spread);
    widest = Math.max(widest, spread / (1 - relaxation));
  }
  const width = PANEL_SPREADS * narrowest;
  const count = Math.ceil(farthest / width) * PANEL_POINTS;
  const band = Math.min(count, 2 * (TAIL + 1) * widest / width * PANEL_POINTS);
  if (!(count * band <= MAX_KERNEL_ENTRIES)) {
    throw new UnsupportedError(
      `the shortest step spreads paths by only ${narrowest.toPrecision(2)}, too little for a ` +
        "grid; give more noise, or a dt that divides the horizon and the times of all breaks",
    );
  }
  const rule = gaussRule(PANEL_POINTS);
  const nodes = { u: new Float64Array(count), weights: new Float64Array(count) };
  for (let i = 0; i < count; i++) {
    nodes.u[i] = width * (Math.floor(i / PANEL_POINTS) + rule.nodes[i % PANEL_POINTS]);
    nodes.weights[i] = width * rule.weights[i % PANEL_POINTS];
  }
  return nodes;
}

/**
 * The survival that infinitely many paths of a scheme would give, on the sampler's own steps, of
 * which the last ends at `tMax`. The cost grows as dt^(−3/2).
 *
 * @throws {UnsupportedError} if the grid would be too large.
 */
export function propagate(
  problem: ReducedProblem,
  definition: StepDefinition,
  { dt, refine, tMax }: Spacing & { tMax: number },
): Propagation {
  requirePaperModel("the noise-free bias of a scheme", problem);
  requireNumber("dt", dt, { above: 0, max: 1 });
  requireNumber("tMax", tMax, { min: dt });
  const steps = stepsUpTo(
    new Mesh(problem, definition, { dt, refine, knownUntil: tMax }),
    dt,
    tMax,
  );
  const nodes = chooseNodes(steps);
  const mass = nodes.u.map((u, i) =>
    nodes.weights[i] * transitionDensity(steps[0], problem.distance, u)
  );
  const survival = new Float64Array(steps.length + 1);
  survival[0] = 1;
  let matrix: TransitionMatrix | undefined;
  steps.forEach((step, k) => {
    if (k > 0) {
      if (!matrix?.serves(step)) matrix = new TransitionMatrix(step, nodes);
      matrix.apply(step, mass);
    }
    for (let i = 0; i < mass.length; i++) survival[k + 1] += mass[i];
  });
  return { t: Float64Array.from([0, ...steps.map(({ to }) => to)]), survival };
}
