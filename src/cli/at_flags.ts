/** The flags for values at named times, and for their logarithms. */
import { fileName } from "../io/text_file.ts";
import { dropUnitRounding } from "../model/digits.ts";
import { InputError } from "../model/errors.ts";
import { HORIZON_RANGE } from "../model/grid.ts";
import { MILLISECONDS, parseQuantity, type TimeUnit, unitOf } from "../model/quantity.ts";
import { requireNumber, show } from "../model/validate.ts";
import { type Arguments, type Flags, isDecimal, parseNumber } from "./command.ts";
import type { Clock } from "./unit_flags.ts";

export const AT_FLAGS: Flags = {
  at: {
    value: "T1,T2,…",
    help:
      "these times, in this order, instead of the grid; or a file with one to a line, - for stdin",
    reads: (text) => [text],
  },
  log: {
    help: "add the logarithms of the densities and the survival; --tol, then 1e-6 by default, " +
      "becomes their absolute error",
  },
};

/** A time in the clock's unit. A bare number is in the unit `bare`, or refused if there is none. */
function parseTime(name: string, word: string, { tau, unit }: Clock, bare?: TimeUnit): number {
  const range = { min: 0, max: HORIZON_RANGE.max };
  if (!unit) {
    if (!unitOf(word, "time")) return parseNumber(name, word, range);
    throw new InputError(`${name} is ${show(word)}; a time with a unit needs --tau too`);
  }
  const quantity = bare && isDecimal(word) ? word + bare : word;
  const milliseconds = parseQuantity(name, quantity, "time", "not negative");
  const time = unitOf(quantity, "time") === unit
    ? parseFloat(word)
    : dropUnitRounding(milliseconds / MILLISECONDS[unit]);
  requireNumber(`${name} over --tau`, time / tau, range);
  return time;
}

async function readFileTimes(args: Arguments, path: string, clock: Clock): Promise<number[]> {
  const { readTimesFile } = await import("../io/times_file.ts");
  const { words, lines, unit } = await readTimesFile(path);
  if (unit && !clock.unit) {
    throw new InputError(`the times of ${fileName(path)} are in ${unit}; give --tau too`);
  }
  const bare = unit ?? (args.has("time-unit") ? clock.unit : undefined);
  if (clock.unit && !bare && isDecimal(words[0])) {
    throw new InputError(`the times of ${fileName(path)} have no unit; name it with --time-unit`);
  }
  const file = fileName(path);
  return words.map((word, i) => parseTime(`line ${lines[i]} of ${file}`, word, clock, bare));
}

/** The times that `--at` names, in the unit of the clock. */
export async function readAt(args: Arguments, clock: Clock): Promise<Float64Array | undefined> {
  const text = args.text("at");
  if (text === undefined) return;
  const clash = ["t-max", "step"].find((name) => args.has(name));
  if (clash) throw new InputError(`--at and --${clash} are both given; --at replaces the grid`);
  const words = text.split(",");
  const isList = isDecimal(words[0]) || unitOf(words[0], "time") !== undefined;
  return Float64Array.from(
    isList
      ? words.map((word, i) => parseTime(`time ${i + 1} of --at`, word, clock))
      : await readFileTimes(args, text, clock),
  );
}
