/** The worker, which answers one call at a time. */
import { Arguments } from "../../cli/command.ts";
import { InputError } from "../../model/errors.ts";
import { listenAs } from "../../parallel/runtime.ts";
import { operandOf } from "../calls.ts";
import type { Call, Finding, Reply, Solved } from "../messages.ts";
import { solveBoth } from "./curves.ts";
import { checkFile, fitFile } from "./data.ts";
import { provide } from "./files.ts";

const COMMANDS = { solve: solveBoth, check: checkFile, fit: fitFile };
const PROGRESS_MS = 100;

listenAs<Call>("firstpassage-explorer", async (call, page) => {
  const reply = (message: Reply<Solved | Finding>): void => page.postMessage(message);
  let reported = performance.now();
  function onProgress(progress: number): void {
    if (performance.now() - reported < PROGRESS_MS) return;
    reported = performance.now();
    reply({ progress });
  }
  provide(call);
  const flags = new Map(Object.entries(call.flags).map(([name, value]) => [name, [value]]));
  const args = new Arguments(flags, call.file ? [operandOf(call.file)] : []);
  try {
    reply({ result: await COMMANDS[call.command](args, onProgress) });
  } catch (error) {
    reply({ error: error instanceof InputError ? error.message : `a fault of ours: ${error}` });
  }
});
