/** How to start this program again from the shell that started it. */
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { delimiter, isAbsolute, join, relative } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";

const IS_WINDOWS = process.platform === "win32";
const PERMISSIONS = ["--allow-read", "--allow-write", "--allow-run", "--allow-env"];
/** The launcher that `deno install` writes is a few lines long. */
const LONGEST_LAUNCHER = 10_000;

function shellWord(word: string): string {
  if (/^[\w@+:,./-][\w@+=:,./-]*$/.test(word)) return word;
  if (IS_WINDOWS) return `"${word.replace(/(\\*)("|$)/g, "$1$1$2$2")}"`;
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The words as a line that the shell splits into the same words. */
export function shellLine(words: readonly string[]): string {
  return words.map(shellWord).join(" ");
}

/** The file that a name runs. npx and npm scripts add folders that the user's own PATH lacks. */
function onPath(name: string): string | undefined {
  return (process.env.PATH ?? "").split(delimiter)
    .filter((folder) => !/node_modules[\\/]\.bin[\\/]?$/.test(folder))
    .flatMap((folder) => (IS_WINDOWS ? [".exe", ".cmd"] : [""]).map((x) => join(folder, name + x)))
    .find((path) => existsSync(path));
}

/** Whether `fpt` on the PATH is this very script, or a launcher that names it. */
function isInstalled(script: string, isLocal: boolean): boolean {
  const path = onPath("fpt");
  if (path === undefined) return false;
  if (isLocal && realpathSync(path) === realpathSync(script)) return true;
  if (statSync(path).size > LONGEST_LAUNCHER) return false;
  return readFileSync(path, "utf8").includes(isLocal ? pathToFileURL(script).href : script);
}

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !way.startsWith("..") && !isAbsolute(way);
}

function mainScript(): string {
  if (!process.versions.deno) return process.argv[1];
  if (Deno.build.standalone) return process.execPath;
  return Deno.mainModule.startsWith("file:") ? fileURLToPath(Deno.mainModule) : Deno.mainModule;
}

function runWords(runtime: string, script: string): string[] {
  if (script === process.execPath) return [script];
  if (!process.versions.deno) return [runtime, script];
  const imports = /^https?:/.test(script) ? [`--allow-import=${new URL(script).host}`] : [];
  return [runtime, "run", ...PERMISSIONS, ...imports, script];
}

function shortestInvocation(script: string, runtimeName: string): string {
  const runtime = onPath(runtimeName) ? runtimeName : process.execPath;
  const here = process.cwd();
  // A task runs in the folder of its deno.json, and relative paths in the flags count from there.
  const typedIn = process.env.INIT_CWD ?? here;
  const isClone = script === join(here, "fpt.ts") && existsSync(join(here, "deno.json"));
  if (isClone && isWithin(here, typedIn)) return shellLine([runtime, "task", "fpt"]);
  const words = isInstalled(script, isAbsolute(script)) ? ["fpt"] : runWords(runtime, script);
  const move = relative(here, typedIn) === "" ? "" : `${shellLine(["cd", here])} && `;
  return move + shellLine(words);
}

/** What stands before the command's name: `fpt`, `deno task fpt`, or a runtime and a script. */
export function invocation(): string {
  const script = mainScript();
  if (!process.versions.deno) return shortestInvocation(script, "node");
  // Looking around is not worth a prompt for permission.
  const mayLook = (["read", "env"] as const)
    .every((name) => Deno.permissions.querySync({ name }).state === "granted");
  return mayLook ? shortestInvocation(script, "deno") : shellLine(runWords("deno", script));
}
