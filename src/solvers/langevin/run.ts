/** Runs the paths of a plan on this thread, with workers once they are worth starting. */
import type { Shard } from "../../model/shard.ts";
import type { Job } from "../define_solver.ts";
import { type Assignment, type BlockRange, BlockSampler } from "./block_sampler.ts";
import { CLAIMED, FINISHED, pathsIn } from "./block_sampler.ts";
import type { Counts } from "./conclude.ts";
import { Crew, mayStartWorkers } from "./crew.ts";
import { countsLength, type Histogram } from "./histogram.ts";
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

/** The times up to `tMax`, in an array of their own. */
function passagesBy(times: Float64Array, tMax: number): Float64Array {
  let kept = 0;
  for (let i = 0; i < times.length; i++) if (times[i] <= tMax) times[kept++] = times[i];
  return times.slice(0, kept);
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

/** Idles for a millisecond or two. `setImmediate` would not, but it starves network input. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 0));
}

/** Adds the counts of the workers that took a block, as they finish. */
async function collect(
  crew: Crew,
  histogram: Histogram,
  paths: number,
  report: () => void,
): Promise<void> {
  while (histogram.paths < paths) {
    const reply = crew.replies.pop();
    if (reply) histogram.add(reply);
    else if (crew.busy === 0) throw new Error(`a Langevin worker failed: ${crew.failure}`);
    else {
      await crew.news(SLICE);
      report();
    }
  }
}

async function runAssignment(
  assignment: Assignment,
  threads: number,
  progress: (fraction: number) => void,
): Promise<Histogram> {
  const { batch, counters, first, end } = assignment;
  const sampler = new BlockSampler(assignment);
  const crew = new Crew(assignment);
  const began = performance.now();
  let [lastTurn, done] = [began, 0];
  try {
    for (const partial of sampler.run()) {
      const now = performance.now();
      done = Math.max(done, (Atomics.load(counters, FINISHED) + partial) / (end - first));
      if (threads > 1 && !crew.started) {
        crew.start(Math.min(threads - 1, workersWanted(assignment, now - began, done)));
      }
      if (now - lastTurn < SLICE) continue;
      await nextTurn();
      progress(done);
      lastTurn = performance.now();
    }
    await collect(crew, sampler.histogram, pathsIn(batch, assignment), () => {
      progress(done = Math.max(done, Atomics.load(counters, FINISHED) / (end - first)));
    });
  } finally {
    crew.stop();
  }
  progress(1);
  return sampler.histogram;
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
    times: assignment.times && passagesBy(assignment.times, main.bins.tMax),
    control: control && await runAssignment(
      assign(control, blocksOf(control, shard), usable > 1),
      usable,
      (done) => job.progress(1 - (1 - done) * (1 - mainShare)),
    ),
  };
}
