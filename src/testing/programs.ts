/** Which other programs this machine has. Without the permissions to look, it has none. */
import { granted } from "./permissions.ts";

/** Whether the program is there, and ends well with these arguments. */
export function succeeds(program: string, ...args: string[]): boolean {
  if (!granted("run", "env")) return false;
  try {
    return new Deno.Command(program, { args }).outputSync().success;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}

/** A Python that has all these modules, if there is one. */
export function pythonWith(...modules: string[]): string | undefined {
  if (!granted("env")) return;
  const code = `from importlib.util import find_spec; assert all(map(find_spec, ${
    JSON.stringify(modules)
  }))`;
  // Debian's packages are for the system's Python, which need not be the first on the PATH.
  return [Deno.env.get("PYTHON") ?? "python3", "/usr/bin/python3"]
    .find((python) => succeeds(python, "-c", code));
}
