import { MAX_SHARDS, type Shard } from "../model/shard.ts";
import { InputError } from "../model/errors.ts";
import { requireNumber, show } from "../model/validate.ts";
import type { Arguments, Flags } from "./command.ts";

export const SHARD_FLAG: Flags = {
  shard: { value: "I/N", help: "do only part I of N, counted from 1, and write it for fpt merge" },
};

/** Reads {@link SHARD_FLAG}. `finishing` are the flags that belong to the merge instead. */
export function readShard(args: Arguments, finishing: readonly string[]): Shard | undefined {
  const text = args.text("shard");
  if (text === undefined) return;
  const parts = /^(\d+)\/(\d+)$/.exec(text);
  if (!parts) throw new InputError(`--shard is ${show(text)}; give I/N, as in 2/8`);
  const early = finishing.find((name) => args.has(name));
  if (early) throw new InputError(`--${early} is not for a shard; give it to fpt merge`);
  const count = requireNumber("the number of shards", Number(parts[2]), {
    min: 1,
    max: MAX_SHARDS,
  });
  return { index: requireNumber("the shard", Number(parts[1]), { min: 1, max: count }), count };
}
