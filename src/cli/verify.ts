import type { SolverReply, SolverRequest } from "../suite/protocol.ts";
import type { Report } from "../verify/report.ts";
import {
  type Feature,
  FEATURES,
  kebabCase,
  MODEL_FEATURES,
  RANGE_NAMES,
  type Ranges,
  requireSpelling,
} from "../suite/domain.ts";
import { FAMILIES } from "../suite/families.ts";
import { DEFAULTS, verifyForeign, verifyOwn } from "../verify/verification.ts";
import type { VerifyOptions } from "../verify/verify.ts";
import { ChildSolver } from "../io/child_solver.ts";
import { readExpectedFailures } from "../io/expected_failures_file.ts";
import { isStdout, statIfPresent } from "../io/output.ts";
import { PROTOCOL_FORMS } from "../io/protocol/forms.ts";
import { InputError } from "../model/errors.ts";
import { requireChoice, show } from "../model/validate.ts";
import { type Arguments, type Command, type ExitCode, parseNumber } from "./command.ts";
import { invocation, shellLine } from "./invocation.ts";
import { readOutput } from "./output_flags.ts";
import { LANGUAGES, template } from "./templates.ts";
import { say, withProgress } from "./terminal.ts";
import { readReportWriter, REPORT_FLAGS } from "./verify_output.ts";

const DEFAULT_TIMEOUT = 30;
/** A function drive cannot be sent to another process. */
const JSON_FEATURES = FEATURES.filter((feature) => feature !== "function");
const RANGE_FLAG_NAMES = RANGE_NAMES.map(kebabCase);
/** The flags that decide what a case asks and allows. */
const REPLAYED_FLAGS = [
  "command",
  "protocol",
  "tol",
  "paths",
  "range",
  "features",
  "family",
  "timeout",
  "resolution",
  "property",
];

function readRanges(args: Arguments): Ranges {
  const ranges: Ranges = {};
  for (const text of args.all("range")) {
    const parts = /^([^=]+)=([^,]+),([^,]+)$/.exec(text);
    if (!parts) {
      throw new InputError(`--range is ${show(text)}; give NAME=LOW,HIGH as in omega=0.1,2`);
    }
    const name = RANGE_NAMES.find((name) => name === parts[1]) ??
      RANGE_NAMES[RANGE_FLAG_NAMES.indexOf(requireChoice("--range", parts[1], RANGE_FLAG_NAMES))];
    if (ranges[name]) throw new InputError(`--range ${parts[1]} is given twice; give it once`);
    ranges[name] = [parseNumber("--range", parts[2]), parseNumber("--range", parts[3])];
  }
  return ranges;
}

function readFeatures(args: Arguments): readonly Feature[] | undefined {
  const offered = args.has("command") ? JSON_FEATURES : FEATURES;
  return args.text("features")?.split(",").flatMap((text) => {
    const name = requireSpelling("--features", text.trim(), [...offered, "all", ...MODEL_FEATURES]);
    return name === "all" ? offered : name;
  });
}

function readSeed(args: Arguments): number {
  if (args.text("seed") !== "random") return args.number("seed") ?? DEFAULTS.seed;
  const [seed] = crypto.getRandomValues(new Uint32Array(1));
  say(`seed ${seed}`);
  return seed;
}

/** This command again, with the flags that decide its cases and then `last`. */
function sameCommand(args: Arguments, method: string | undefined, last: string[]): string {
  const words = [
    ...args.has("command") || method === undefined ? [] : ["--method", method],
    ...REPLAYED_FLAGS.flatMap((name) => args.all(name).flatMap((value) => [`--${name}`, value])),
    ...last,
  ];
  return `${invocation()} verify ${shellLine(words)}`;
}

async function verify(args: Arguments, options: VerifyOptions & { seed: number }): Promise<Report> {
  const seed = ["--seed", `${options.seed}`];
  const excused = args.all("expected-failures").flatMap((path) => ["--expected-failures", path]);
  const overrides = {
    replayText: (solver: string, token: string) =>
      sameCommand(args, solver, [...seed, "--replay", token]),
    repeatText: (cases: number) =>
      sameCommand(args, args.text("method"), [...excused, ...seed, "--cases", `${cases}`]),
  };
  const commandLine = args.text("command");
  const form = PROTOCOL_FORMS[args.choice("protocol", ["json", "text"]) ?? "json"];
  if (commandLine === undefined) {
    if (args.has("protocol")) throw new InputError("--protocol is given alone; add --command CMD");
    return await verifyOwn(args.text("method"), options, overrides);
  }
  if (args.has("method")) throw new InputError("--command and --method are both given; give one");
  const timeout = args.number("timeout", { above: 0 }) ?? DEFAULT_TIMEOUT;
  const usualPaths = options.paths ?? DEFAULTS.paths;
  await using child = new ChildSolver(
    commandLine,
    ({ paths }) => timeout * Math.max(1, paths / usualPaths),
    form,
  );
  const ask = (request: SolverRequest): Promise<SolverReply> => child.ask(request);
  return await verifyForeign(
    Object.defineProperty(ask, "name", { value: commandLine }),
    { ...options, restart: () => child.restart() },
    overrides,
  );
}

async function writeTemplate(args: Arguments, language: string): Promise<ExitCode> {
  const flags = Object.values(command.flags).flatMap((group) => Object.keys(group));
  const other = flags.find((name) => args.has(name) && name !== "template" && name !== "out");
  if (other) throw new InputError(`--template only prints an adapter; leave out --${other}`);
  const text = template(language, invocation());
  const output = readOutput(args, ["code"]);
  const path = args.text("out") ?? "-";
  // An adapter that is there probably holds the user's solver.
  if (!isStdout(path) && (await statIfPresent(path))?.size) {
    throw new InputError(`${show(path)} exists; remove it, or give another name to --out`);
  }
  await output.write(text);
  return 0;
}

async function run(args: Arguments): Promise<ExitCode> {
  if (args.has("template")) return await writeTemplate(args, args.text("template")!);
  const options = {
    tol: args.number("tol"),
    cases: args.number("cases"),
    budget: args.number("budget", { above: 0 }),
    resolutions: args.text("resolution")?.split(",").map((x) => parseNumber("--resolution", x)),
    paths: args.number("paths"),
    timeLimit: args.number("time-limit", { above: 0 }),
    ranges: readRanges(args),
    features: readFeatures(args),
    family: args.choice("family", FAMILIES),
    properties: args.has("property") ? args.all("property") : undefined,
    replay: args.text("replay"),
    seed: readSeed(args),
    expectedFailures: args.has("expected-failures")
      ? await readExpectedFailures(args.text("expected-failures")!)
      : undefined,
  };
  const writeReports = readReportWriter(args);
  const report = await withProgress(
    "verify",
    (onProgress) => verify(args, { ...options, onProgress }),
  );
  await writeReports(report);
  return report.passed ? 0 : 1;
}

export const command: Command = {
  description: `Runs the property suite on your solver, or without --command on our own. Every run
grades the solver's accuracy. A failure shows the smallest failing request, a likely cause and a
command that replays it. A solver that declines nearly everything fails.

CMD reads one JSON request a line, {"problem", "tMax", "step", "seed", "paths"}, until stdin closes,
and prints one JSON reply a line: {"density": [...]} at 0, step, ... tMax ("survival" is optional),
or {"times": [...], "paths": N} without the survivors, or {"unsupported": "why"}. A lower bound
needs "lowerDensity" or "lowerTimes" too, and "logDensity" may come with a density. With
--protocol text both are plain words and numbers. --template prints a working CMD to start from.`,
  flags: {
    Solver: {
      command: {
        value: "CMD",
        help: "a shell command that speaks the protocol",
        // Any of its words may be the solver's own file.
        reads: (line) => line.match(/(?<=")[^"]+(?=")|(?<=')[^']+(?=')|[^\s"';|&<>()=]{2,}/g) ?? [],
      },
      protocol: { value: "FORM", help: "json (default), or text for a language without JSON" },
      template: { value: "LANGUAGE", help: `only print an adapter, in ${LANGUAGES.join(", ")}` },
      method: { value: "M", help: "one of ours alone, by the name that the report gives it" },
      tol: {
        value: "E",
        help: "the accuracy that it claims: of the density as a fraction of its peak, and of the " +
          "survival absolutely; a sampler gets it on top of its sampling error; default 1e-8",
      },
      "expected-failures": {
        value: "FILE",
        help: "properties that may fail without failing the run, one to a line; # begins a comment",
      },
      resolution: {
        value: "A,B,C",
        help: 'values for the key "resolution" of a request, from coarse to fine; the solver is ' +
          "judged at the last, and its order of convergence is measured",
      },
    },
    Problems: {
      family: {
        value: "NAME",
        help:
          "features and ranges in one word: neuron (leak 1, one tone), wiener (constant drift " +
          "between two constant bounds) or decision (bounds that may collapse, leak, spread start)",
      },
      range: {
        value: "NAME=LOW,HIGH",
        help: `bounds one of ${RANGE_FLAG_NAMES.join(", ")}; may be repeated`,
        repeatable: true,
      },
      features: {
        value: "LIST",
        help: `also send ${JSON_FEATURES.join(", ")} or all of these; and, only by name, ` +
          MODEL_FEATURES.map(kebabCase).join(", "),
      },
      seed: { value: "S", help: `a whole number, or random; default ${DEFAULTS.seed}` },
      property: {
        value: "NAME",
        help: "run only this property; may be repeated",
        repeatable: true,
      },
      replay: { value: "TOKEN", help: "run only the case of an earlier failure" },
    },
    Effort: {
      budget: { value: "SECONDS", help: `the time for new problems; default ${DEFAULTS.budget}` },
      cases: { value: "N", help: "a number of rounds instead, so that every run is the same" },
      paths: {
        value: "N",
        help: `paths for most requests to a sampler; default ${DEFAULTS.paths}`,
      },
      "time-limit": { value: "SECONDS", help: "begin no case after this time" },
      timeout: {
        value: "SECONDS",
        help: `for one reply, and in proportion for a larger sample; default ${DEFAULT_TIMEOUT}`,
      },
    },
    Output: REPORT_FLAGS,
  },
  examples: [
    "verify",
    "verify --template fortran --out adapter.f90",
    'verify --command "python3 examples/adapter.py" --tol 1e-2',
    'verify --command "Rscript ddm.R" --protocol text --family wiener --tol 1e-6',
    'verify --command "./my-solver" --range omega=0.1,2 --time-limit 60 --out report.xml',
  ],
  run,
};
