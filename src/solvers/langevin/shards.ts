/** Splits a Langevin run over processes or machines, and joins the parts again. */
import { InputError, UnsupportedError } from "../../model/errors.ts";
import { parseProblem, type Problem } from "../../model/problem.ts";
import { requireRecord, show } from "../../model/validate.ts";
import { parseThreads } from "../../parallel/pool.ts";
import { requireServed, toSolution } from "../define_solver.ts";
import { prepareJob } from "../job.ts";
import type { Solution, SolveOptions } from "../solver.ts";
import { type Counts, estimate } from "./estimate.ts";
import { Histogram } from "./histogram.ts";
import { langevin } from "./langevin.ts";
import { parseSettings, type Plan, planRun } from "./plan.ts";
import { runPlan } from "./run.ts";
import {
  parseShard,
  parseStoredShard,
  restoreCounts,
  restoreTimes,
  SHARD_FORMAT,
  SHARD_VERSION,
  storeCounts,
  type StoredShard,
} from "./stored_shard.ts";

/** As JSON, this many times take 400 MB, and a string cannot be much longer. */
const MOST_KEPT_PATHS_A_SHARD = 2e7;
const STORED_OPTIONS = ["tMax", "step", "tol", "paths", "dt", "scheme", "seed", "keepTimes"];
const MOST_SHARDS_NAMED = 5;

/**
 * Runs part `shard` of `shards`, counted from 1, of what `langevin.solve` would do.
 *
 * @throws {InputError} for bad input, a function drive, or `tol` without `paths`.
 */
export async function sampleShard(
  problem: Problem,
  options: SolveOptions,
  shard: number,
  shards: number,
): Promise<StoredShard> {
  const part = parseShard("", shard, shards);
  const job = prepareJob(problem, options);
  requireServed(langevin, job);
  const settings = parseSettings(options);
  const { tMax, step, tol, paths } = options;
  if (typeof job.problem.drive === "function") {
    throw new UnsupportedError("the drive is a function, which a shard cannot store; give a table");
  }
  if (tol !== undefined && paths === undefined) {
    throw new InputError(`tol is ${tol}, but one shard cannot choose the paths of all; give paths`);
  }
  if (settings.keepTimes && settings.paths / shards > MOST_KEPT_PATHS_A_SHARD) {
    throw new InputError(
      `paths is ${show(paths)}; a shard keeps the times of at most ` +
        `${show(MOST_KEPT_PATHS_A_SHARD)} paths, so give more shards or set keepTimes to false`,
    );
  }
  options.signal?.throwIfAborted();
  const plan = planRun(job, settings, shards);
  const { main, control, times } = await runPlan(job, plan, parseThreads(options), part);
  return {
    format: SHARD_FORMAT,
    version: SHARD_VERSION,
    // Through JSON, which drops what is undefined, so that a shard equals its stored copy.
    ...JSON.parse(JSON.stringify({
      problem: job.problem,
      options: { tMax, step, tol, ...settings },
    })),
    shard,
    shards,
    counts: storeCounts(main),
    ...(control && { controlCounts: storeCounts(control) }),
    ...(times && { times: Array.from(times[0]) }),
    ...(times?.[1] && { lowerTimes: Array.from(times[1]) }),
  };
}

/** What all shards of one run have in common, in a form that ignores the order of keys. */
function requestOf({ problem, options, shards }: StoredShard): Record<string, string> {
  const stored = requireRecord(`the options of a tally`, options, STORED_OPTIONS);
  return {
    "number of shards": show(shards),
    problem: JSON.stringify(parseProblem(problem)),
    ...Object.fromEntries(STORED_OPTIONS.map((key) => [key, show(stored[key])])),
  };
}

/** The parts in order, if they are all the shards of one run, once each. */
function completeSet(parts: StoredShard[]): StoredShard[] {
  const [first] = parts;
  const request = requestOf(first);
  const ordered: (StoredShard | undefined)[] = new Array(first.shards).fill(undefined);
  for (const part of parts) {
    const other = requestOf(part);
    const differing = Object.keys(request).find((key) => request[key] !== other[key]);
    if (differing) {
      throw new InputError(
        `shards ${first.shard}/${first.shards} and ${part.shard}/${part.shards} differ in ` +
          `their ${differing}; give the shards of one run`,
      );
    }
    if (ordered[part.shard - 1]) {
      throw new InputError(`shard ${part.shard}/${part.shards} is repeated; give each one once`);
    }
    ordered[part.shard - 1] = part;
  }
  const missing = ordered.flatMap((part, i) => part ? [] : i + 1);
  if (missing.length === 0) return ordered as StoredShard[];
  const more = missing.length > MOST_SHARDS_NAMED ? ", …" : "";
  throw new InputError(
    `${missing.length} of ${first.shards} shards ${missing.length === 1 ? "is" : "are"} missing ` +
      `(${missing.slice(0, MOST_SHARDS_NAMED).join(", ")}${more}); give them all`,
  );
}

function joinTimes(lists: number[][]): Float64Array {
  const times = new Float64Array(lists.reduce((sum, list) => sum + list.length, 0));
  let filled = 0;
  for (const list of lists) {
    times.set(list, filled);
    filled += list.length;
  }
  return times;
}

function sumCounts(plan: Plan, parts: StoredShard[]): Counts {
  const main = new Histogram(plan.main.bins);
  const control = plan.control && new Histogram(plan.control.bins);
  const lists = main.byBound().map((): number[][] => []);
  for (const part of parts) {
    const shard = { index: part.shard, count: part.shards };
    const histogram = restoreCounts(part.counts, plan.main, shard);
    main.add(histogram);
    if (plan.control) control?.add(restoreCounts(part.controlCounts, plan.control, shard));
    if (!plan.main.keepTimes) continue;
    histogram.byBound().forEach((counts, bound) => {
      lists[bound].push(restoreTimes(bound === 0 ? part.times : part.lowerTimes, counts, shard));
    });
  }
  return { main, control, times: plan.main.keepTimes ? lists.map(joinTimes) : undefined };
}

/**
 * Joins all the parts of {@link sampleShard}, in any order, into the solution of the single run:
 * the same to the bit, except that `seconds` is the time that the merge took.
 *
 * @throws {InputError} if a shard is missing, repeated, damaged or from another run.
 */
export function mergeShards(parts: readonly unknown[]): Solution {
  const began = performance.now();
  if (!Array.isArray(parts) || parts.length === 0) {
    throw new InputError("there are no tallies to merge; give a list with one for each shard");
  }
  const ordered = completeSet(
    Array.from(parts, (part, i) => parseStoredShard(`tally ${i + 1}`, part)),
  );
  const { problem, options, shards } = ordered[0];
  const job = prepareJob(problem, options);
  const plan = planRun(job, parseSettings(options), shards);
  const { outcome } = estimate(job, plan, sumCounts(plan, ordered));
  return toSolution(langevin, job, outcome, (performance.now() - began) / 1000);
}
