/** Fits of several groups of rows, and the shards that they may be split into. */
import { InputError } from "../model/errors.ts";
import type { Shard } from "../model/shard.ts";
import type { FitResult } from "./result.ts";

/** What all groups have in common. */
export interface FitRun {
  /** The columns that tell the groups apart. */
  by: string[];
  names: string[];
  units: Record<string, string>;
  notes: string[];
}

/** A group's cell in each of those columns, with its fit or the reason why it has none. */
export type GroupFit = { labels: string[] } & ({ result: FitResult } | { error: string });

/** The groups of one shard. `digest` stands for the data, the model and the options. */
export interface FitPart {
  name: string;
  fit: FitRun & { groups: number; digest: string };
  shard: Shard;
  results: GroupFit[];
}

/** Groups are dealt out in turn, since neighbours in a file tend to be alike in size. */
export function shareOf<T>(groups: readonly T[], { index, count }: Shard): T[] {
  return groups.filter((_, i) => i % count === index - 1);
}

/** The groups of a whole run, in order. */
export function joinFitParts(parts: readonly FitPart[]): GroupFit[] {
  const [first] = parts;
  const { count } = first.shard;
  const found = new Map<number, FitPart>();
  for (const part of parts) {
    const { name, fit, shard, results } = part;
    if (fit.digest !== first.fit.digest || shard.count !== count) {
      throw new InputError(
        `${name} is of another fit than ${first.name}; give the shards of one run`,
      );
    }
    if (found.has(shard.index)) {
      throw new InputError(`shard ${shard.index}/${count} is given twice; give it once`);
    }
    if (results.length !== Math.ceil((fit.groups - shard.index + 1) / count)) {
      throw new InputError(`${name} is unfinished; run shard ${shard.index}/${count} again`);
    }
    found.set(shard.index, part);
  }
  for (let index = 1; index <= count; index++) {
    if (!found.has(index)) throw new InputError(`shard ${index}/${count} is missing; give it too`);
  }
  return Array.from(
    { length: first.fit.groups },
    (_, i) => found.get(i % count + 1)!.results[Math.floor(i / count)],
  );
}
