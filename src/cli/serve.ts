import { writeOutput } from "../io/output.ts";
import { ANSWERING_FORMS, type AnsweringForm } from "../io/protocol/answering.ts";
import { stdinLines } from "../io/stdin_lines.ts";
import { InputError, UnsupportedError } from "../model/errors.ts";
import type { Problem } from "../model/problem.ts";
import { requireRecord } from "../model/validate.ts";
import { parseThreads } from "../parallel/pool.ts";
import { METHOD_NAMES, solve } from "../solvers/methods.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { GRID_FLAGS, LANGEVIN_FLAGS } from "./solver_flags.ts";
import { say } from "./terminal.ts";

type Options = NonNullable<Parameters<typeof solve>[1]>;
type Reply = Record<string, unknown>;

const REQUEST_KEYS = [
  ...["problem", "tMax", "step", "at", "log", "tol", "method"],
  ...["seed", "paths", "dt", "scheme", "keepTimes", "resolution"],
];
/** The reader wakes for every write, so a reply of ordinary size goes out in one. */
const WRITE_SIZE = 2 ** 20;

async function solveRequest(request: unknown, defaults: Options): Promise<Reply> {
  // Our solvers choose their own resolution.
  const { problem, resolution: _, ...keys } = requireRecord("the request", request, REQUEST_KEYS);
  // A client writes null for an argument that was left out.
  const given = Object.entries(keys).filter(([, value]) => value !== null);
  const options = { ...defaults, ...Object.fromEntries(given) };
  const { sample, ...solution } = await solve(problem as Problem, options);
  return { ...solution, ...sample };
}

function refusal(error: unknown): Reply {
  if (error instanceof UnsupportedError) return { unsupported: error.message };
  if (error instanceof InputError) return { error: error.message };
  // A fault of ours. Its stack trace is what a bug report needs, and other requests may be fine.
  say(String(Object(error).stack ?? error));
  return { error: `firstpassage failed: ${String(error)}` };
}

async function send(form: AnsweringForm, reply: Reply): Promise<void> {
  let text = "";
  for (const chunk of form.writeReply(reply)) {
    text += chunk;
    if (text.length < WRITE_SIZE) continue;
    await writeOutput(undefined, text);
    text = "";
  }
  await writeOutput(undefined, text);
}

async function run(args: Arguments): Promise<ExitCode> {
  const form = ANSWERING_FORMS[args.choice("protocol", ["json", "text"] as const) ?? "json"];
  const defaults: Options = {
    method: args.choice("method", METHOD_NAMES),
    tol: args.number("tol", { above: 0, below: 1 }),
    threads: parseThreads({ threads: args.number("threads", { min: 1, integer: true }) }),
  };
  if (Deno.stdin.isTerminal()) say("serve: waiting for requests on stdin; Ctrl-D ends");
  let take;
  for await (const line of stdinLines()) {
    take ??= form.requestReader();
    const read = take(line);
    if (!read) continue;
    take = undefined;
    const reply = read instanceof InputError
      ? refusal(read)
      : await solveRequest(read.request, defaults).catch(refusal);
    await send(form, reply);
  }
  if (take) await send(form, { error: 'stdin closed within a request; close each with "end"' });
  return 0;
}

export const command: Command = {
  description:
    `Answers requests on stdin with our own solvers, until stdin closes, so that a program
in any language pays for the start only once. It speaks the protocol of verify. A request is a line
such as

{"problem": {"noise": 0.1, "drive": 0.4}, "tMax": 4, "step": 1}

and may add at, log, tol and method, and for langevin paths, seed, dt and scheme. The reply is a line
with t, density, survival, rate, errorEstimate, converged and warnings. A bad request is answered
with {"error": ...}, and one that the method does not take with {"unsupported": ...}.`,
  flags: {
    "For requests that do not say": {
      method: { value: "M", help: `${METHOD_NAMES.join(", ")}; default volterra` },
      tol: GRID_FLAGS.tol,
    },
    Server: {
      protocol: { value: "P", help: "json (default), or text for a language without JSON" },
      threads: LANGEVIN_FLAGS.threads,
    },
  },
  examples: [
    "serve < requests.jsonl > replies.jsonl",
    "serve --method fokker-planck --tol 1e-10 --protocol text",
  ],
  run,
};
