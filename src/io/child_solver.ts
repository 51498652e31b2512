/** A solver in another process: a request to its stdin, a reply from its stdout. */
import {
  CannotStart,
  SolverFault,
  type SolverReply,
  type SolverRequest,
} from "../suite/protocol.ts";
import { show } from "../model/validate.ts";
import { PROTOCOL_FORMS, type ProtocolForm } from "./protocol/forms.ts";
import { ShellProcess } from "./shell_process.ts";

/** The shell's own statuses for a command that is not executable, or not there. */
const NOT_STARTED = [126, 127];

/** A pipeline may have crashed if it is silent for this long, and this many times longer than before. */
const PATIENCE = { seconds: 2, factor: 5 };
const PIPE = /(?<!\|)\|(?!\|)/;

/** This thread may have been busy while a reply came, so it gets this long to read one. */
const READING_MS = 100;

/** Returns the function that calls it off. */
function whenOverdue(seconds: number, act: () => void): () => void {
  let timer = setTimeout(() => {
    timer = setTimeout(act, READING_MS);
  }, Math.min(1000 * seconds, 2 ** 31 - 1));
  return () => clearTimeout(timer);
}

/** Keeps one child for all requests, and starts another after one has been stopped for a fault. */
export class ChildSolver implements AsyncDisposable {
  private process?: ShellProcess;
  private hasSpoken = false;
  private slowest = 0;

  /** `secondsFor` gives the time that a request may take. */
  constructor(
    private readonly command: string,
    private readonly secondsFor: (request: SolverRequest) => number,
    private readonly form: ProtocolForm = PROTOCOL_FORMS.json,
  ) {}

  /** @throws {SolverFault} if the child crashes, hangs or prints something else than a reply. */
  async ask(request: SolverRequest): Promise<SolverReply> {
    const process = this.process ??= new ShellProcess(this.command);
    const seconds = this.secondsFor(request);
    const { promise: late, reject } = Promise.withResolvers<never>();
    const endWait = whenOverdue(seconds, () => reject(this.hang(process, seconds)));
    const began = performance.now();
    const endProbe = this.probe(process, seconds);
    try {
      const reply = await Promise.race([this.exchange(process, request), late]);
      this.slowest = Math.max(this.slowest, (performance.now() - began) / 1000);
      if (this.process !== process) await process.stop();
      return reply;
    } catch (error) {
      this.process = undefined;
      await process.stop(0);
      throw error;
    } finally {
      endWait();
      endProbe?.();
    }
  }

  /** Ends the child, so that the next request meets one that remembers nothing. */
  async restart(): Promise<void> {
    const { process } = this;
    this.process = undefined;
    await process?.stop();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.restart();
  }

  /**
   * When one stage of a pipeline dies, those before it wait for input, and the shell waits for them.
   * Closing stdin lets them end. A pipeline that is only slow still replies, and is started afresh.
   */
  private probe(process: ShellProcess, timeout: number): (() => void) | undefined {
    if (!PIPE.test(this.command)) return;
    const seconds = Math.max(
      Math.min(PATIENCE.seconds, timeout / 2),
      PATIENCE.factor * this.slowest,
    );
    if (seconds >= timeout) return;
    return whenOverdue(seconds, () => {
      this.process = undefined;
      process.closeInput();
    });
  }

  private async exchange(process: ShellProcess, request: SolverRequest): Promise<SolverReply> {
    // An extra line would be taken for the next reply, and every later answer would be one behind.
    const extra = process.takeWaitingLine();
    if (extra !== undefined) {
      throw new SolverFault(
        `the solver printed stray text after its last reply: ${show(extra)}; ` +
          "print one reply for each request, and everything else on stderr",
      );
    }
    process.send(this.form.writeRequest(request));
    const take = this.form.replyReader();
    for (;;) {
      const line = await process.nextLine();
      if (line === undefined) throw await this.crash(process);
      this.hasSpoken = true;
      const reply = take(line);
      if (reply) return reply;
    }
  }

  private hang(process: ShellProcess, seconds: number): SolverFault {
    return new SolverFault(
      `the solver hung: no reply within ${seconds} s, so it was killed; end each reply with ` +
        `${this.form.ending} and flush stdout, or raise --timeout${process.errorTail()}`,
      true,
    );
  }

  private async crash(process: ShellProcess): Promise<Error> {
    const { code, signal } = await process.stop();
    if (!this.hasSpoken && NOT_STARTED.includes(code)) {
      return new CannotStart(
        `the command ${
          show(this.command)
        } could not be started; check --command${process.errorTail()}`,
      );
    }
    const ending = signal ? `was ended by ${signal}` : `exited with status ${code}`;
    const stages = PIPE.test(this.command) ? ", in every stage of its pipeline" : "";
    const remedy = code === 0 ? `; it must answer every line until its stdin closes${stages}` : "";
    return new SolverFault(`the solver ${ending} without a reply${remedy}${process.errorTail()}`);
  }
}
