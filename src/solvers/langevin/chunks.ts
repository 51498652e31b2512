/** The steps of a batch in the kernel's form, made when first needed. */
import { binsEnd } from "./histogram.ts";
import { CHUNK_STEPS, STEP_WORDS } from "./kernel.ts";
import { lastPassage, Mesh, type MeshStep } from "./mesh.ts";
import { type Batch, problemOf } from "./plan.ts";
import { SCHEMES } from "./schemes.ts";

/** About 30 MB. Every block makes later steps anew, at the cost of some 200 more paths. */
const MOST_KEPT_CHUNKS = 512;
/** Far beyond the reach of the noise, yet the product of two such distances is a finite float. */
const FARTHEST = 1e18;
/** The most that one step, or the start, spreads paths in the kernel's unit of distance. */
const WIDEST = 2 ** 20;

/** Consecutive steps, and their coefficients in the kernel's unit of distance. */
export interface Chunk {
  steps: MeshStep[];
  /** That unit at the start of each step, and at the end of the last. */
  units: Float64Array;
  packed: Float32Array;
}

/** The kernel's unit of distance at t = 0. */
export function firstUnit({ noise, startWidth }: Batch["problem"]): number {
  return Math.max(Math.sqrt(noise), startWidth / WIDEST);
}

/** Iterates from t = 0 to the end of the last bin, any number of times and in bounded memory. */
export class Chunks implements Iterable<Chunk> {
  private readonly kept: Chunk[] = [];
  /** Stands at the end of the kept chunks. */
  private readonly frontier: Mesh;
  private readonly horizon: number;
  private readonly unit: number;

  constructor(batch: Batch, private readonly mostKept: number = MOST_KEPT_CHUNKS) {
    const problem = problemOf(batch);
    this.frontier = new Mesh(problem, SCHEMES[batch.scheme], batch.spacing);
    this.horizon = Math.min(binsEnd(batch.bins), lastPassage(problem));
    this.unit = firstUnit(batch.problem);
  }

  *[Symbol.iterator](): Generator<Chunk> {
    let { unit } = this;
    for (let i = 0; i < this.mostKept; i++) {
      if (i === this.kept.length) {
        if (this.frontier.time >= this.horizon) return;
        this.kept.push(this.take(this.frontier, unit));
      }
      yield this.kept[i];
      unit = this.kept[i].units.at(-1)!;
    }
    const mesh = this.frontier.clone();
    while (mesh.time < this.horizon) {
      const chunk = this.take(mesh, unit);
      yield chunk;
      unit = chunk.units.at(-1)!;
    }
  }

  private take(mesh: Mesh, unit: number): Chunk {
    const steps: MeshStep[] = [];
    while (steps.length < CHUNK_STEPS && mesh.time < this.horizon) steps.push(mesh.next());
    const packed = new Float32Array(STEP_WORDS * steps.length);
    const units = new Float64Array(steps.length + 1).fill(unit);
    const clamped = (mean: number): number => Math.max(-FARTHEST, Math.min(mean, FARTHEST));
    steps.forEach((step, i) => {
      const { relaxation, spread, bridge } = step;
      // The unit grows with a negative leak or a growing noise, so that no float overflows.
      const before = units[i];
      const growth = Math.max(1, 1 - relaxation, spread / before / WIDEST);
      const after = units[i + 1] = before * growth;
      const at = STEP_WORDS * i;
      packed[at] = growth === 1 ? relaxation : 1 - (1 - relaxation) / growth;
      packed[at + 1] = spread / after;
      packed[at + 2] = bridge / before / after;
      packed[at + 3] = clamped(step.meanBefore / before);
      packed[at + 4] = clamped(step.meanAfter / after);
      packed[at + 5] = clamped(step.lowerMeanBefore / before);
      packed[at + 6] = clamped(step.lowerMeanAfter / after);
    });
    return { steps, units, packed };
  }
}
