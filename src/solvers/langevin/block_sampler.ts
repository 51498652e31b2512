/**
 * Runs blocks of paths on the kernel. A block's passages depend only on the batch and the number of
 * the block, so any thread or shard may run it.
 */
import { defineTask, type WorkerTask } from "../../parallel/task.ts";
import { type Chunk, Chunks, firstUnit } from "./chunks.ts";
import { binsEnd, Histogram } from "./histogram.ts";
import { BLOCK_PATHS, CROSSING_WORDS, WasmKernel } from "./kernel.ts";
import type { Batch } from "./plan.ts";
import { crossingDelay } from "./schemes.ts";

/** The blocks from `first` up to but not including `end`. */
export interface BlockRange {
  first: number;
  end: number;
}

/** Part of a batch, with the memory that the threads working on it share. */
export interface Assignment extends BlockRange {
  batch: Batch;
  /** With the number of a block, this decides its random numbers. */
  key: Uint32Array;
  /** Indexed by {@link CLAIMED}, {@link FINISHED} and {@link STOPPED}. */
  counters: Int32Array;
  /**
   * The passage time of each path of the range, if times are kept: NaN until it crosses, and with a
   * minus sign at the lower bound.
   */
  times?: Float64Array;
}

/** The counts of blocks taken and of blocks done, and a flag that asks all threads to stop. */
export const [CLAIMED, FINISHED, STOPPED] = [0, 1, 2];

export function pathsIn({ paths }: Pick<Batch, "paths">, { first, end }: BlockRange): number {
  return Math.min(end * BLOCK_PATHS, paths) - Math.min(first * BLOCK_PATHS, paths);
}

/** One thread's share of an assignment. */
export class BlockSampler {
  readonly histogram: Histogram;
  private readonly kernel = new WasmKernel();
  private readonly chunks: Chunks;

  constructor(private readonly assignment: Assignment) {
    this.histogram = new Histogram(assignment.batch.bins);
    this.chunks = new Chunks(assignment.batch);
  }

  /** Takes blocks until none is left. About every millisecond it yields how far the block has got. */
  *run(): Generator<number> {
    const { counters, first, end } = this.assignment;
    for (let block; (block = first + Atomics.add(counters, CLAIMED, 1)) < end;) {
      yield* this.runBlock(block);
      Atomics.add(counters, FINISHED, 1);
    }
  }

  private *runBlock(block: number): Generator<number> {
    const { kernel, assignment: { batch, key } } = this;
    const paths = pathsIn(batch, { first: block, end: block + 1 });
    kernel.seed(key, block);
    const startWidth = batch.problem.startWidth / firstUnit(batch.problem);
    kernel.exports.begin(paths, startWidth, batch.bins.bounds);
    this.histogram.paths += paths;
    let live = paths;
    for (const chunk of this.chunks) {
      kernel.floats.set(chunk.packed, kernel.indexOf("STEPS"));
      const crossings = kernel.exports.advance(chunk.steps.length);
      this.record(chunk, block, crossings);
      live -= crossings;
      yield Math.min(chunk.steps[0].from / binsEnd(batch.bins), 1);
      if (live === 0) return;
    }
  }

  /** Times the crossings in double precision, where the free mean keeps all its digits. */
  private record({ steps, units }: Chunk, block: number, crossings: number): void {
    const { kernel, histogram, assignment: { batch, times, first } } = this;
    const { floats, words } = kernel;
    const hasLower = batch.bins.bounds === 2;
    for (let i = 0, at = kernel.indexOf("CROSSINGS"); i < crossings; i++, at += CROSSING_WORDS) {
      const index = words[at];
      const step = steps[index];
      const offBefore = units[index] * floats[at + 2];
      const offAfter = units[index + 1] * floats[at + 3];
      let before = step.meanBefore + offBefore;
      let after = step.meanAfter + offAfter;
      const lowerBefore = step.lowerMeanBefore - offBefore;
      const lowerAfter = step.lowerMeanAfter - offAfter;
      const isLower = hasLower && lowerBefore * lowerAfter < before * after;
      if (isLower) [before, after] = [lowerBefore, lowerAfter];
      const uniform = (words[at + 5] + 0.5) / 2 ** 32;
      const time = step.from + crossingDelay(step, before, after, floats[at + 4], uniform);
      histogram.record(time, isLower ? 1 : 0);
      if (times) times[(block - first) * BLOCK_PATHS + words[at + 1]] = isLower ? -time : time;
    }
  }
}

/** A worker's share of an assignment: the blocks that it claims before the other threads do. */
export const SAMPLE_BLOCKS: WorkerTask<Assignment, void, Pick<Histogram, "counts" | "paths">> =
  defineTask({
    name: "firstpassage-langevin",
    url: import.meta.url,
    run(assignment: Assignment) {
      const sampler = new BlockSampler(assignment);
      for (const _ of sampler.run()) if (Atomics.load(assignment.counters, STOPPED)) break;
      const { counts, paths } = sampler.histogram;
      return { counts, paths };
    },
    transfer: ({ counts }) => [counts.buffer],
  });
