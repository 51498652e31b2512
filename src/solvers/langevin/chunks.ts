/** The steps of a batch in the kernel's form, made when first needed. */
import { binsEnd } from "./histogram.ts";
import { CHUNK_STEPS, STEP_WORDS } from "./kernel.ts";
import { Mesh, type MeshStep } from "./mesh.ts";
import { type Batch, problemOf } from "./plan.ts";
import { SCHEMES } from "./schemes.ts";

/** About 30 MB. Every block makes later steps anew, at the cost of some 200 more paths. */
const MOST_KEPT_CHUNKS = 512;
/** Far beyond the reach of the noise, yet the product of two such distances is a finite float. */
const FARTHEST = 1e18;

/** Consecutive steps, and their coefficients in units of √D. */
export interface Chunk {
  steps: MeshStep[];
  packed: Float32Array;
}

/** Iterates from t = 0 to the end of the last bin, any number of times and in bounded memory. */
export class Chunks implements Iterable<Chunk> {
  private readonly kept: Chunk[] = [];
  /** Stands at the end of the kept chunks. */
  private readonly frontier: Mesh;
  private readonly horizon: number;
  private readonly unit: number;

  constructor(batch: Batch, private readonly mostKept: number = MOST_KEPT_CHUNKS) {
    this.frontier = new Mesh(problemOf(batch), SCHEMES[batch.scheme], batch.spacing);
    this.horizon = binsEnd(batch.bins);
    this.unit = Math.sqrt(batch.problem.noise);
  }

  *[Symbol.iterator](): Generator<Chunk> {
    for (let i = 0; i < this.mostKept; i++) {
      if (i === this.kept.length) {
        if (this.frontier.time >= this.horizon) return;
        this.kept.push(this.take(this.frontier));
      }
      yield this.kept[i];
    }
    const mesh = this.frontier.clone();
    while (mesh.time < this.horizon) yield this.take(mesh);
  }

  private take(mesh: Mesh): Chunk {
    const { unit } = this;
    const steps: MeshStep[] = [];
    while (steps.length < CHUNK_STEPS && mesh.time < this.horizon) steps.push(mesh.next());
    const packed = new Float32Array(STEP_WORDS * steps.length);
    const scaled = (mean: number): number => Math.max(-FARTHEST, Math.min(mean / unit, FARTHEST));
    steps.forEach(({ relaxation, spread, bridge, meanBefore, meanAfter }, i) => {
      const at = STEP_WORDS * i;
      packed[at] = relaxation;
      packed[at + 1] = spread / unit;
      packed[at + 2] = bridge / unit / unit;
      packed[at + 3] = scaled(meanBefore);
      packed[at + 4] = scaled(meanAfter);
    });
    return { steps, packed };
  }
}
