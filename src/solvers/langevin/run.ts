/** Runs the paths of a plan on this thread, with workers once they are worth starting. */
import type { Shard } from "../../model/shard.ts";
import { WorkerPool } from "../../parallel/pool.ts";
import { mayStartWorkers } from "../../parallel/runtime.ts";
import type { Job } from "../job.ts";
import { type Assignment, type BlockRange, BlockSampler } from "./block_sampler.ts";
import { CLAIMED, FINISHED, pathsIn, SAMPLE_BLOCKS, STOPPED } from "./block_sampler.ts";
import type { Counts } from "./estimate.ts";
import { type Bins, countsLength, type Histogram } from "./histogram.ts";
import { BLOCK_PATHS, drawKey } from "./kernel.ts";
import type { Batch, Plan } from "./plan.ts";
import { randomStream } from "../../numerics/random.ts";

/** Milliseconds between reports of progress, and turns of the event loop. */
const SLICE = 100;
/** The pace of the first milliseconds says little, because the code is still being compiled. */
const WARM_UP = 15;
/** The milliseconds of work for which it pays to start one more thread. */
const WORK_PER_THREAD = 80;
/** Each worker has a histogram of its own; together they stay within this many counts. */
const WORKER_COUNT_BUDGET = 2 ** 26;

/** The blocks of a batch that fall to a shard. Shards follow each other in the order of the paths. */
export function blocksOf({ paths }: Pick<Batch, "paths">, { index, count }: Shard): BlockRange {
  const blocks = Math.ceil(paths / BLOCK_PATHS);
  return {
    first: Math.floor(blocks * (index - 1) / count),
    end: Math.floor(blocks * index / count),
  };
}

function assign(batch: Batch, range: BlockRange, shared: boolean): Assignment {
  const Memory = shared ? SharedArrayBuffer : ArrayBuffer;
  const counters = new Int32Array(new Memory(3 * Int32Array.BYTES_PER_ELEMENT));
  const bytes = pathsIn(batch, range) * Float64Array.BYTES_PER_ELEMENT;
  const times = batch.keepTimes ? new Float64Array(new Memory(bytes)).fill(NaN) : undefined;
  return { batch, key: drawKey(randomStream(...batch.stream)), ...range, counters, times };
}

/** The times up to `tMax` at each bound, in arrays of their own. */
function passagesBy(signed: Float64Array, { tMax, bounds }: Bins): Float64Array[] {
  // The reciprocal tells −0 from 0.
  const lower = bounds === 2 ? [signed.filter((t) => 1 / t < 0 && -t <= tMax).map(Math.abs)] : [];
  let kept = 0;
  for (let i = 0; i < signed.length; i++) {
    if (signed[i] <= tMax && 1 / signed[i] > 0) signed[kept++] = signed[i];
  }
  return [signed.slice(0, kept), ...lower];
}

/** How many workers to start, `elapsed` milliseconds into a run of which the fraction `done` is done. */
function workersWanted(assignment: Assignment, elapsed: number, done: number): number {
  const { counters, first, end, batch } = assignment;
  if (elapsed < WARM_UP) return 0;
  return Math.floor(Math.min(
    elapsed * (1 - done) / done / WORK_PER_THREAD - 1,
    end - first - Atomics.load(counters, CLAIMED),
    WORKER_COUNT_BUDGET / countsLength(batch.bins),
  ));
}

/**
 * Idles until one of `events`, but no longer than `milliseconds`. Even 0 takes a millisecond or two;
 * `setImmediate` would not, but it starves network input.
 */
async function pause(milliseconds: number, events: Iterable<Promise<void>> = []): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const timer = setTimeout(resolve, milliseconds);
  await Promise.race([promise, ...events]);
  clearTimeout(timer);
}

async function runAssignment(
  assignment: Assignment,
  threads: number,
  progress: (fraction: number) => void,
): Promise<Histogram> {
  const { batch, counters, first, end } = assignment;
  const sampler = new BlockSampler(assignment);
  const { histogram } = sampler;
  const pool = new WorkerPool(SAMPLE_BLOCKS, assignment, threads);
  const running = new Set<Promise<void>>();
  let failure: unknown;
  const addWorker = (): void => {
    // A worker that fails to load has taken no block, so the other threads do its share.
    const share: Promise<void> = pool.run()
      .then((counts) => histogram.add(counts), (error) => void (failure = error))
      .finally(() => running.delete(share));
    running.add(share);
  };
  const began = performance.now();
  let [lastTurn, done, workers] = [began, 0, 0];
  try {
    for (const partial of sampler.run()) {
      const now = performance.now();
      done = Math.max(done, (Atomics.load(counters, FINISHED) + partial) / (end - first));
      if (threads > 1 && workers === 0) {
        const wanted = Math.min(threads - 1, workersWanted(assignment, now - began, done));
        for (; workers < wanted; workers++) addWorker();
      }
      if (now - lastTurn < SLICE) continue;
      await pause(0);
      progress(done);
      lastTurn = performance.now();
    }
    while (histogram.paths < pathsIn(batch, assignment)) {
      if (running.size === 0) throw failure;
      await pause(SLICE, running);
      progress(done = Math.max(done, Atomics.load(counters, FINISHED) / (end - first)));
    }
  } finally {
    Atomics.store(counters, STOPPED, 1);
    pool.close();
  }
  progress(1);
  return histogram;
}

/** Runs one shard of a plan, by default the whole of it, on at most `threads` threads. */
export async function runPlan(
  job: Job,
  { main, control }: Plan,
  threads: number,
  shard: Shard = { index: 1, count: 1 },
): Promise<Counts> {
  const usable = threads > 1 && mayStartWorkers() ? threads : 1;
  const mainShare = main.paths / (main.paths + (control?.paths ?? 0));
  const assignment = assign(main, blocksOf(main, shard), usable > 1);
  return {
    main: await runAssignment(assignment, usable, (done) => job.progress(done * mainShare)),
    times: assignment.times && passagesBy(assignment.times, main.bins),
    control: control && await runAssignment(
      assign(control, blocksOf(control, shard), usable > 1),
      usable,
      (done) => job.progress(1 - (1 - done) * (1 - mainShare)),
    ),
  };
}
