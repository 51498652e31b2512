/** All that the worker pool needs from the runtime. */
import { NODE_THREADS } from "./node_threads.ts";

/** The thread that started this worker. */
export interface Port {
  postMessage(message: unknown, transfer?: ArrayBufferLike[]): void;
}

export interface Thread {
  postMessage(message: unknown): void;
  terminate(): void;
}

export function coreCount(): number {
  return NODE_THREADS?.coreCount() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
}

/** Whether a worker can load the library without asking the user. */
export function mayStartWorkers(): boolean {
  if (typeof Deno === "undefined") return NODE_THREADS !== undefined;
  const url = new URL("..", import.meta.url);
  if (url.protocol === "file:") {
    // A compiled binary reads its own modules freely.
    return Deno.build.standalone ||
      Deno.permissions.querySync({ name: "read", path: url }).state === "granted";
  }
  const host = `${url.hostname}:${url.port || (url.protocol === "https:" ? 443 : 80)}`;
  return Deno.permissions.querySync({ name: "import", host }).state === "granted";
}

/** Runs the module at `url` in a worker called `name`. */
export function startWorker<Message>(
  { name, url }: { name: string; url: string },
  onMessage: (message: Message) => void,
  onFailure: (reason: string) => void,
): Thread {
  if (NODE_THREADS) return NODE_THREADS.startWorker({ name, url }, onMessage, onFailure);
  const worker = new Worker(url, { type: "module", name });
  worker.onmessage = ({ data }): void => onMessage(data);
  worker.onerror = (event): void => {
    event.preventDefault();
    onFailure(event.message);
  };
  return worker;
}

/** Listens if this thread is a worker called `name`, and otherwise does nothing. */
export function listenAs<Message>(
  name: string,
  onMessage: (message: Message, parent: Port) => void,
): void {
  if (NODE_THREADS) return NODE_THREADS.listenAs(name, onMessage);
  const scope = globalThis as unknown as Port & Pick<Worker, "onmessage"> & { name?: string };
  if (scope.name === name) scope.onmessage = ({ data }): void => onMessage(data, scope);
}
