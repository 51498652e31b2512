import { InputError } from "../model/errors.ts";
import { fileError } from "./file_error.ts";

/** Ten million times fit. */
const LONGEST_LINE = 256e6;

/** The lines of stdin that are not blank, each as soon as it is whole. */
export async function* stdinLines(): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let unfinished = "";
  try {
    for await (const bytes of Deno.stdin.readable) {
      const [first, ...others] = decoder.decode(bytes, { stream: true }).split("\n");
      unfinished += first;
      if (unfinished.length > LONGEST_LINE) {
        throw new InputError(`a line of stdin is over ${LONGEST_LINE / 1e6} MB; send less at once`);
      }
      for (const next of others) {
        if (unfinished.trim()) yield unfinished;
        unfinished = next;
      }
    }
  } catch (error) {
    throw fileError("read", "stdin", error);
  }
  if (unfinished.trim()) yield unfinished;
}
