import { assert } from "../../deps/assert.ts";
import { granted } from "../../testing/permissions.ts";
import { prepareJob } from "../define_solver.ts";
import { Chunks } from "./chunks.ts";
import { langevin } from "./langevin.ts";
import { parseSettings, planRun } from "./plan.ts";

const PROBLEM = { noise: 0.1, drive: { tones: [{ amplitude: 0.3, omega: 1 }] } };
const ENDLESS = { tMax: 1e6, paths: 1e5, keepTimes: false };
/** Runs grow until a worker has joined in, however slowly it starts; this many mean it never will. */
const MOST_PATHS = 2e7;

/** Runs `action`, and tells how many workers it started, heard from and stopped. */
async function watchWorkers(action: () => Promise<unknown>) {
  const seen = { started: 0, replied: 0, stopped: 0 };
  const original = Worker;
  globalThis.Worker = class extends original {
    constructor(url: string | URL, options?: WorkerOptions) {
      super(url, options);
      seen.started++;
      this.addEventListener("message", () => seen.replied++);
    }
    override terminate() {
      seen.stopped++;
      super.terminate();
    }
  };
  try {
    await action();
  } finally {
    globalThis.Worker = original;
  }
  return seen;
}

Deno.test("a timer can cancel a run in the middle of a block, and no worker is left", async () => {
  const controller = new AbortController();
  const onProgress = () => void setTimeout(() => controller.abort(new Error("enough")), 0);
  const options = { ...ENDLESS, threads: 2, signal: controller.signal, onProgress };
  const { started, stopped } = await watchWorkers(() =>
    assert.rejects(langevin.solve({ noise: 0.01 }, options), /enough/)
  );
  assert.equal(started, granted("read") ? 1 : 0);
  assert.equal(stopped, started);
});

Deno.test("runs that take turns on one thread do not disturb each other", async () => {
  const fractions: number[] = [];
  const options = { tMax: 40, paths: 30_000, scheme: "paper", dt: 0.01, threads: 1 } as const;
  const alone = await langevin.solve(PROBLEM, options);
  const [together] = await Promise.all([
    langevin.solve(PROBLEM, { ...options, onProgress: (done) => fractions.push(done) }),
    langevin.solve(PROBLEM, { ...options, seed: 2 }),
  ]);
  assert.deepEqual(together.sample, alone.sample);
  assert.deepEqual(fractions, fractions.toSorted((a, b) => a - b));
  assert.equal(fractions.at(-1), 1);
});

Deno.test("steps beyond the kept ones are made anew, and the same", () => {
  const options = { tMax: 30 };
  const { main } = planRun(prepareJob(PROBLEM, options), parseSettings(options));
  const [all, few] = [new Chunks(main), new Chunks(main, 2)];
  const [first, second] = [[...few], [...few]];
  assert.deepEqual(first, [...all]);
  assert.deepEqual(second, first);
  assert(first[1] === second[1] && first[2] !== second[2]);
});

Deno.test("a small run starts no worker", async () => {
  const run = () => langevin.solve(PROBLEM, { tMax: 1, paths: 2000, threads: 8 });
  assert.equal((await watchWorkers(run)).started, 0);
});

Deno.test("threads do not change the result", { ignore: !granted("read") }, async () => {
  for (let paths = 200_000, helped = false; !helped; paths *= 2) {
    assert(paths < MOST_PATHS);
    const single = await langevin.solve(PROBLEM, { tMax: 40, paths, threads: 1 });
    const { started, replied, stopped } = await watchWorkers(async () => {
      const shared = await langevin.solve(PROBLEM, { tMax: 40, paths, threads: 3 });
      assert.deepEqual({ ...shared, seconds: 0 }, { ...single, seconds: 0 });
    });
    assert.equal(stopped, started);
    helped = replied > 0;
  }
});
