import { InputError } from "../model/errors.ts";
import { readTextFile } from "./text_file.ts";

/** The value in a JSON file, or on stdin for "-". */
export async function readJsonFile(path: string): Promise<unknown> {
  const text = await readTextFile(path);
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message.replace(/\s+/g, " ");
    throw new InputError(`${JSON.stringify(path)} is not valid JSON (${cause}); correct it there`);
  }
}
