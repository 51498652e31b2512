import { InputError } from "../model/errors.ts";
import { requireNumber } from "../model/validate.ts";
import { coreCount, mayStartWorkers, startWorker, type Thread } from "./runtime.ts";
import type { Reply, WorkerTask } from "./task.ts";

const MAX_THREADS = 1024;

/** The most threads that a run may use: the user's number, or else one for each core. */
export function parseThreads({ threads }: { threads?: number }): number {
  if (threads === undefined) return coreCount();
  return requireNumber("threads", threads, { min: 1, max: MAX_THREADS, integer: true });
}

interface Call<Input, Output> {
  input: Input;
  resolve(output: Output): void;
  reject(reason: unknown): void;
}

/**
 * Runs a task on up to `threads` workers, which start when needed and last until `close`. With one
 * thread, or without permission to start workers, it runs the task on this thread.
 */
export class WorkerPool<Context, Input, Output> {
  private readonly size: number;
  /** Each worker, with the call that it is busy with. */
  private readonly workers = new Map<Thread, Call<Input, Output> | undefined>();
  private readonly waiting: Call<Input, Output>[] = [];
  private readonly closing = new AbortController();

  constructor(
    private readonly task: WorkerTask<Context, Input, Output>,
    private readonly context: Context,
    threads: number,
  ) {
    this.size = threads > 1 && mayStartWorkers() ? threads : 0;
  }

  /** A failure rejects this call alone. */
  async run(input: Input): Promise<Output> {
    this.closing.signal.throwIfAborted();
    if (this.size === 0) return await this.task.run(this.context, input);
    return await new Promise((resolve, reject) => {
      this.waiting.push({ input, resolve, reject });
      this.dispatch();
    });
  }

  /** Runs all inputs, hands each output over as it arrives, and closes the pool. */
  async runAll(inputs: readonly Input[], onOutput: (output: Output) => void): Promise<void> {
    const queue = inputs.values();
    try {
      await Promise.all(Array.from({ length: this.size || 1 }, async () => {
        for (const input of queue) onOutput(await this.run(input));
      }));
    } finally {
      this.close();
    }
  }

  /** Ends the workers at once. Their calls, and all later ones, reject with `reason`. */
  close(reason?: unknown): void {
    this.closing.abort(reason);
    for (const call of [...this.workers.values(), ...this.waiting.splice(0)]) {
      call?.reject(this.closing.signal.reason);
    }
    for (const worker of this.workers.keys()) worker.terminate();
    this.workers.clear();
  }

  private dispatch(): void {
    if (this.waiting.length === 0) return;
    const idle = [...this.workers].find(([, call]) => !call)?.[0];
    if (!idle && this.workers.size === this.size) return;
    const call = this.waiting.shift()!;
    try {
      const worker = idle ?? this.start();
      worker.postMessage({ input: call.input });
      this.workers.set(worker, call);
    } catch (error) {
      // Such as an input that is not plain data.
      call.reject(error);
      this.dispatch();
    }
  }

  private start(): Thread {
    const settle = (reply: Reply<Output>, isAlive: boolean = true): void => {
      if (!this.workers.has(worker)) return;
      const call = this.workers.get(worker);
      if ("output" in reply) call?.resolve(reply.output);
      else if (reply.isInputError) call?.reject(new InputError(reply.failure));
      else call?.reject(new Error(`a worker of ${this.task.name} failed: ${reply.failure}`));
      this.workers.set(worker, undefined);
      if (!isAlive) {
        this.workers.delete(worker);
        worker.terminate();
      }
      this.dispatch();
    };
    const worker = startWorker(this.task, settle, (failure) => settle({ failure }, false));
    try {
      worker.postMessage({ context: this.context });
    } catch (error) {
      worker.terminate();
      throw error;
    }
    this.workers.set(worker, undefined);
    return worker;
  }
}
