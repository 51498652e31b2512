/** A set of files in one folder, of which none changes until all are whole. */
import { InputError } from "../model/errors.ts";
import { fileError } from "./file_error.ts";
import { isStdout, requireWritable, statIfPresent } from "./output.ts";

/** `folder` itself if it exists, or else the nearest folder above it that does. */
async function nearestPresent(folder: string): Promise<string> {
  const present = await statIfPresent(folder);
  if (present?.isDirectory) return folder;
  if (present) {
    throw new InputError(
      `cannot write into ${JSON.stringify(folder)}: it is a file; name a folder`,
    );
  }
  const parent = folder.replace(/[^/\\]+[/\\]*$/, "") || ".";
  return parent === folder ? folder : await nearestPresent(parent);
}

/**
 * Throws an {@link InputError} now if {@link writeFolder} could not write these files later.
 * It creates nothing, and returns the names that are already there.
 */
export async function requireWritableFolder(
  folder: string,
  names: readonly string[],
): Promise<string[]> {
  if (isStdout(folder)) throw new InputError("several files cannot go to stdout; name a folder");
  try {
    await Deno.remove(await Deno.makeTempDir({ dir: await nearestPresent(folder) }));
    const present: string[] = [];
    for (const name of names) {
      if (!await statIfPresent(`${folder}/${name}`)) continue;
      await requireWritable(`${folder}/${name}`);
      present.push(name);
    }
    return present;
  } catch (error) {
    throw fileError("write", folder, error);
  }
}

/** Creates the folder if need be, and leaves its other files alone. */
export async function writeFolder(
  folder: string,
  files: ReadonlyMap<string, string>,
): Promise<void> {
  try {
    await Deno.mkdir(folder, { recursive: true });
    const staging = await Deno.makeTempDir({ dir: folder, prefix: ".", suffix: ".tmp" });
    try {
      for (const [name, text] of files) await Deno.writeTextFile(`${staging}/${name}`, text);
      for (const name of files.keys()) await Deno.rename(`${staging}/${name}`, `${folder}/${name}`);
    } finally {
      await Deno.remove(staging, { recursive: true });
    }
  } catch (error) {
    throw fileError("write", folder, error);
  }
}
