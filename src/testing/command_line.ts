/** Runs the command line as a user would, for tests that have the permissions. */
import { granted } from "./permissions.ts";

/** For `Deno.test`: skips a test under a bare `deno test`. */
export const NEEDS_PERMISSIONS = { ignore: !granted("read", "write", "run", "env") };

export interface Run {
  code: number;
  out: string;
  err: string;
}

/** Starts Deno with piped output. */
export function spawnDeno(args: string[], options: Deno.CommandOptions = {}): Deno.ChildProcess {
  const env = { NO_COLOR: "1", ...options.env };
  const streams = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
  return new Deno.Command(Deno.execPath(), { ...options, ...streams, args, env }).spawn();
}

export async function finished(child: Deno.ChildProcess): Promise<Run> {
  const { code, stdout, stderr } = await child.output();
  const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  return { code, out, err };
}

/** Starts `fpt`. A string is split at spaces. */
export function spawnFpt(line: string | string[], cwd?: string): Deno.ChildProcess {
  const words = typeof line === "string" ? line.split(" ").filter(Boolean) : line;
  const permissions = ["--allow-read", "--allow-write", "--allow-run", "--allow-env"];
  return spawnDeno(["run", "-q", ...permissions, import.meta.resolve("../../fpt.ts"), ...words], {
    cwd,
  });
}

export function fpt(line: string | string[], cwd?: string): Promise<Run> {
  return finished(spawnFpt(line, cwd));
}

/** A new, empty folder that is removed when its scope ends. */
export function scratchFolder(): Disposable & { path: string; names(): string[] } {
  const path = Deno.makeTempDirSync();
  return {
    path,
    names: () => [...Deno.readDirSync(path)].map(({ name }) => name).sort(),
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}
