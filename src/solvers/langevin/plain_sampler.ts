/** The schemes in plain TypeScript and double precision: the oracle of the WebAssembly kernel. */
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Mesh, type Spacing } from "./mesh.ts";
import type { RandomStream } from "../../numerics/random.ts";
import { advance, crossingDelay, crossingProbability, exactStep } from "./schemes.ts";
import type { Step, StepDefinition } from "./schemes.ts";

/** A smaller crossing probability is below the resolution of a uniform number, so none is drawn. */
const NEGLIGIBLE = 2 ** -53;

/** Moves `distances[path]` by one step. Returns the delay of its crossing, if it crossed. */
function takeStep(
  step: Step,
  distances: Float64Array,
  path: number,
  random: RandomStream,
): number | undefined {
  const before = distances[path];
  const after = distances[path] = advance(step, before, random.normal());
  const probability = crossingProbability(step, before, after);
  if (probability < NEGLIGIBLE || random.uniform() >= probability) return undefined;
  return crossingDelay(step, before, after, random.normal(), random.uniform());
}

/** What to simulate. */
interface PlainRun {
  spacing: Spacing;
  random: RandomStream;
  /** The time after which a path counts as a survivor. */
  tMax: number;
  /** The time at which paths are `problem.distance` from the threshold. Defaults to 0. */
  from?: number;
  /** Defaults to the exact scheme. */
  definition?: StepDefinition;
}

/**
 * The passage times of those of `paths` paths that cross by `tMax`, in the order of the paths. A
 * spike train calls it with one path for each interval, restarted by `from` and `problem.distance`.
 */
export function samplePlain(problem: ReducedProblem, paths: number, run: PlainRun): Float64Array {
  const { spacing, random, tMax, from = 0, definition = exactStep } = run;
  const mesh = new Mesh(problem, definition, spacing, from);
  const distances = new Float64Array(paths).fill(problem.distance);
  const times = new Float64Array(paths).fill(Infinity);
  const live = Array.from(times.keys());
  while (live.length > 0 && mesh.time < tMax) {
    const step = mesh.next();
    let kept = 0;
    for (const path of live) {
      const delay = takeStep(step, distances, path, random);
      if (delay === undefined) live[kept++] = path;
      else times[path] = step.from + delay;
    }
    live.length = kept;
  }
  return times.filter((time) => time <= tMax);
}
