/** Threads under Node. Its modules are asked for, not imported, so that browsers can load this. */
import type { Port, Thread } from "./runtime.ts";

/**
 * A worker loads the file that defines its task. If a user has bundled us into a program, that
 * file is the whole program, which must not run again.
 */
const IS_OWN_FILE = /\/firstpassage-\w+\.js$/.test(import.meta.url);

const node = typeof Deno === "undefined" && IS_OWN_FILE ? globalThis.process : undefined;
const threads = node?.getBuiltinModule?.("node:worker_threads");

/** The functions of runtime.ts, or undefined anywhere but in the npm package under Node. */
export const NODE_THREADS = threads && {
  coreCount: (): number => node!.getBuiltinModule("node:os").availableParallelism(),

  startWorker<Message>(
    { name, url }: { name: string; url: string },
    onMessage: (message: Message) => void,
    onFailure: (reason: string) => void,
  ): Thread {
    // Node's own flags, such as --input-type, are meant for the user's script.
    return new threads.Worker(new URL(url), { workerData: name, execArgv: [] })
      .on("message", onMessage)
      .on("error", (error: Error) => onFailure(error.message));
  },

  listenAs<Message>(name: string, onMessage: (message: Message, parent: Port) => void): void {
    const { parentPort, workerData } = threads;
    if (workerData === name) parentPort!.on("message", (x) => onMessage(x, parentPort as Port));
  },
};
