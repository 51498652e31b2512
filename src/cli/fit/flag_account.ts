/** The account that the flags of a command line give, for any values of the free ones. */
import { refuseLowerBound } from "../../analysis/spikes/restart.ts";
import type { Account } from "../../fit/account.ts";
import { readJsonFile } from "../../io/text_file.ts";
import { InputError } from "../../model/errors.ts";
import { fromParameters } from "../../model/parameters.ts";
import { parseProblem, type Problem } from "../../model/problem.ts";
import { parseQuantity, type TimeUnit } from "../../model/quantity.ts";
import { parseSignal, SIGNAL_RANGE } from "../../model/signal.ts";
import type { Table } from "../../model/table.ts";
import type { Arguments, Flags } from "../command.ts";
import { readDrive, withDrive } from "../drive_flags.ts";
import { readParameters, readProblemPath } from "../problem_flags.ts";
import { readClock, readNeuron, readReset } from "../unit_flags.ts";
import type { FreeFlag } from "./free_flags.ts";

export const TIMING_FLAGS: Flags = {
  delay: {
    value: "T",
    help: "added to every passage time; in a spike train, how much later than its crossing a " +
      "spike is recorded",
  },
  gain: { value: "G", help: "a factor on the stimulus of --drive; default 1" },
  lapse: { value: "P", help: "the share of trials that end at random, whatever the model says" },
  "lapse-t-max": { value: "T", help: "those are uniform from 0 to this time, and over the bounds" },
};

export function scaledTable({ t, value, period }: Table, gain: number, stretch = 1): Table {
  return {
    t: stretch === 1 ? t : t.map((time) => time * stretch),
    value: value.map((x) => x * gain),
    ...period && { period: period * stretch },
  };
}

/** A dimensionless problem with the values of the free flags in place of its own. */
function patched(problem: Problem, args: Arguments, free: readonly string[]): Problem {
  const read = (flag: string): number | undefined =>
    free.includes(flag) ? args.number(flag) : undefined;
  const drive = parseSignal("drive", problem.drive ?? 0);
  const [tone, ...others] = drive.tones;
  const [amplitude = tone?.amplitude, omega = tone?.omega, phase = tone?.phase] = [
    "amplitude",
    "omega",
    "phase",
  ].map(read);
  const needsTone = ["amplitude", "omega", "phase"].find((flag) => free.includes(flag));
  if (needsTone && (amplitude === undefined || omega === undefined)) {
    throw new InputError(
      `${needsTone} is free but the drive has no tone; give its amplitude and omega`,
    );
  }
  const bound = (key: "threshold" | "lower"): Problem["lower"] => {
    const [level, offset] = [problem[key], read(key)];
    return offset === undefined ? level : typeof level === "object" ? { ...level, offset } : offset;
  };
  return {
    ...problem,
    noise: read("noise") ?? problem.noise,
    leak: read("leak") ?? problem.leak,
    start: read("start") ?? problem.start,
    startWidth: read("start-width") ?? problem.startWidth,
    threshold: bound("threshold"),
    lower: bound("lower"),
    drive: {
      ...drive,
      offset: read("offset") ?? drive.offset,
      tones: amplitude === undefined ? [] : [{ amplitude, omega, phase }, ...others],
    },
  };
}

/** The problem before the free flags act. Its start stays open if none is given. */
async function readBase(given: Arguments, standing: Arguments): Promise<Problem> {
  const path = readProblemPath(given);
  if (path !== undefined) {
    const input = await readJsonFile(path);
    const isRecord = typeof input === "object" && input !== null && !Array.isArray(input);
    if (!isRecord) parseProblem(input);
    return input as Problem;
  }
  const isPreset = given.has("preset") || given.has("barrier");
  const parameters = readParameters(isPreset ? given : standing);
  if (!isPreset && parameters.noise === undefined) {
    throw new InputError(
      "the noise is neither given nor free; give --noise, or add noise to --free",
    );
  }
  const { start, lower, startWidth } = parameters;
  // These are checked with the free values in place.
  const open = { start: SIGNAL_RANGE.min, lower: undefined, startWidth: undefined };
  return { ...fromParameters({ ...parameters, ...open }), start, lower, startWidth };
}

/** What one unit of a stimulus adds to the drive, but for factors that cannot be free. */
function stimulusUnit(args: Arguments, isCharge: boolean): number {
  const neuron = readNeuron(args);
  if (!neuron) return 1;
  const [threshold, reset] = ["threshold", "reset"].map((flag) =>
    parseQuantity(`--${flag}`, args.text(flag), "voltage")
  );
  return (isCharge ? neuron.tauMs : 1) / (threshold - reset);
}

interface FlagModel {
  /** The problem that a file or a preset gives, if there is one. */
  base?: Problem;
  /** `args` has the free flags at the values to try. */
  account(args: Arguments, isTrain: boolean, unit?: TimeUnit): Account;
}

/** `standing` is the command line `given` with every free flag at its stand-in. */
export async function readFlagModel(
  given: Arguments,
  standing: Arguments,
  free: readonly FreeFlag[],
): Promise<FlagModel> {
  const flags = free.map(({ flag }) => flag);
  const base = readNeuron(standing) ? undefined : await readBase(given, standing);
  const table = await readDrive(standing);
  if (!table && standing.has("gain")) {
    throw new InputError("gain is a factor on --drive; give that too");
  }
  if (standing.has("lapse") !== standing.has("lapse-t-max")) {
    throw new InputError("lapses need both --lapse and --lapse-t-max; give the other too");
  }
  if (table && flags.includes("tau") && given.has("capacitance") && !given.has("drive-unit")) {
    throw new InputError("with tau free, state the unit of the stimulus with --drive-unit");
  }
  const isCharge = given.has("capacitance") && /A$/.test(given.text("drive-unit") ?? "");
  const followsTau = given.text("drive-time-unit") === "tau";

  function account(args: Arguments, isTrain: boolean, unit?: TimeUnit): Account {
    const clock = readClock(args, unit);
    const gain = (args.number("gain") ?? 1) * stimulusUnit(args, isCharge) /
      stimulusUnit(standing, isCharge);
    const stretch = followsTau ? 1 : readClock(standing, unit).tau / clock.tau;
    const plain = base ? patched(base, args, flags) : readNeuron(args)!.problem;
    const problem = withDrive(plain, table && scaledTable(table, gain, stretch));
    if (isTrain) refuseLowerBound(problem.lower !== undefined);
    const share = args.number("lapse", { min: 0, below: 1 });
    return {
      problem: parseProblem(isTrain ? { ...problem, start: readReset(args) } : problem),
      tau: clock.tau,
      delay: clock.time("delay"),
      refractory: clock.time("refractory", { min: 0 }),
      ...share !== undefined &&
        { lapse: { share, tMax: clock.time("lapse-t-max", { above: 0 })! } },
    };
  }
  return { base, account };
}
