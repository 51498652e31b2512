/** One test with steps, in the test runner of Deno or of Node. */
import { InputError } from "../model/errors.ts";

/** The part of Deno's test context that a report needs. */
export interface Steps {
  step(step: { name: string; ignore: boolean; fn(): void }): Promise<unknown>;
}

export function registerTest(name: string, run: (steps: Steps) => Promise<void>): void {
  if (typeof Deno !== "undefined") return Deno.test(name, run);
  const runner = globalThis.process?.getBuiltinModule?.("node:test");
  if (!runner) {
    throw new InputError("testSolver needs Deno, or Node 20.16 or later; call verifySolver here");
  }
  runner.test(name, (context) => {
    return run({ step: ({ name, ignore, fn }) => context.test(name, { skip: ignore }, fn) });
  });
}
