import { readJsonFile } from "../io/text_file.ts";
import { InputError } from "../model/errors.ts";
import { flagName, fromParameters, PARAMETER_NAMES, type Parameters } from "../model/parameters.ts";
import { type JsonProblem, PRESET_NAMES } from "../model/presets.ts";
import { parseProblem } from "../model/problem.ts";
import { show } from "../model/validate.ts";
import { type Arguments, type Flags, parseNumber } from "./command.ts";
import { DRIVE_FLAGS, readDrive, withDrive } from "./drive_flags.ts";
import { readNeuron } from "./unit_flags.ts";

/** The flags that give a problem as a few numbers. */
const PARAMETER_FLAGS: Flags = {
  preset: { value: "NAME", help: `${PRESET_NAMES.join(" or ")}; the flags below override it` },
  barrier: {
    value: "LOW,HIGH",
    help: "the range of the barrier over D, which sets noise and amplitude; one value for no drive",
  },
  noise: { value: "D", help: "noise strength, the variance of x without a threshold" },
  offset: { value: "C", help: "the drive is C + A cos(W t + PHI); default 0" },
  amplitude: { value: "A", help: "amplitude of the tone" },
  omega: { value: "W", help: "its angular frequency" },
  phase: { value: "PHI", help: "its phase in radians; default 0" },
  start: {
    value: "X",
    help: "x at t = 0; default: the drive at t = 0 over the leak, or 0 if that is not positive",
  },
  "start-width": { value: "W", help: "the start is uniform over this width; default 0" },
  threshold: { value: "X", help: "default 1" },
  lower: { value: "X", help: "a second absorbing bound, under the start; default none" },
  leak: { value: "L", help: "the drift is I(t) - L x; any number, 0 for none; default 1" },
};

export const PROBLEM_FLAGS: Flags = {
  problem: { value: "FILE", help: "a problem as JSON, which allows any drive; - for stdin" },
  ...PARAMETER_FLAGS,
  ...DRIVE_FLAGS,
};

function readBarrier(text: string): [number, number] {
  const parts = text.split(",");
  if (parts.length > 2) throw new InputError(`--barrier is ${show(text)}; give LOW,HIGH as in 5,8`);
  const [low, high = low] = parts.map((part) => parseNumber("--barrier", part, { above: 0 }));
  return [low, high];
}

/** Reads {@link PARAMETER_FLAGS}. */
export function readParameters(args: Arguments): Parameters {
  const barrier = args.text("barrier");
  return {
    ...Object.fromEntries(PARAMETER_NAMES.map((name) => [name, args.number(flagName(name))])),
    preset: args.choice("preset", PRESET_NAMES),
    barrier: barrier === undefined ? undefined : readBarrier(barrier),
  };
}

function givenParameter(args: Arguments): string | undefined {
  return Object.keys(PARAMETER_FLAGS).find((name) => args.has(name));
}

/** The file that `--problem` names, which leaves no room for the other problem flags. */
export function readProblemPath(args: Arguments): string | undefined {
  const [path, parameter] = [args.text("problem"), givenParameter(args)];
  if (path === undefined || parameter === undefined) return path;
  throw new InputError(`--problem and --${parameter} are both given; put the value in the file`);
}

/**
 * Reads {@link PROBLEM_FLAGS}, or the neuron of a command that takes physical units. `start` is for
 * a problem that has none, in place of I(0).
 */
export async function readProblem(args: Arguments, start?: number): Promise<JsonProblem> {
  const neuron = readNeuron(args);
  const table = await readDrive(args);
  if (neuron) return withDrive(neuron.problem, table);
  const path = readProblemPath(args);
  if (path === undefined) {
    const given = readParameters(args);
    if (givenParameter(args)) {
      return fromParameters({ ...given, table, start: given.start ?? start });
    }
    throw new InputError("no problem is given; give --preset, --problem, --barrier or --noise");
  }
  const input = withDrive(await readJsonFile(path), table);
  const isRecord = typeof input === "object" && input !== null && !Array.isArray(input);
  return parseProblem(isRecord && !("lower" in input) ? { start, ...input } : input) as JsonProblem;
}
