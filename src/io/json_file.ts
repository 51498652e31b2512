import { InputError } from "../model/errors.ts";
import { fileName, readTextFile } from "./text_file.ts";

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
