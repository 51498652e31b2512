/** Deno's functions of paths, on Node. */
import fs from "node:fs";
import { tmpdir } from "node:os";
import { promised, systemCall } from "./errors.ts";
import { fileInfo, FsFile } from "./fs_file.ts";

const { O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } = fs.constants;

function openFlags(options: Deno.OpenOptions): number {
  const { read, write, append, truncate, create, createNew } = options;
  let flags = write || append ? (read ? O_RDWR : O_WRONLY) : O_RDONLY;
  if (append) flags |= O_APPEND;
  if (truncate) flags |= O_TRUNC;
  if (create) flags |= O_CREAT;
  if (createNew) flags |= O_CREAT | O_EXCL;
  return flags;
}

function write(path: string, data: string | Uint8Array, options: Deno.WriteFileOptions = {}): void {
  const flag = options.createNew ? "wx" : options.append ? "a" : "w";
  fs.writeFileSync(path, data, { flag, mode: options.mode });
}

/** Takes the arguments of `call`, and gives its result as a promise. */
function asynchronous<A extends unknown[], T>(call: (...args: A) => T): (...args: A) => Promise<T> {
  return (...args) => promised(() => call(...args));
}

export const FILE_FUNCTIONS = {
  open: asynchronous((path: string, options: Deno.OpenOptions = {}) =>
    new FsFile(fs.openSync(path, openFlags(options), options.mode))
  ),
  stat: asynchronous((path: string) => fileInfo(fs.statSync(path))),
  statSync: (path: string): Partial<Deno.FileInfo> => systemCall(() => fileInfo(fs.statSync(path))),
  realPath: asynchronous((path: string) => fs.realpathSync(path)),
  // The `slice` of a Buffer would share its bytes, where that of a Uint8Array copies them.
  readFile: asynchronous((path: string) => new Uint8Array(fs.readFileSync(path))),
  readTextFile: asynchronous((path: string) => fs.readFileSync(path, "utf8")),
  writeFile: asynchronous(write),
  writeTextFile: asynchronous(write),
  rename: asynchronous(fs.renameSync),
  mkdir: asynchronous(fs.mkdirSync),
  remove: asynchronous((path: string, { recursive }: Deno.RemoveOptions = {}) => {
    if (recursive) fs.rmSync(path, { recursive });
    else if (fs.lstatSync(path).isDirectory()) fs.rmdirSync(path);
    else fs.unlinkSync(path);
  }),
  makeTempDir: asynchronous((options: Deno.MakeTempOptions = {}) => {
    const { dir = tmpdir(), prefix = "", suffix = "" } = options;
    const path = `${dir}/${prefix}${crypto.randomUUID().slice(0, 8)}${suffix}`;
    fs.mkdirSync(path, { mode: 0o700 });
    return path;
  }),
};
