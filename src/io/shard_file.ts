/**
 * Shards and journals: a header, then one result to a line, all JSON. A line counts only once its
 * newline is written, so a file that was cut off is known to be.
 */
import type { FitPart, GroupFit } from "../fit/groups.ts";
import type { PointResult } from "../sweep/measure.ts";
import type { SweepPart } from "../sweep/shards.ts";
import { parseSweep, type Sweep } from "../sweep/sweep.ts";
import { InputError } from "../model/errors.ts";
import type { TimeUnit } from "../model/quantity.ts";
import { MAX_SHARDS, type Shard } from "../model/shard.ts";
import { requireNumber, show } from "../model/validate.ts";
import { fileError } from "./file_error.ts";
import { fileName, isStdin } from "./text_file.ts";

const FORMAT = "firstpassage-shard";
const FORMAT_VERSION = 1;

/** One share of a Langevin run's paths. `tau` and `unit` give the clock on which times are printed. */
export interface PathsPart {
  tally: unknown;
  tau: number;
  unit?: TimeUnit;
}

export function jsonLine(value: object): string {
  return `${JSON.stringify(value)}\n`;
}

/** JSON has neither NaN nor Infinity, so they are written as in `{ "number": "NaN" }`. */
export function fitLine(group: GroupFit): string {
  const exact = (_key: string, value: unknown): unknown =>
    typeof value === "number" && !Number.isFinite(value) ? { number: String(value) } : value;
  return `${JSON.stringify(group, exact)}\n`;
}

export function shardHeader(
  content: { sweep: Sweep; shard: Shard } | Pick<FitPart, "fit" | "shard"> | PathsPart,
): string {
  return jsonLine({ format: FORMAT, formatVersion: FORMAT_VERSION, ...content });
}

const NEWLINE = 10;

/** The whole lines of a file, and the number of bytes that they take. */
export function wholeLines(bytes: Uint8Array): { lines: string[]; length: number } {
  const decoder = new TextDecoder();
  const lines: string[] = [];
  let length = 0;
  for (let end; (end = bytes.indexOf(NEWLINE, length)) >= 0; length = end + 1) {
    lines.push(decoder.decode(bytes.subarray(length, end)));
  }
  return { lines, length };
}

function parseOrUndefined(line: string | undefined): Record<string, unknown> | undefined {
  try {
    return JSON.parse(line ?? "") ?? undefined;
  } catch {
    return undefined;
  }
}

function fitPart(name: string, header: unknown, shard: Shard, lines: string[]): FitPart {
  const revive = (_key: string, value: unknown): unknown =>
    typeof Object(value).number === "string" ? Number(Object(value).number) : value;
  const fit: FitPart["fit"] = Object(header);
  const results: GroupFit[] = lines.map((line) => JSON.parse(line, revive));
  const isWhole =
    [fit.by, fit.names, fit.notes, ...results.map(({ labels }) => labels)].every(Array.isArray) &&
    Number.isInteger(fit.groups) &&
    results.every((group) => "error" in group || group.result?.goodness);
  if (isWhole) return { name, fit, shard, results };
  throw new InputError(`${name} is damaged; delete it and run that shard again`);
}

/** Reads the lines of a shard or journal that messages call `name`. */
export function parseShardLines(
  name: string,
  [first, ...lines]: string[],
): SweepPart | PathsPart | FitPart {
  const header = parseOrUndefined(first);
  if (header?.format !== FORMAT) {
    throw new InputError(`${name} is not a whole shard file; give files written with --shard`);
  }
  if (header.formatVersion !== FORMAT_VERSION) {
    throw new InputError(
      `${name} has format version ${show(header.formatVersion)}; use a newer firstpassage`,
    );
  }
  if ("tally" in header) {
    const tau = requireNumber(`tau in ${name}`, header.tau, { above: 0 });
    return { tally: header.tally, tau, unit: header.unit as TimeUnit | undefined };
  }
  const { index, count } = Object(header.shard);
  requireNumber(`the number of shards in ${name}`, count, {
    min: 1,
    max: MAX_SHARDS,
    integer: true,
  });
  requireNumber(`the shard in ${name}`, index, { min: 1, max: count, integer: true });
  const results = lines.map((line, i) => {
    const result = parseOrUndefined(line);
    if (result) return result as unknown as PointResult;
    throw new InputError(`${name} is damaged at line ${i + 2}; delete it and run that shard again`);
  });
  if ("fit" in header) return fitPart(name, header.fit, { index, count }, lines);
  return { name, sweep: parseSweep(header.sweep), shard: { index, count }, results };
}

const GZIP_MARK = [0x1f, 0x8b];
/** More than the largest shard takes, whether of rows or of passage times. */
const MAX_SHARD_BYTES = 2 ** 30;

async function unpacked(name: string, bytes: Uint8Array): Promise<Uint8Array> {
  if (!GZIP_MARK.every((byte, i) => bytes[i] === byte)) return bytes;
  const { gunzipSync } = await import("node:zlib");
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_SHARD_BYTES });
  } catch {
    throw new InputError(`${name} is not a whole shard file; run that shard again`);
  }
}

/** Reads a shard, gzipped or not, from a file or from stdin for "-". */
export async function readShardFile(path: string): Promise<SweepPart | PathsPart | FitPart> {
  const reading = isStdin(path) ? new Response(Deno.stdin.readable).bytes() : Deno.readFile(path);
  const bytes = await reading.catch((error) => {
    throw fileError("read", path, error);
  });
  const name = fileName(path);
  return parseShardLines(name, wholeLines(await unpacked(name, bytes)).lines);
}
