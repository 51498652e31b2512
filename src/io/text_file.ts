import { InputError } from "../model/errors.ts";
import { decodeText } from "./decode_text.ts";
import { fileError } from "./file_error.ts";

/** Room for ten million times as `numpy.savetxt` writes them, within the limit on a string. */
const MAX_FILE_BYTES = 256_000_000;

/** How messages refer to a path. */
export function fileName(path: string): string {
  return path === "-" ? "stdin" : JSON.stringify(path);
}

function requireSize(path: string, bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new InputError(
    `${fileName(path)} is larger than the limit of ${MAX_FILE_BYTES / 1e6} MB; give a part of it`,
  );
}

async function readBytes(path: string): Promise<Uint8Array> {
  if (path !== "-") {
    const { size, isFile } = await Deno.stat(path);
    requireSize(path, size);
    if (isFile) return await Deno.readFile(path);
  }
  // A pipe tells its size only as it is read.
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of (path === "-" ? Deno.stdin : await Deno.open(path)).readable) {
    requireSize(path, size += chunk.length);
    chunks.push(chunk);
  }
  return await new Blob(chunks).bytes();
}

/** The text of a file in any usual encoding, or of stdin for "-". */
export async function readTextFile(path: string): Promise<string> {
  try {
    return decodeText(fileName(path), await readBytes(path));
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** The value in JSON text. `name` is for the message. */
export function parseJson(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message.replace(/\s+/g, " ");
    throw new InputError(`${name} is not valid JSON (${cause}); correct it there`);
  }
}

/** The value in a JSON file, or on stdin for "-". */
export async function readJsonFile(path: string): Promise<unknown> {
  return parseJson(fileName(path), await readTextFile(path));
}
