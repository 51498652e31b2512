/** One share of the groups of a fit, as a file for `merge`. */
import { createHash } from "node:crypto";
import type { FitPart, GroupFit } from "../../fit/groups.ts";
import { fitLine, shardHeader } from "../../io/shard_file.ts";
import { isStdin, readSources } from "../../io/text_file.ts";
import type { Shard } from "../../model/shard.ts";
import type { Arguments } from "../command.ts";
import type { Subject } from "./subject.ts";

/** Flags in which the shards of one run may differ. Files are told by their contents. */
const OWN_FLAGS = ["shard", "out", "threads"];
const FILE_FLAGS = ["model", "problem", "drive"];

export async function fitShardLines(
  args: Arguments,
  { set }: Subject,
  run: Omit<FitPart["fit"], "digest">,
  shard: Shard,
  results: GroupFit[],
): Promise<string[]> {
  const hash = createHash("sha256");
  for (const flag of args.names.filter((flag) => !OWN_FLAGS.includes(flag)).sort()) {
    const text = args.text(flag)!;
    const isFile = FILE_FLAGS.includes(flag) && !isStdin(text);
    hash.update(`${flag}\n`).update(isFile ? (await readSources([text]))[0].bytes : `${text}\n`);
  }
  for (const { values } of set.table.columns) hash.update(new Uint8Array(values.slice().buffer));
  const fit = { ...run, digest: hash.digest("hex") };
  return [shardHeader({ fit, shard }), ...results.map(fitLine)];
}
