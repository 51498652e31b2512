import { fileError } from "./file_error.ts";

/** The text of a file, or of stdin for "-". */
export async function readTextFile(path: string): Promise<string> {
  try {
    return path === "-"
      ? await new Response(Deno.stdin.readable).text()
      : await Deno.readTextFile(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}
