import { InputError } from "../model/errors.ts";

/** Turns an error of the file system into one line for the user. */
export function fileError(action: "read" | "write", path: string, error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof InputError) return error;
  // Deno appends the system call and its path, which for a write is the temporary file.
  let cause = `${error.message.replace(/ \(os error.*/s, "").toLowerCase()}; give another path`;
  if (error instanceof Deno.errors.NotCapable) {
    // A write looks at the file first, and most of /dev and /proc needs every permission.
    cause = `run Deno with ${/--allow-\w+/.exec(error.message)?.[0] ?? `--allow-${action}`}`;
  }
  if (error instanceof Deno.errors.NotFound) {
    const from = /^([/\\]|\w:)/.test(path) ? "" : ` (relative to ${Deno.cwd()})`;
    cause = action === "read"
      ? `there is no such file${from}; check the path`
      : `its folder does not exist${from}; create it first`;
  }
  return new InputError(`cannot ${action} ${JSON.stringify(path)}: ${cause}`);
}
