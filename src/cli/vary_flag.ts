/** `--vary`: the axes of a sweep. */
import { roundToDigits } from "../model/digits.ts";
import { InputError } from "../model/errors.ts";
import { flagName } from "../model/parameters.ts";
import { type Dimension, parseQuantity, unitOf } from "../model/quantity.ts";
import { requireChoice, requireNumber, show } from "../model/validate.ts";
import { MODEL_AXES, NEURON_AXES, type SweepAxis } from "../sweep/axes.ts";
import { MAX_POINTS } from "../sweep/sweep.ts";
import { type Arguments, type Flags, isDecimal, parseNumber } from "./command.ts";
import { isNeuron } from "./unit_flags.ts";

const AXES = [...new Set([...MODEL_AXES, ...Object.keys(NEURON_AXES)])];
/** Gives 0.3 for 0.30000000000000004. */
const DIGITS = 14;

export const VARY_FLAG: Flags = {
  vary: {
    value: "NAME=VALUES",
    help: `an axis, one of ${MODEL_AXES.map(flagName).join(", ")} (barrier is the lowest, width ` +
      "the range above it), or any flag of a neuron, with a unit on each value; VALUES is A,B,C " +
      "or FROM:TO:COUNT or FROM:TO:COUNT:log; may be repeated",
    repeatable: true,
  },
};

type Values = Omit<SweepAxis, "name">;

/** Bare numbers, or quantities in the unit of the first. */
function readNumbers(flag: string, words: string[], dimensions: (Dimension | "none")[]): Values {
  const measures = dimensions.filter((dimension) => dimension !== "none");
  if (measures.length === 0 || (dimensions.includes("none") && isDecimal(words[0]))) {
    return { values: words.map((word) => parseNumber(flag, word)) };
  }
  const dimension = measures.find((each) => unitOf(words[0], each)) ?? measures[0];
  const sizes = words.map((word) => parseQuantity(flag, word, dimension));
  const unit = unitOf(words[0], dimension);
  const one = parseQuantity(flag, `1${unit}`, dimension);
  return { values: sizes.map((size) => roundToDigits(size / one, DIGITS)), unit };
}

function spaced(first: number, last: number, length: number, isLog: boolean): number[] {
  return Array.from({ length }, (_, i) => {
    const [before, after] = [(length - 1 - i) / (length - 1), i / (length - 1)];
    const value = isLog ? first ** before * last ** after : first * before + last * after;
    // Rounding leaves 1e-17 halfway between −x and x.
    const isZero = !isLog && Math.abs(value) < 10 ** -DIGITS * Math.abs(last - first);
    return isZero ? 0 : roundToDigits(value, DIGITS);
  });
}

function readValues(flag: string, text: string, dimensions: (Dimension | "none")[]): Values {
  const [from, to, count, scale, ...rest] = text.split(":");
  if (to === undefined) return readNumbers(flag, text.split(","), dimensions);
  if (count === undefined || (scale ?? "log") !== "log" || rest.length > 0) {
    throw new InputError(
      `${flag} is ${show(text)}; give A,B,C or FROM:TO:COUNT or FROM:TO:COUNT:log`,
    );
  }
  const range = { min: 2, max: MAX_POINTS, integer: true };
  const length = parseNumber(`the count of ${flag}`, count, range);
  const { values, unit } = readNumbers(flag, [from, to], dimensions);
  const [first, last] = values.map((end) => requireNumber(flag, end, scale ? { above: 0 } : {}));
  return { values: spaced(first, last, length, scale !== undefined), unit };
}

/** An axis is named as its flag is, or as its column. */
function splitAxis(text: string): { name: string; values: string } {
  const parts = /^([^=]*)=(.+)$/.exec(text);
  if (!parts) {
    throw new InputError(`--vary is ${show(text)}; give NAME=VALUES, as in omega=0.1,0.2`);
  }
  const flags = AXES.map(flagName);
  const flag = requireChoice(
    "--vary",
    AXES.includes(parts[1]) ? flagName(parts[1]) : parts[1],
    flags,
  );
  return { name: AXES[flags.indexOf(flag)], values: parts[2] };
}

/** Reads {@link VARY_FLAG}. */
export function readAxes(args: Arguments): SweepAxis[] {
  const typed = args.all("vary").map(splitAxis);
  const isPhysical = isNeuron(
    args.with(Object.fromEntries(typed.map(({ name }) => [flagName(name), ""]))),
  );
  const offered: readonly string[] = isPhysical ? Object.keys(NEURON_AXES) : MODEL_AXES;
  return typed.map(({ name, values }) => {
    const flag = `--vary ${flagName(name)}`;
    if (!offered.includes(name)) {
      throw new InputError(
        isPhysical
          ? `${flag} is not for a neuron; vary one of ${offered.map(flagName).join(", ")}`
          : `${flag} is for a neuron; give one in physical units, with --rest and its flags`,
      );
    }
    const [, ...dimensions] = isPhysical ? NEURON_AXES[name] : [name];
    return { name, ...readValues(flag, values, dimensions) };
  });
}
