import { InputError } from "../model/errors.ts";
import { fileError } from "./file_error.ts";

/** Writes every chunk in full. */
async function writeChunks(
  file: { write(bytes: Uint8Array): Promise<number> },
  text: string | Iterable<string>,
): Promise<void> {
  const encoder = new TextEncoder();
  for (const chunk of typeof text === "string" ? [text] : text) {
    const bytes = encoder.encode(chunk);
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
    const probe = temporaryName(path);
    await Deno.writeTextFile(probe, "", { createNew: true });
    await Deno.remove(probe);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

async function replaceFile(path: string, text: string | Iterable<string>): Promise<void> {
  const present = await statIfPresent(path);
  if (present && !present.isFile) {
    // Renaming over a device or pipe would destroy it.
    using device = await Deno.open(path, { write: true });
    return await writeChunks(device, text);
  }
  const target = present ? await Deno.realPath(path) : path;
  const temporary = temporaryName(target);
  try {
    const mode = present?.mode ?? undefined;
    {
      using file = await Deno.open(temporary, { write: true, createNew: true, mode });
      await writeChunks(file, text);
    }
    await Deno.rename(temporary, target);
  } catch (error) {
    if (await statIfPresent(temporary)) await Deno.remove(temporary);
    throw error;
  }
}

/** Writes to stdout, or to a file that keeps its old content until the new one is whole. */
export async function writeOutput(
  path: string | undefined,
  text: string | Iterable<string>,
): Promise<void> {
  try {
    await (path === undefined ? writeChunks(Deno.stdout, text) : replaceFile(path, text));
  } catch (error) {
    // A reader such as `head` has seen enough.
    if (!(error instanceof Deno.errors.BrokenPipe)) {
      throw fileError("write", path ?? "stdout", error);
    }
  }
}
