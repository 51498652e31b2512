import { InputError } from "../model/errors.ts";
import { defineTask, type WorkerTask } from "../parallel/task.ts";

/** Adds its input to its context. It refuses a negative input, fails at NaN and hangs at ∞. */
export const SUM: WorkerTask<number, number, number> = defineTask({
  name: "firstpassage-sum",
  url: import.meta.url,
  run(context: number, input: number): number | Promise<number> {
    if (input < 0) throw new InputError("negative");
    if (Number.isNaN(input)) throw new RangeError("not a number");
    return input === Infinity ? new Promise(() => {}) : context + input;
  },
});
