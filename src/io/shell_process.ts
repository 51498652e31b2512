/** A shell command that is spoken to in lines, and that leaves no process behind. */
import { SolverFault } from "../suite/protocol.ts";

const IS_WINDOWS = Deno.build.os === "windows";
/** Ten million passage times fit. */
const MOST_CHARACTERS = 256e6;
const STDERR_KEPT = { characters: 2000, lines: 8 };
/** The time that a child gets to leave by itself once its stdin is closed. */
const GRACE_MS = 500;
const STOP_SIGNALS: [Deno.Signal, number][] = IS_WINDOWS
  ? [["SIGINT", 130]]
  : [["SIGHUP", 129], ["SIGINT", 130], ["SIGQUIT", 131], ["SIGTERM", 143]];

/**
 * Starts a shell that kills the process group when its stdin closes without a line. That happens
 * however we die, also by a signal that has no listener or cannot have one.
 */
function startWatchdog(group: number): Deno.ChildProcess {
  return new Deno.Command("sh", {
    args: ["-c", `read dismissed || kill -s KILL -- -${group}`],
    stdin: "piped",
    stdout: "null",
    stderr: "null",
    detached: true,
  }).spawn();
}

async function dismiss(watchdog: Deno.ChildProcess): Promise<void> {
  await new Blob(["\n"]).stream().pipeTo(watchdog.stdin).catch(() => {});
  await watchdog.status;
}

export class ShellProcess {
  private readonly child: Deno.ChildProcess;
  private readonly watchdog?: Deno.ChildProcess;
  private readonly input: WritableStreamDefaultWriter<Uint8Array>;
  private readonly abandon = new AbortController();
  private readonly pumps: Promise<unknown>;
  private readonly listeners = STOP_SIGNALS.map(([signal, status]) =>
    [signal, (): void => {
      this.killGroup();
      Deno.exit(status);
    }] as const
  );
  private readonly lines: string[] = [];
  private unfinished = "";
  private unread = 0;
  private errors = "";
  private hasEnded = false;
  private wake?: () => void;
  private stopping?: Promise<Deno.CommandStatus>;

  constructor(command: string) {
    this.child = new Deno.Command(IS_WINDOWS ? "cmd" : "sh", {
      args: [IS_WINDOWS ? "/c" : "-c", command],
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
      // Its own process group, so that whatever it starts can be killed with it.
      detached: !IS_WINDOWS,
      windowsRawArguments: true,
    }).spawn();
    if (!IS_WINDOWS) this.watchdog = startWatchdog(this.child.pid);
    // The workers of a child that has crashed would keep its output open, and it would seem to hang.
    this.child.status.then(() => this.stop());
    for (const [signal, listener] of this.listeners) Deno.addSignalListener(signal, listener);
    this.input = this.child.stdin.getWriter();
    this.pumps = Promise.all([
      this.pump(this.child.stdout, (text) => this.receive(text)).then(() => this.receiveEnd()),
      this.pump(this.child.stderr, (text) => {
        this.errors = (this.errors + text).slice(-STDERR_KEPT.characters);
      }),
    ]);
  }

  /** A child that has gone shows as the end of its output, so a failed write needs no report. */
  send(text: string): void {
    this.input.write(new TextEncoder().encode(text)).catch(() => {});
  }

  /** Tells the child that no more will come, and leaves it to finish. */
  closeInput(): void {
    this.input.close().catch(() => {});
  }

  /** A line that has already arrived. Blank lines are passed over. */
  takeWaitingLine(): string | undefined {
    const line = this.lines.shift();
    this.unread -= line?.length ?? 0;
    return line;
  }

  /** The next line, or undefined at the end of the output. */
  async nextLine(): Promise<string | undefined> {
    while (this.lines.length === 0 && !this.hasEnded) {
      await new Promise<void>((resolve) => this.wake = resolve);
    }
    if (this.unread > MOST_CHARACTERS) {
      throw new SolverFault(
        `the solver printed over ${MOST_CHARACTERS / 1e6} MB for one reply`,
        true,
      );
    }
    return this.takeWaitingLine();
  }

  /** The last lines of stderr, without control characters, to append to a message. */
  errorTail(): string {
    const lines = this.errors.trim().split(/\r?\n/).slice(-STDERR_KEPT.lines);
    const text = lines.map((line) => line.replace(/\p{Cc}(\[[\d;]*m)?/gu, "")).join("\n");
    return text && `. Its stderr ends:\n${text}`;
  }

  /** Closes stdin, waits a moment, and kills the child and all that it started. */
  stop(graceMs: number = GRACE_MS): Promise<Deno.CommandStatus> {
    return this.stopping ??= this.shutDown(graceMs);
  }

  private async shutDown(graceMs: number): Promise<Deno.CommandStatus> {
    this.input.close().catch(() => {});
    const killer = setTimeout(() => this.killGroup(), graceMs);
    const status = await this.child.status;
    clearTimeout(killer);
    this.killGroup();
    if (this.watchdog) await dismiss(this.watchdog);
    // A process that left the group may hold the pipes open for ever.
    const leaver = setTimeout(() => this.abandon.abort(), GRACE_MS);
    await this.pumps;
    clearTimeout(leaver);
    for (const [signal, listener] of this.listeners) Deno.removeSignalListener(signal, listener);
    return status;
  }

  private killGroup(): void {
    const { pid } = this.child;
    try {
      if (IS_WINDOWS) {
        new Deno.Command("taskkill", { args: ["/f", "/t", "/pid", `${pid}`] }).outputSync();
      } else Deno.kill(-pid, "SIGKILL");
    } catch (error) {
      // With a narrow --allow-run, the child itself is all that may be killed.
      if (error instanceof Deno.errors.NotCapable) this.child.kill("SIGKILL");
    }
  }

  private pump(stream: ReadableStream<Uint8Array>, take: (text: string) => void): Promise<void> {
    const decoder = new TextDecoder();
    const sink = new WritableStream<Uint8Array>({
      write: (bytes) => take(decoder.decode(bytes, { stream: true })),
    });
    return stream.pipeTo(sink, { signal: this.abandon.signal }).catch(() => {});
  }

  private receive(text: string): void {
    const [first, ...others] = text.split("\n");
    this.unfinished += first;
    this.unread += text.length - others.length;
    for (const next of others) {
      if (this.unfinished.trim()) this.lines.push(this.unfinished);
      this.unfinished = next;
    }
    if (this.unread > MOST_CHARACTERS) throw new RangeError("too much output");
    if (this.lines.length > 0) this.wake?.();
  }

  private receiveEnd(): void {
    if (this.unfinished.trim()) this.lines.push(this.unfinished);
    this.hasEnded = true;
    this.wake?.();
  }
}
