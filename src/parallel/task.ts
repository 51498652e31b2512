/** A function that workers can run, and the worker's side of the exchange. */
import { InputError } from "../model/errors.ts";
import { listenAs } from "./runtime.ts";

/** The context, the inputs and the outputs pass between threads, so they must be plain data. */
export interface WorkerTask<Context, Input, Output> {
  /** Unique. It tells our workers from each other, and from a user's that import the library. */
  name: `firstpassage-${string}`;
  /** `import.meta.url` of the module that defines the task, which a worker loads. */
  url: string;
  /** A thread gets the context once, and passes the same object to every call. */
  run(context: Context, input: Input): Output | Promise<Output>;
  /** The buffers of an output that are moved instead of copied. */
  transfer?(output: Output): ArrayBufferLike[];
}

export type Request<Context, Input> = { context: Context } | { input: Input };
export type Reply<Output> = { output: Output } | { failure: string; isInputError?: boolean };

/** Call this at the top level of a module, so that a worker listens as soon as it has loaded. */
export function defineTask<Context, Input, Output>(
  task: WorkerTask<Context, Input, Output>,
): WorkerTask<Context, Input, Output> {
  let context: Context;
  listenAs<Request<Context, Input>>(task.name, async (request, parent) => {
    if ("context" in request) return void (context = request.context);
    try {
      const output = await task.run(context, request.input);
      parent.postMessage({ output }, task.transfer?.(output));
    } catch (error) {
      const isInputError = error instanceof InputError;
      parent.postMessage({ failure: isInputError ? error.message : String(error), isInputError });
    }
  });
  return task;
}
