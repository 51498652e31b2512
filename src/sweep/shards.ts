/** Splits a sweep into shards, and joins them again. */
import { InputError } from "../model/errors.ts";
import type { Shard } from "../model/shard.ts";
import { requireChoice } from "../model/validate.ts";
import { describePoint, pointCount } from "./axes.ts";
import { valueColumns } from "./columns.ts";
import type { PointResult } from "./measure.ts";
import type { Sweep } from "./sweep.ts";

/** Points are dealt out in turn, so that a costly corner of the grid is spread over all shards. */
function shardPoints(sweep: Sweep, { index, count }: Shard): number[] {
  const points: number[] = [];
  for (let point = index - 1; point < pointCount(sweep); point += count) points.push(point);
  return points;
}

/** Some results of one shard. `name` is how messages refer to it. */
export interface SweepPart {
  name: string;
  sweep: Sweep;
  shard: Shard;
  results: PointResult[];
}

function isWellFormed(
  sweep: Sweep,
  { status, columns, notes, errorEstimate }: PointResult,
): boolean {
  const isNumber = (x: unknown): boolean => x === null || typeof x === "number";
  return Array.isArray(columns) && Array.isArray(notes) && isNumber(errorEstimate) &&
    columns.length === (status === "refused" ? 0 : valueColumns(sweep).length) &&
    columns.every((x) => Array.isArray(x) && x.length === columns[0].length && x.every(isNumber));
}

/** The points of its shard that a part still lacks. Throws if it holds anything else. */
export function missingPoints({ name, sweep, shard, results }: SweepPart): number[] {
  const missing = new Set(shardPoints(sweep, shard));
  for (const result of results) {
    requireChoice(`a status in ${name}`, result?.status, ["ok", "unconverged", "refused"]);
    if (missing.delete(result.index) && isWellFormed(sweep, result)) continue;
    throw new InputError(
      `${name} is damaged: point ${result.index} is repeated, malformed or of another shard; ` +
        "delete the file and run that shard again",
    );
  }
  return [...missing];
}

const label = ({ index, count }: Shard): string => `${index}/${count}`;

/** The results of all points in order, if the parts are the whole shards of one sweep, once each. */
export function joinParts(parts: readonly SweepPart[]): PointResult[] {
  const [first] = parts;
  const seen = new Map<number, string>();
  for (const part of parts) {
    const { name, shard, sweep } = part;
    if (
      shard.count !== first.shard.count || JSON.stringify(sweep) !== JSON.stringify(first.sweep)
    ) {
      throw new InputError(
        `${first.name} (${label(first.shard)}) and ${name} (${label(shard)}) do not match: they ` +
          "differ in the sweep or in the number of shards; give the shards of one run",
      );
    }
    if (seen.has(shard.index)) {
      throw new InputError(
        `shard ${label(shard)} is repeated, in ${seen.get(shard.index)} and ${name}; give it once`,
      );
    }
    seen.set(shard.index, name);
    const [lacking] = missingPoints(part);
    if (lacking !== undefined) {
      throw new InputError(
        `${name} is missing the point ${describePoint(sweep, lacking)}; run that shard to its end`,
      );
    }
  }
  for (let index = 1; index <= first.shard.count; index++) {
    if (seen.has(index)) continue;
    const others = first.shard.count - seen.size - 1;
    throw new InputError(
      `shard ${label({ ...first.shard, index })} is missing` +
        `${others > 0 ? `, and ${others} more` : ""}; give them all`,
    );
  }
  return parts.flatMap(({ results }) => results).sort((a, b) => a.index - b.index);
}
