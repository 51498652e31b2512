/** `Deno.Command` on Node. */
import { type ChildProcess as NodeChild, spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import { Socket } from "node:net";
import { constants, tmpdir } from "node:os";
import process from "node:process";
import type { Readable, Writable } from "node:stream";

/** A shell reports an end by a signal as this plus the signal's number. */
const SIGNAL_BASE = 128;
/** A shell's status for a command that is not there. */
const NOT_STARTED = 127;

type Pipe = { ours: number; theirs: number };

/**
 * Pipes for a child's three streams, where the system can make them. Node would give it sockets,
 * which a program cannot open as /dev/stdin or /dev/stderr.
 */
function realPipes(): Pipe[] | undefined {
  let folder: string | undefined;
  try {
    folder = fs.mkdtempSync(`${tmpdir()}/firstpassage-`);
    const paths = ["in", "out", "err"].map((name) => `${folder}/${name}`);
    if (process.platform === "win32" || spawnSync("mkfifo", paths).status !== 0) return;
    return paths.map((path, stream) => {
      const reader = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
      const writer = fs.openSync(path, "w");
      return stream === 0 ? { ours: writer, theirs: reader } : { ours: reader, theirs: writer };
    });
  } catch {
    return;
  } finally {
    if (folder) fs.rmSync(folder, { recursive: true });
  }
}

function webReadable(stream: Readable): ReadableStream<Uint8Array> {
  const chunks = stream[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller): Promise<void> {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => void stream.destroy(),
  });
}

function webWritable(stream: Writable): WritableStream<Uint8Array> {
  // The callback of the write reports the same error.
  stream.on("error", () => {});
  return new WritableStream({
    write: (bytes) =>
      new Promise((resolve, reject) =>
        stream.write(bytes, (error) => error ? reject(error) : resolve())
      ),
    close: () => void stream.end(() => stream.destroy()),
  });
}

function statusOf(code: number | null, signal: NodeJS.Signals | null): Deno.CommandStatus {
  const number = signal ? SIGNAL_BASE + constants.signals[signal] : code ?? NOT_STARTED;
  return { success: number === 0, code: number, signal: signal as Deno.Signal | null };
}

class ChildProcess {
  readonly pid?: number;
  readonly status: Promise<Deno.CommandStatus>;
  readonly stdin?: WritableStream<Uint8Array>;
  readonly stdout?: ReadableStream<Uint8Array>;
  readonly stderr?: ReadableStream<Uint8Array>;
  private readonly child: NodeChild;

  constructor(program: string, options: Deno.CommandOptions) {
    const modes = [options.stdin, options.stdout, options.stderr];
    const pipes = modes.every((mode) => mode === "piped") ? realPipes() : undefined;
    const child = this.child = spawn(program, options.args ?? [], {
      cwd: options.cwd,
      env: { ...process.env, ...options.env },
      stdio: pipes?.map(({ theirs }) => theirs) ??
        modes.map((mode) => mode === "piped" ? "pipe" : mode === "null" ? "ignore" : "inherit"),
      detached: options.detached,
      windowsVerbatimArguments: options.windowsRawArguments,
    });
    const [input, output, errors] = pipes?.map(({ ours, theirs }, stream) => {
      fs.closeSync(theirs);
      return new Socket({ fd: ours, readable: stream > 0, writable: stream === 0 });
    }) ?? child.stdio;
    if (input) this.stdin = webWritable(input as Writable);
    if (output) this.stdout = webReadable(output as Readable);
    if (errors) this.stderr = webReadable(errors as Readable);
    this.pid = child.pid;
    this.status = new Promise((resolve) => {
      child.on("exit", (code, signal) => resolve(statusOf(code, signal)));
      child.on("error", () => resolve(statusOf(null, null)));
    });
  }

  kill(signal: NodeJS.Signals = "SIGTERM"): void {
    this.child.kill(signal);
  }
}

export class Command {
  constructor(
    private readonly program: string,
    private readonly options: Deno.CommandOptions = {},
  ) {}

  spawn(): ChildProcess {
    return new ChildProcess(this.program, this.options);
  }

  outputSync(): Deno.CommandStatus & { stdout: Uint8Array; stderr: Uint8Array } {
    const { status, signal, stdout, stderr } = spawnSync(this.program, this.options.args ?? []);
    return { ...statusOf(status, signal), stdout, stderr };
  }
}
