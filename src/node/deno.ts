/**
 * The part of the namespace `Deno` that src/io and src/cli use, built on Node. The npm package puts
 * it in their scope, and src/layout_test.ts holds that it lacks nothing that they name.
 */
import process from "node:process";
import { pathToFileURL } from "node:url";
import { Command } from "./command.ts";
import { errors, systemCall } from "./errors.ts";
import { FILE_FUNCTIONS } from "./files.ts";
import { FsFile, SeekMode } from "./fs_file.ts";

export const DENO_ON_NODE = {
  ...FILE_FUNCTIONS,
  Command,
  SeekMode,
  errors,
  stdin: new FsFile(0),
  stdout: new FsFile(1),
  stderr: new FsFile(2),
  args: process.argv.slice(2),
  mainModule: pathToFileURL(process.argv[1] ?? "").href,
  build: { os: process.platform === "win32" ? "windows" : process.platform, standalone: false },
  permissions: { querySync: (): { state: string } => ({ state: "granted" }) },
  env: { get: (name: string): string | undefined => process.env[name] },
  cwd: (): string => process.cwd(),
  exit: (status?: number): never => process.exit(status),
  kill: (pid: number, signal: string): unknown => systemCall(() => process.kill(pid, signal)),
  addSignalListener: (signal: string, listener: () => void): unknown =>
    process.on(signal, listener),
  removeSignalListener: (signal: string, listener: () => void): unknown =>
    process.off(signal, listener),
};
