/** Takes the place of io/text_file.ts in the bundle, so that the commands read what the page sent. */
import type { Source } from "../../io/data/read_table.ts";
import { MAX_FILE_BYTES, tooLarge } from "../../io/decode_text.ts";
import { InputError } from "../../model/errors.ts";
import type { Call } from "../messages.ts";

let inputs: Pick<Call, "file" | "stdin"> = {};

export function provide(call: Call): void {
  inputs = call;
}

export function isStdin(path?: string): boolean {
  return path === "-";
}

export async function readSources([path]: readonly string[]): Promise<Source[]> {
  const [file, name] = [inputs.file!, JSON.stringify(path)];
  if (file.size > MAX_FILE_BYTES) throw tooLarge(name);
  const buffer = await file.arrayBuffer().catch(() => {
    throw new InputError(`${name} has changed, has moved or is a folder; choose the file again`);
  });
  return [{ name, bytes: new Uint8Array(buffer) }];
}

export function readJsonFile(): Promise<unknown> {
  return Promise.resolve(JSON.parse(inputs.stdin!));
}
