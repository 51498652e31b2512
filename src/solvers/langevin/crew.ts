/** Worker threads that help with one assignment. */
import { type Assignment, STOPPED } from "./block_sampler.ts";
import { WORKER_NAME, WORKER_URL, type WorkerReply } from "./worker.ts";

/** Whether a worker can load its module without asking the user. */
export function mayStartWorkers(): boolean {
  if (typeof Deno === "undefined") return false;
  const url = new URL(WORKER_URL);
  if (url.protocol === "file:") {
    // A compiled binary reads its own modules freely.
    return Deno.build.standalone ||
      Deno.permissions.querySync({ name: "read", path: new URL("../..", url) }).state === "granted";
  }
  const host = `${url.hostname}:${url.port || (url.protocol === "https:" ? 443 : 80)}`;
  return Deno.permissions.querySync({ name: "import", host }).state === "granted";
}

/** A worker that fails to load has taken no block, so the other threads do its share. */
export class Crew {
  /** What the workers that are done have counted, for the caller to take. */
  readonly replies: WorkerReply[] = [];
  /** The workers that have neither replied nor failed. */
  busy = 0;
  /** The message of the last failure. */
  failure?: string;
  private readonly workers: Worker[] = [];
  private wake?: () => void;

  constructor(private readonly assignment: Assignment) {}

  get started(): boolean {
    return this.workers.length > 0;
  }

  start(count: number): void {
    for (let i = 0; i < count; i++) {
      const worker = new Worker(WORKER_URL, { type: "module", name: WORKER_NAME });
      this.workers.push(worker);
      this.busy++;
      worker.onmessage = ({ data }: MessageEvent<WorkerReply>): void => {
        this.replies.push(data);
        this.busy--;
        this.wake?.();
      };
      worker.onerror = (event): void => {
        event.preventDefault();
        this.failure = event.message;
        this.busy--;
        this.wake?.();
      };
      worker.postMessage(this.assignment);
    }
  }

  /** Waits until a worker replies or fails, but no longer than `milliseconds`. */
  async news(milliseconds: number): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    const timer = setTimeout(this.wake = resolve, milliseconds);
    await promise;
    clearTimeout(timer);
  }

  stop(): void {
    Atomics.store(this.assignment.counters, STOPPED, 1);
    for (const worker of this.workers) worker.terminate();
  }
}
