/** Takes a file's contents through every stage of the reader, without a command line. */
import type { Interpretation } from "../io/data/doubts.ts";
import { interpret } from "../io/data/interpret.ts";
import { readTable } from "../io/data/read_table.ts";
import { Reading } from "../io/data/reading.ts";
import type { Run } from "../io/data/rows.ts";
import type { Hints } from "../io/data/table.ts";

export type Flags = Hints & Run;
type Contents = string | Uint8Array;

export async function readFile(
  contents: Contents | Contents[],
  flags: Flags = {},
): Promise<Interpretation & { reading: Reading }> {
  const sources = [contents].flat().map((file, i) => ({
    name: `f${i || ""}`,
    bytes: typeof file === "string" ? new TextEncoder().encode(file) : file,
  }));
  const isCounted = (flags.paths ?? flags.bins) !== undefined;
  const reading = new Reading(await readTable(sources, flags), { ...flags, isCounted });
  return { ...interpret(reading, { reset: 0, ...flags }), reading };
}

/** The data with plain lists, and without their rounding or what the flags said. */
export async function readPlain(
  contents: Contents | Contents[],
  flags: Flags = {},
): Promise<Record<string, unknown>> {
  const { data, reading: { timeUnit } } = await readFile(contents, flags);
  const hidden = [
    "rounding",
    "resolution",
    "reset",
    ...Object.keys(flags).filter((x) => x !== "kind"),
  ];
  return Object.fromEntries(
    Object.entries({ ...data, timeUnit })
      .filter(([key, value]) => value !== undefined && !hidden.includes(key))
      .map(([key, value]) => [key, value instanceof Float64Array ? [...value] : value]),
  );
}
