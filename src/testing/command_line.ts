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
  return new Deno.Command(Deno.execPath(), { ...streams, ...options, args, env }).spawn();
}

export async function finished(child: Deno.ChildProcess): Promise<Run> {
  const { code, stdout, stderr } = await child.output();
  const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  return { code, out, err };
}

const ALL_PERMISSIONS = ["read", "write", "run", "env"];

/** A string is split at spaces. */
function fptArguments(line: string | string[], permissions: string[]): string[] {
  const words = typeof line === "string" ? line.split(" ").filter(Boolean) : line;
  const allowed = permissions.map((name) => `--allow-${name}`);
  return ["run", "-q", ...allowed, import.meta.resolve("../../fpt.ts"), ...words];
}

/** Starts `fpt`. */
export function spawnFpt(
  line: string | string[],
  cwd?: string,
  permissions: string[] = ALL_PERMISSIONS,
): Deno.ChildProcess {
  return spawnDeno(fptArguments(line, permissions), { cwd });
}

export function fpt(line: string | string[], cwd?: string, permissions?: string[]): Promise<Run> {
  return finished(spawnFpt(line, cwd, permissions));
}

/** Runs `fpt` with no permission but to read, and with `input` on stdin. */
export async function readOnlyFpt(line: string | string[], input = ""): Promise<Run> {
  const child = spawnDeno(fptArguments(line, ["read"]), { stdin: "piped" });
  // A command that refuses its flags exits without reading.
  const fed = new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  return (await Promise.all([finished(child), fed]))[0];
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

/** Runs a line as if it were typed into a shell. */
export function shell(line: string, cwd?: string): Promise<Run> {
  const streams = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
  const env = { NO_COLOR: "1" };
  return finished(new Deno.Command("sh", { args: ["-c", line], cwd, env, ...streams }).spawn());
}
