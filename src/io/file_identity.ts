/**
 * Tells whether two paths lead to one file, through links, relative paths or a redirection. Import it
 * on demand: `node:fs` takes Deno as long to load as a whole solve.
 */
import { type BigIntStats, fstatSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";

/** As many as Linux follows. */
const MOST_LINKS = 40;

/** Whoever opens the file reports why it cannot be reached. */
function attempt<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

/** Where a write to `path` lands: past all links, also one whose target is yet to be made. */
export function finalPath(path: string): string {
  for (let links = 0; links < MOST_LINKS; links++) {
    const target = attempt(() => readlinkSync(path));
    if (target === undefined) break;
    path = isAbsolute(target) ? target : `${dirname(path)}/${target}`;
  }
  return path;
}

/** Some file systems number no files; then the full path has to do. */
function numberOf(file: BigIntStats): string | undefined {
  return file.ino ? `${file.dev}:${file.ino}` : undefined;
}

/**
 * The same text for all names of one file, present or not. Undefined for a device or a pipe, which
 * holds nothing that could be lost.
 */
export function fileIdentity(path: string): string | undefined {
  const file = attempt(() => statSync(path, { bigint: true }));
  if (file && !file.isFile()) return undefined;
  const number = file && numberOf(file);
  if (number) return number;
  const target = finalPath(path);
  const folder = attempt(() => realpathSync.native(dirname(target))) ?? resolve(dirname(target));
  return join(folder, basename(target));
}

/** The {@link fileIdentity} of the file that a standard stream is redirected to or from, if any. */
export function streamIdentity(stream: "stdin" | "stdout"): string | undefined {
  const file = attempt(() => fstatSync(stream === "stdin" ? 0 : 1, { bigint: true }));
  return file?.isFile() ? numberOf(file) : undefined;
}
