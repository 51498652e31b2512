import { InputError } from "../model/errors.ts";
import { decodeText, MAX_FILE_BYTES, parseJson, tooLarge } from "./decode_text.ts";
import type { Source } from "./data/read_table.ts";
import { fileError } from "./file_error.ts";

/** Deno asks for every permission before it opens /dev/stdin by name. */
export function isStdin(path?: string): boolean {
  return ["-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"].includes(path!);
}

/** How messages refer to a path. */
export function fileName(path: string): string {
  return isStdin(path) ? "stdin" : JSON.stringify(path);
}

function requireSize(path: string, bytes: number): void {
  if (bytes > MAX_FILE_BYTES) throw tooLarge(fileName(path));
}

async function readBytes(path: string): Promise<Uint8Array> {
  if (!isStdin(path)) {
    const { size, isFile } = await Deno.stat(path);
    requireSize(path, size);
    if (isFile) return await Deno.readFile(path);
  }
  // A pipe tells its size only as it is read.
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of (isStdin(path) ? Deno.stdin : await Deno.open(path)).readable) {
    requireSize(path, size += chunk.length);
    chunks.push(chunk);
  }
  return await new Blob(chunks).bytes();
}

/** The bytes of files, or of stdin for "-". Together they are held to the size limit. */
export async function readSources(paths: readonly string[]): Promise<Source[]> {
  const sources: Source[] = [];
  let size = 0;
  for (const path of paths) {
    const name = fileName(path);
    if (sources.some((source) => source.name === name)) {
      throw new InputError(`${name} is given twice; give it once`);
    }
    const bytes = await readBytes(path).catch((error) => {
      throw fileError("read", path, error);
    });
    if ((size += bytes.length) > MAX_FILE_BYTES) throw tooLarge(`${name} with the files before it`);
    sources.push({ name, bytes });
  }
  return sources;
}

/** The text of a file in any usual encoding, or of stdin for "-". */
export async function readTextFile(path: string): Promise<string> {
  const [{ name, bytes }] = await readSources([path]);
  return decodeText(name, bytes);
}

/** The value in a JSON file, or on stdin for "-". */
export async function readJsonFile(path: string): Promise<unknown> {
  return parseJson(fileName(path), await readTextFile(path));
}
