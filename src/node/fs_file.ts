/** `Deno.FsFile` and the standard streams, on a file descriptor of Node. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { isatty } from "node:tty";
import { promised, systemCall } from "./errors.ts";

export const SeekMode = { Start: 0 };

const CHUNK_BYTES = 65536;
const RETRY_MS = 1;
/** The status that `flock` is told to give if another process holds the lock. */
const HELD = 99;

/** A pipe or terminal that another program has made non-blocking answers EAGAIN. */
function blocking(call: () => number): number {
  for (;;) {
    try {
      return call();
    } catch (error) {
      if (Object(error).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

export function fileInfo(stats: fs.Stats): Partial<Deno.FileInfo> {
  const { size, mode, dev, ino, nlink, uid, gid, mtime } = stats;
  const kind = { isFile: stats.isFile(), isDirectory: stats.isDirectory(), isFifo: stats.isFIFO() };
  return { size, mode, dev, ino, nlink, uid, gid, mtime, ...kind };
}

export class FsFile {
  /** Node cannot seek, so after a seek every call names its place. */
  private position: number | null = null;

  constructor(private readonly descriptor: number) {}

  get readable(): ReadableStream<Uint8Array> {
    return new ReadableStream({
      pull: (controller) => {
        const bytes = new Uint8Array(CHUNK_BYTES);
        const count = this.readSync(bytes);
        if (count === null) controller.close();
        else controller.enqueue(bytes.slice(0, count));
      },
      // To read ahead would block before the last chunk has been answered.
    }, { highWaterMark: 0 });
  }

  readSync(bytes: Uint8Array): number | null {
    return this.transfer(fs.readSync, bytes) || null;
  }

  writeSync(bytes: Uint8Array): number {
    return this.transfer(fs.writeSync, bytes);
  }

  read(bytes: Uint8Array): Promise<number | null> {
    return promised(() => this.readSync(bytes));
  }

  write(bytes: Uint8Array): Promise<number> {
    return promised(() => this.writeSync(bytes));
  }

  seek(offset: number, _fromStart: number): Promise<number> {
    return Promise.resolve(this.position = offset);
  }

  stat(): Promise<Partial<Deno.FileInfo>> {
    return promised(() => fileInfo(fs.fstatSync(this.descriptor)));
  }

  truncate(length?: number): Promise<void> {
    return promised(() => fs.ftruncateSync(this.descriptor, length));
  }

  /**
   * Node has no locks, but one that the program `flock` takes on our descriptor outlives that
   * program. Rejects where there is none.
   */
  tryLock(isExclusive: boolean = false): Promise<boolean> {
    return promised(() => {
      const words = ["-n", "-E", `${HELD}`, isExclusive ? "-x" : "-s", "0"];
      const { status } = spawnSync("flock", words, { stdio: [this.descriptor, "pipe", "pipe"] });
      if (status !== 0 && status !== HELD) throw new Error("files cannot be locked here");
      return status === 0;
    });
  }

  isTerminal(): boolean {
    return isatty(this.descriptor);
  }

  close(): void {
    systemCall(() => fs.closeSync(this.descriptor));
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private transfer(
    call: (fd: number, bytes: Uint8Array, from: number, count: number, at: number | null) => number,
    bytes: Uint8Array,
  ): number {
    const count = systemCall(() =>
      blocking(() => call(this.descriptor, bytes, 0, bytes.length, this.position))
    );
    if (this.position !== null) this.position += count;
    return count;
  }
}
