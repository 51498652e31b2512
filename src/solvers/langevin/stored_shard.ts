/** The stored form of one shard of a Langevin run, and its checks. */
import { InputError } from "../../model/errors.ts";
import { MAX_SHARDS, type Shard } from "../../model/shard.ts";
import type { Problem } from "../../model/problem.ts";
import { requireNumber, requireRecord, show } from "../../model/validate.ts";
import type { SolveOptions } from "../solver.ts";
import { pathsIn } from "./block_sampler.ts";
import { countsLength, Histogram } from "./histogram.ts";
import type { Batch } from "./plan.ts";
import { blocksOf } from "./run.ts";

export const SHARD_FORMAT = "firstpassage-langevin-tally";
/** Must rise whenever a seed's paths or the layout of the counts change. */
export const SHARD_VERSION = 1;

/** One shard's part of a Langevin run. It is plain JSON, and means nothing until it is merged. */
export interface StoredShard {
  /** Names the kind of record. */
  format: string;
  /** The version of the format and of the sampler. */
  version: number;
  /** The problem, with its defaults filled in. */
  problem: Problem;
  /** The options that decide the result. */
  options: SolveOptions;
  /** The number of this shard, from 1. */
  shard: number;
  /** The number of shards. */
  shards: number;
  /** The passages in each cell of the histogram of each bound, followed by the number of paths in none. */
  counts: number[];
  /** The same for the run that measures the time-step bias, if there is one. */
  controlCounts?: number[];
  /** The passage times at the threshold, if they are kept. */
  times?: number[];
  /** The same at the lower bound, if there is one. */
  lowerTimes?: number[];
}

const SHARD_KEYS: readonly (keyof StoredShard)[] = [
  "format",
  "version",
  "problem",
  "options",
  "shard",
  "shards",
  "counts",
  "controlCounts",
  "times",
  "lowerTimes",
];

export function parseShard(prefix: string, index: unknown, count: unknown): Shard {
  const shards = requireNumber(`${prefix}shards`, count, {
    min: 1,
    max: MAX_SHARDS,
    integer: true,
  });
  const shard = requireNumber(`${prefix}shard`, index, { min: 1, max: shards, integer: true });
  return { index: shard, count: shards };
}

/** Checks what can be checked of a shard without its plan. */
export function parseStoredShard(name: string, input: unknown): StoredShard {
  const { format, version } = (input ?? {}) as Partial<StoredShard>;
  if (format !== SHARD_FORMAT) {
    throw new InputError(`${name} is not a Langevin tally; give the output of a Langevin shard`);
  }
  if (version !== SHARD_VERSION) {
    throw new InputError(
      `${name} has version ${show(version)}, not ${SHARD_VERSION}; ` +
        "run and merge all shards with one release",
    );
  }
  const { shard, shards } = requireRecord(name, input, SHARD_KEYS);
  parseShard(`${name}: `, shard, shards);
  return input as StoredShard;
}

function damaged({ index, count }: Shard, symptom: string): InputError {
  return new InputError(`shard ${index}/${count} is damaged: ${symptom}; run it again`);
}

export function storeCounts({ counts, paths }: Histogram): number[] {
  return [...counts, counts.reduce((rest, count) => rest - count, paths)];
}

/** The histogram of a shard of `batch`, if the stored counts can be one. */
export function restoreCounts(stored: unknown, batch: Batch, shard: Shard): Histogram {
  const cells = countsLength(batch.bins);
  if (!Array.isArray(stored) || stored.length !== cells + 1) {
    throw damaged(shard, `it lacks a list of ${cells + 1} counts`);
  }
  const bad = stored.findIndex((count) => !Number.isSafeInteger(count) || count < 0);
  if (bad >= 0) throw damaged(shard, `count ${bad} is ${show(stored[bad])}`);
  const paths = pathsIn(batch, blocksOf(batch, shard));
  const total = stored.reduce((sum, count) => sum + count, 0);
  if (total !== paths) throw damaged(shard, `it counts ${total} paths in place of ${paths}`);
  return new Histogram(batch.bins, Float64Array.from(stored.slice(0, cells)), paths);
}

/** The stored times at a bound, if they are exactly those that `histogram` counted up to the last grid time. */
export function restoreTimes(stored: unknown, histogram: Histogram, shard: Shard): number[] {
  if (!Array.isArray(stored)) throw damaged(shard, "it lacks its passage times");
  const { bins, counts } = histogram;
  const recounted = new Histogram(bins);
  for (const time of stored) {
    if (typeof time !== "number" || !(time >= 0 && time <= bins.tMax)) {
      throw damaged(shard, `it has the passage time ${show(time)}`);
    }
    recounted.record(time);
  }
  // The last half bin lies beyond the last grid time.
  if (counts.subarray(0, -bins.shells).some((count, i) => count !== recounted.counts[i])) {
    throw damaged(shard, "its passage times do not match its counts");
  }
  return stored;
}
