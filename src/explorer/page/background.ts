/** Work off the main thread, in which the newest call supersedes the others. */
import type { Call, Reply } from "../messages.ts";
import { byId } from "./dom.ts";

/** A call that ends this soon is waited for, since a fresh worker is slow until it has warmed up. */
const PATIENCE_MS = 400;

const SOURCE = URL.createObjectURL(
  new Blob([byId("worker").textContent!], { type: "text/javascript" }),
);

interface Job<Result> {
  call: Call;
  onResult(result: Result): void;
  onError(message: string): void;
}

export class Background<Result> {
  private worker?: Worker;
  private running?: Job<Result>;
  private waiting?: Job<Result>;
  private isOverdue = false;
  private timer?: number;

  /** `bar` is shown while a call is slow. */
  constructor(private readonly bar: HTMLProgressElement) {}

  get isBusy(): boolean {
    return this.running !== undefined;
  }

  run(job: Job<Result>): void {
    if (this.isOverdue) this.cancel();
    if (this.running) this.waiting = job;
    else this.start(job);
  }

  cancel(): void {
    if (!this.running) return;
    this.worker?.terminate();
    this.worker = this.waiting = undefined;
    this.rest();
  }

  private start(job: Job<Result>): void {
    this.running = job;
    const worker = this.worker ??= new Worker(SOURCE, { name: "firstpassage-explorer" });
    worker.onmessage = ({ data }): void => {
      if (worker === this.worker) this.receive(data);
    };
    worker.onerror = ({ message }): void => {
      this.cancel();
      job.onError(`the browser stopped the solver (${message ?? "no reason is given"})`);
    };
    worker.postMessage(job.call);
    this.timer = setTimeout(() => {
      const { waiting } = this;
      this.isOverdue = true;
      if (waiting) this.run(waiting);
      else this.bar.hidden = false;
    }, PATIENCE_MS);
  }

  private receive(reply: Reply<Result>): void {
    if ("progress" in reply) {
      this.bar.value = reply.progress;
      return;
    }
    const { running, waiting } = this;
    this.waiting = undefined;
    this.rest();
    if (waiting) this.start(waiting);
    if ("result" in reply) running?.onResult(reply.result);
    else running?.onError(reply.error);
  }

  private rest(): void {
    clearTimeout(this.timer);
    this.running = undefined;
    this.isOverdue = false;
    this.bar.hidden = true;
    this.bar.removeAttribute("value");
  }
}
