import { InputError } from "../model/errors.ts";
import { isGzipName } from "./endings.ts";
import { fileError } from "./file_error.ts";

type Chunks = Iterable<Uint8Array<ArrayBuffer>> | AsyncIterable<Uint8Array<ArrayBuffer>>;

/** The bits of a file's mode that let its owner, its group and others write. */
const WRITE_BITS = 0o222;

/** Deno asks for every permission before it opens a standard stream by name. */
export function isStdout(path: string | undefined): boolean {
  return ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].includes(path ?? "-");
}

export function isStderr(path: string | undefined): boolean {
  return ["/dev/stderr", "/dev/fd/2", "/proc/self/fd/2"].includes(path!);
}

/** A standard stream, a device or a pipe: it holds nothing, and the user does not choose its name. */
export function isStream(path: string): boolean {
  if (isStdout(path) || isStderr(path)) return true;
  try {
    return !Deno.statSync(path).isFile;
  } catch {
    // Whoever opens the file reports why it cannot be reached.
    return false;
  }
}

function* encoded(text: string | Iterable<string>): Generator<Uint8Array<ArrayBuffer>> {
  const encoder = new TextEncoder();
  for (const chunk of typeof text === "string" ? [text] : text) yield encoder.encode(chunk);
}

/** Writes every chunk in full. */
async function writeChunks(
  file: { write(bytes: Uint8Array): Promise<number> },
  chunks: Chunks,
): Promise<void> {
  for await (const bytes of chunks) {
    for (let done = 0; done < bytes.length;) done += await file.write(bytes.subarray(done));
  }
}

/** Writes the whole text before it returns, for a writer that cannot wait for the event loop. */
export function writeAtOnce(file: { writeSync(bytes: Uint8Array): number }, text: string): void {
  const bytes = new TextEncoder().encode(text);
  for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
}

/** What is at `path`, or undefined if nothing is. */
export async function statIfPresent(path: string): Promise<Deno.FileInfo | undefined> {
  try {
    return await Deno.stat(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

function temporaryName(path: string): string {
  return `${path}.${crypto.randomUUID().slice(0, 8)}.tmp`;
}

/** Throws an {@link InputError} now if {@link writeOutput} could not write to `path` later. */
export async function requireWritable(path: string): Promise<void> {
  try {
    const present = await statIfPresent(path);
    if (present?.isDirectory) {
      throw new InputError(`cannot write ${JSON.stringify(path)}: it is a folder; name a file`);
    }
    if (present && !present.isFile) return;
    if (present) {
      // Neither a rename nor the superuser heeds a file's mode.
      if (((present.mode ?? WRITE_BITS) & WRITE_BITS) === 0) {
        throw new InputError(
          `cannot write ${JSON.stringify(path)}: it is write-protected; give another path`,
        );
      }
      (await Deno.open(path, { write: true })).close();
    }
    const { finalPath } = await import("./file_identity.ts");
    const probe = temporaryName(finalPath(path));
    await Deno.writeTextFile(probe, "", { createNew: true });
    await Deno.remove(probe);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

async function replaceFile(path: string, chunks: Chunks): Promise<void> {
  const present = await statIfPresent(path);
  if (present && !present.isFile) {
    // Renaming over a device or pipe would destroy it.
    using device = await Deno.open(path, { write: true });
    return await writeChunks(device, chunks);
  }
  const { finalPath } = await import("./file_identity.ts");
  const target = finalPath(path);
  const temporary = temporaryName(target);
  try {
    const mode = present?.mode ?? undefined;
    {
      using file = await Deno.open(temporary, { write: true, createNew: true, mode });
      await writeChunks(file, chunks);
    }
    await Deno.rename(temporary, target);
  } catch (error) {
    if (await statIfPresent(temporary)) await Deno.remove(temporary);
    throw error;
  }
}

/**
 * Writes to stdout, or to a file that keeps its old content until the new one is whole. A name that
 * ends in .gz gets gzip.
 */
export async function writeOutput(
  destination: string | undefined,
  text: string | Iterable<string>,
): Promise<void> {
  const path = destination ?? "-";
  const stream = isStdout(path) ? Deno.stdout : isStderr(path) ? Deno.stderr : undefined;
  const chunks = isGzipName(path)
    ? ReadableStream.from(encoded(text)).pipeThrough(new CompressionStream("gzip"))
    : encoded(text);
  try {
    await (stream ? writeChunks(stream, chunks) : replaceFile(path, chunks));
  } catch (error) {
    // A reader such as `head` has seen enough.
    if (!(error instanceof Deno.errors.BrokenPipe)) {
      throw fileError("write", isStdout(path) ? "stdout" : path, error);
    }
  }
}
