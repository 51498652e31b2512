import type { PointResult } from "../sweep/measure.ts";
import { missingPoints, type SweepPart } from "../sweep/shards.ts";
import type { Sweep } from "../sweep/sweep.ts";
import { InputError } from "../model/errors.ts";
import type { Shard } from "../model/shard.ts";
import { fileError } from "./file_error.ts";
import { writeAtOnce } from "./output.ts";
import { jsonLine, parseShardLines, shardHeader, wholeLines } from "./shard_file.ts";

export function journalPath(out: string): string {
  return `${out}.partial`;
}

/** The file beside a sweep's output that holds its finished points until the output is whole. */
export class Journal implements Disposable {
  private constructor(
    private readonly path: string,
    private readonly file: Deno.FsFile,
    /** What earlier runs finished. */
    readonly earlier: PointResult[] = [],
  ) {}

  /**
   * Opens the journal for `out`, which no other run may be using. One that is of another sweep, or
   * damaged, is refused, or with `discardsStale` begun afresh.
   */
  static async open(
    out: string,
    sweep: Sweep,
    shard: Shard,
    discardsStale: boolean,
  ): Promise<Journal> {
    const path = journalPath(out);
    const file = await Deno.open(path, { read: true, write: true, create: true }).catch((error) => {
      throw fileError("write", path, error);
    });
    try {
      // Some cluster file systems have no locks, and a sweep should still run on them.
      if (!await file.tryLock(true).catch(() => true)) {
        throw new InputError(`another run is writing ${JSON.stringify(out)}; give another --out`);
      }
      return await Journal.resume(path, file, sweep, shard).catch(async (error) => {
        if (!discardsStale || !(error instanceof InputError)) throw error;
        await file.truncate(0);
        return await Journal.resume(path, file, sweep, shard);
      });
    } catch (error) {
      file.close();
      throw fileError("write", path, error);
    }
  }

  private static async resume(
    path: string,
    file: Deno.FsFile,
    sweep: Sweep,
    shard: Shard,
  ): Promise<Journal> {
    const header = shardHeader({ sweep, shard });
    const name = JSON.stringify(path);
    const bytes = new Uint8Array((await file.stat()).size);
    for (let done = 0; done < bytes.length;) {
      done += await file.read(bytes.subarray(done)) ?? Infinity;
    }
    const { lines, length } = wholeLines(bytes);
    const isOurs = lines.length > 0
      ? `${lines[0]}\n` === header
      : header.startsWith(new TextDecoder().decode(bytes));
    if (!isOurs) {
      throw new InputError(
        `${name} holds the unfinished work of another sweep; ` +
          "repeat that command, add --discard-stale, or give another --out",
      );
    }
    const earlier = lines.length > 0 ? (parseShardLines(name, lines) as SweepPart).results : [];
    missingPoints({ name, sweep, shard, results: earlier });
    // A kill may have cut the last line short; that point is computed again.
    await file.truncate(length);
    await file.seek(length, Deno.SeekMode.Start);
    const journal = new Journal(path, file, earlier);
    if (lines.length === 0) journal.write(header);
    return journal;
  }

  append(result: PointResult): void {
    this.write(jsonLine(result));
  }

  /** To be called once the output is whole. */
  async remove(): Promise<void> {
    await Deno.remove(this.path);
  }

  [Symbol.dispose](): void {
    this.file.close();
  }

  private write(text: string): void {
    try {
      writeAtOnce(this.file, text);
    } catch (error) {
      throw fileError("write", this.path, error);
    }
  }
}
