/** Answers a search's requests: on this thread while the fit is small, and then on all cores. */
import { WorkerPool } from "../parallel/pool.ts";
import { mayStartWorkers } from "../parallel/runtime.ts";
import { defineTask } from "../parallel/task.ts";
import { type Account, problemBetween } from "./account.ts";
import { blockTerms, type Landscape } from "./landscape.ts";
import { type Level, Likelihood } from "./likelihood.ts";
import type { Observations } from "./observations.ts";
import type { SharedLaws } from "./readers.ts";
import type { Request, Search, Terms } from "./surface.ts";

interface Job {
  level: Level;
  blocks: { observations: Observations; accounts: (Account | undefined)[] }[];
}

type BlockTerms = (Float64Array | string)[];

const TASK = defineTask<undefined, Job, BlockTerms[]>({
  name: "firstpassage-fit",
  url: import.meta.url,
  run(_, { level, blocks }: Job): BlockTerms[] {
    const shared: SharedLaws = new Map();
    return blocks.map(({ observations, accounts }) =>
      blockTerms(new Likelihood(observations, level, shared), accounts)
    );
  },
});

/** A worker takes about half a second of its core to load and warm up, which a shorter fit would lose. */
const WORKERS_AFTER_MS = 1500;
/** How long this thread works before it lets a cancellation in. */
const BREATH_MS = 50;
/** A worker has to solve the first point again, so fewer threads gain nothing by sharing out points. */
const THREADS_FOR_POINTS = 3;
const JOBS_PER_THREAD = 2;
/** A recording is cut to a block's spikes with this many of its longest waits to spare. */
const SPARE_WAITS = 4;

/** The account with only the part of a recorded drive that these waits can see. */
function trimmed(account: Account, { waits }: Observations): Account {
  const { problem, tau = 1, delay = 0, refractory = 0 } = account;
  const spare =
    SPARE_WAITS * waits.reduce((most, wait) => Math.max(most, wait.length + wait.width), 0) +
    Math.abs(delay) + Math.abs(refractory);
  const first = waits.reduce((least, { origin }) => Math.min(least, origin), Infinity);
  const last = waits.reduce((most, { origin }) => Math.max(most, origin), 0);
  return {
    ...account,
    problem: problemBetween(problem, (first - spare) / tau, (last + spare) / tau),
  };
}

/** The list in at most `count` runs of about equal length. */
function runsOf<T>(list: readonly T[], count: number): T[][] {
  const length = Math.max(1, Math.ceil(list.length / count));
  return Array.from(
    { length: Math.ceil(list.length / length) || 1 },
    (_, i) => list.slice(i * length, (i + 1) * length),
  );
}

/** Several fits may share one. The results do not depend on which thread does what. */
export class Runner {
  private pool?: WorkerPool<undefined, Job, BlockTerms[]>;
  private readonly began = performance.now();
  private breathed = this.began;
  private running = 0;
  private readonly cancel = (): void => this.pool?.close(this.signal!.reason);

  constructor(private readonly threads: number, private readonly signal?: AbortSignal) {
    signal?.addEventListener("abort", this.cancel);
  }

  async run<Result>(
    landscape: Landscape,
    search: Search<Result>,
    onStep?: () => void,
  ): Promise<Result> {
    this.running++;
    try {
      let state = search.next();
      while (!state.done) {
        const answers = await this.answer(landscape, state.value);
        onStep?.();
        state = search.next(answers);
      }
      return state.value;
    } finally {
      this.running--;
    }
  }

  close(): void {
    this.signal?.removeEventListener("abort", this.cancel);
    this.pool?.close();
  }

  private async answer(landscape: Landscape, requests: Request[]): Promise<Terms[][]> {
    const answers: Promise<Terms[]>[] = [];
    for (const request of requests) {
      this.signal?.throwIfAborted();
      const threads = Math.ceil(this.threads / requests.length / this.running);
      const isDivisible = requests.length > 1 || this.running > 1 ||
        landscape.blocks(request.level).length > 1 ||
        (request.points.length > 2 && this.threads >= THREADS_FOR_POINTS);
      const isLarge = this.threads > 1 && performance.now() - this.began > WORKERS_AFTER_MS;
      const sent = isLarge && isDivisible && mayStartWorkers() &&
        this.send(landscape, request, threads);
      // A failure is met below, but may come while this thread is still at another request.
      if (sent) sent.catch(() => {});
      answers.push(sent || Promise.resolve(await this.work(landscape.answer(request))));
    }
    return await Promise.all(answers);
  }

  private async work(steps: Generator<void, Terms[]>): Promise<Terms[]> {
    for (let step = steps.next();; step = steps.next()) {
      if (step.done) return step.value;
      if (performance.now() - this.breathed < BREATH_MS) continue;
      await new Promise((resolve) => setTimeout(resolve));
      this.signal?.throwIfAborted();
      this.breathed = performance.now();
    }
  }

  /** Undefined if a drive is a function, which cannot go to another thread. */
  private send(
    landscape: Landscape,
    request: Request,
    threads: number,
  ): Promise<Terms[]> | undefined {
    const { level, points } = request;
    const accounts = landscape.accountsFor(request);
    if (accounts.flat().some((account) => typeof account?.problem.drive === "function")) return;
    const pool = this.pool ??= new WorkerPool(TASK, undefined, this.threads);
    const blocks = landscape.blocks(level);
    // Every share of the points solves the first again for its meshes, so blocks are divided first.
    const shares = runsOf([...points.keys()].slice(1), Math.ceil(threads / blocks.length));
    const parts = runsOf([...blocks.keys()], JOBS_PER_THREAD * threads).map(async (run) => {
      const answers = await Promise.all(shares.map((share) =>
        pool.run({
          level,
          blocks: run.map((b) => {
            const { observations } = blocks[b];
            const chosen = [0, ...share].map((n) => accounts[b][n]);
            return {
              observations,
              accounts: chosen.map((one) => one && trimmed(one, observations)),
            };
          }),
        })
      ));
      return run.map((_, n) => [answers[0][n][0], ...answers.flatMap((each) => each[n].slice(1))]);
    });
    return Promise.all(parts).then((runs) => landscape.join(request, runs.flat()));
  }
}
