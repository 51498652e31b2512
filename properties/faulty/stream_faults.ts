/** Mistakes in a sampler's use of random numbers. Each single path still has the right law. */
import { randomStream } from "../../src/numerics/random.ts";
import type { Fault, FaultyRequest } from "./fault.ts";
import { sampled } from "./sampler_faults.ts";

const WORKERS = 4;
/** Fine enough to do the law no harm, and so coarse that most times are tied. */
const GRID = 1 / 256;

type Times = Promise<{ times: number[]; paths: number }>;

/** Joins blocks of paths, each from its own seed. */
async function fromBlocks(request: FaultyRequest, blocks: [seed: number, share: number][]): Times {
  const joined = { times: [] as number[], paths: 0 };
  for (const [seed, share] of blocks) {
    const block = await sampled({ ...request, seed, paths: Math.ceil(share * request.paths) });
    joined.times = joined.times.concat([...block.times]);
    joined.paths += block.paths;
  }
  return joined;
}

function onWorkers(request: FaultyRequest, seedOf: (worker: number) => number): Times {
  return fromBlocks(request, Array.from({ length: WORKERS }, (_, k) => [seedOf(k), 1 / WORKERS]));
}

/** A seed that has nothing to do with any other. */
function hashed(...labels: number[]): number {
  return randomStream(...labels).word() >>> 1;
}

/** This share of the paths is there twice. */
function repeating(share: number): (request: FaultyRequest) => Times {
  return (request) => {
    const [once, twice] = [hashed(request.seed, 1), hashed(request.seed, 2)];
    return fromBlocks(request, [[once, 1 - 2 * share], [twice, share], [twice, share]]);
  };
}

/** The sampler with its times rounded to the middles of a grid's steps. */
function onGrid(solve: (request: FaultyRequest) => Times): Fault["solve"] {
  return async (request) => {
    const { times, paths } = await solve(request);
    return { times: times.map((t) => GRID * (Math.floor(t / GRID) + 0.5)), paths };
  };
}

/** Every so-manieth passage of a larger sample, in the order of time. */
async function stratified(request: FaultyRequest): Times {
  const stride = 8;
  const { times } = await sampled({ ...request, paths: stride * request.paths });
  const kept = times.toSorted().filter((_, i) => i % stride === request.seed % stride);
  return { times: [...kept], paths: request.paths };
}

/** Groups of paths that are nearly one path, so that no two times are equal. */
async function clustered(request: FaultyRequest): Times {
  const { times, paths } = await onWorkers(request, () => request.seed);
  const random = randomStream(request.seed);
  return { times: times.map((t) => t * (1 - 1e-6 * random.uniform())), paths };
}

export const STREAM_FAULTS: Fault[] = [
  {
    name: "shared-stream",
    mistake: "four workers that all start from the request's seed",
    exposedBy: "distinct-paths",
    solve: (request) => onWorkers(request, () => request.seed),
  },
  {
    name: "repeated-paths",
    mistake: "1% of the paths counted twice",
    exposedBy: "distinct-paths",
    solve: repeating(0.01),
  },
  {
    name: "repeated-on-grid",
    mistake: "20% of the paths counted twice, with times on a grid of 1/256",
    exposedBy: "distinct-paths",
    solve: onGrid(repeating(0.2)),
  },
  {
    name: "fixed-seed",
    mistake: "a generator that always starts from one seed",
    exposedBy: "distinct-seeds",
    solve: (request) => sampled(request, { seed: 1 }),
  },
  {
    name: "short-seed",
    mistake: "the seed cut to 16 bits",
    exposedBy: "distinct-seeds",
    solve: (request) => sampled(request, { seed: request.seed % 2 ** 16 }),
  },
  {
    name: "seed-plus-worker",
    mistake: "worker k seeded with seed + k, and times on a grid of 1/256",
    exposedBy: "distinct-seeds",
    solve: onGrid((request) => onWorkers(request, (worker) => request.seed + worker)),
  },
  {
    name: "shared-noise",
    mistake: "groups of four paths that share nearly all of their noise",
    exposedBy: "seed-scatter",
    solve: clustered,
  },
  {
    name: "stratified",
    mistake: "every eighth of the sorted times of a larger run",
    exposedBy: "seed-scatter",
    solve: stratified,
  },
];
