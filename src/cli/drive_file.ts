/** Reads the file of `--drive`, in the units that it and the flags name. */
import type { Column } from "../io/data/column.ts";
import { parseHeading, wordsOf } from "../io/data/heading.ts";
import { readTable } from "../io/data/read_table.ts";
import { stimulusOf } from "../io/data/stimulus.ts";
import { readSources } from "../io/text_file.ts";
import { dropUnitRounding } from "../model/digits.ts";
import { InputError } from "../model/errors.ts";
import {
  INPUT_UNITS,
  MILLISECONDS,
  parseQuantity,
  TIME_UNITS,
  type TimeUnit,
  unitOf,
} from "../model/quantity.ts";
import { SIGNAL_RANGE } from "../model/signal.ts";
import { parseTable, type Table } from "../model/table.ts";
import { scaleInput } from "../model/units.ts";
import type { Stimulus } from "../sweep/sweep.ts";
import type { Arguments } from "./command.ts";
import { warn } from "./terminal.ts";
import { flagOf, readClock, readNeuron, typedNeuron } from "./unit_flags.ts";

/** The unit that a flag or the column's name states. They must not differ. */
function agreedUnit(
  args: Arguments,
  flag: string,
  units: string[],
  named?: string,
): string | undefined {
  const stated = args.choice(flag, units);
  if (!stated || !named || stated === named) return stated ?? named;
  throw new InputError(`--${flag} is ${stated} but the file says ${named}; correct one`);
}

/** The times of the samples in membrane times. */
function modelTimes(args: Arguments, time: Column): number[] {
  const { unit: own, otherUnit } = parseHeading(time.label);
  if (otherUnit && otherUnit !== "tau") {
    time.fail(0, `${time.name} is in the unit ${otherUnit}; save it in ms, s or us`);
  }
  const unit = agreedUnit(args, "drive-time-unit", [...TIME_UNITS, "tau"], own ?? otherUnit);
  const tau = args.text("tau");
  if (unit === "tau" || (unit ?? tau) === undefined) return [...time.values];
  if (unit === undefined) {
    throw new InputError(
      "the stimulus does not name its unit of time; give --drive-time-unit ms, s, us or tau",
    );
  }
  if (tau === undefined) {
    throw new InputError(
      `the stimulus's times are in ${unit}; give the membrane time too, as in --tau 10ms`,
    );
  }
  const tauInUnit = parseQuantity("--tau", tau, "time", "positive") /
    MILLISECONDS[unit as TimeUnit];
  return Array.from(time.values, (t) => dropUnitRounding(t / tauInUnit));
}

/** The unit of the values, if the column or a flag names one. */
function valueUnit(args: Arguments, { label }: Column): string | undefined {
  const words = wordsOf(label.replace(/[µμ]/, "u"));
  // By itself, "V" or "A" is the name of a quantity.
  const last = words.length > 1 || words[0]?.length > 1 ? words.at(-1) : undefined;
  const named = INPUT_UNITS.find((unit) =>
    unit.length > 1
      ? unit.toLowerCase() === last
      : last && new RegExp(`[_ ([/]${unit}[)\\]]?$`).test(label)
  );
  return agreedUnit(args, "drive-unit", INPUT_UNITS, named);
}

/** What one unit of the values adds to the dimensionless drive. */
function valueScale(args: Arguments, unit?: string): number {
  const neuron = readNeuron(args) && typedNeuron(args);
  if (!neuron && !unit) return 1;
  if (!neuron) {
    throw new InputError(
      `the stimulus is in ${unit}; give a neuron in physical units, with --rest and its flags`,
    );
  }
  if (!unit) {
    throw new InputError(
      `the stimulus does not name its unit; give --drive-unit, one of ${INPUT_UNITS.join(", ")}`,
    );
  }
  return scaleInput(neuron, "one unit of the stimulus", `1${unit}`, flagOf);
}

/** Each sample until the next time, and the last until `end`. */
function held({ t, value }: Table, end: number): Table {
  const steps = { t: [] as number[], value: [] as number[] };
  t.forEach((from, i) => {
    const to = t[i + 1] ?? end;
    if (to === from) return;
    // Equal samples make one step.
    if (steps.value.at(-1) === value[i]) steps.t[steps.t.length - 1] = to;
    else {
      steps.t.push(from, to);
      steps.value.push(value[i], value[i]);
    }
  });
  return steps;
}

export async function readStimulusFile(args: Arguments, path: string): Promise<Stimulus> {
  const clock = readClock(args, args.has("tau") ? "ms" : undefined);
  const [step, period] = ["drive-step", "drive-period"].map((name) =>
    clock.modelTime(name, { above: 0 })
  );
  const columns = args.text("drive-columns")?.split(",");
  const file = await readTable(await readSources([path]), { kind: "curve", columns });
  const stimulus = stimulusOf(file, columns, step !== undefined);
  if (!stimulus.time && args.has("drive-time-unit")) {
    throw new InputError("--drive-time-unit has no effect with --drive-step; drop it");
  }
  const unit = valueUnit(args, stimulus.value);
  const scale = valueScale(args, unit);
  const value = Array.from(stimulus.value.numbers(), (x) => x * scale);
  const t = stimulus.time
    ? modelTimes(args, stimulus.time)
    : value.map((_, i) => dropUnitRounding(i * step!));
  const [first, last] = [t[0], t[t.length - 1]];
  // The last sample is held for one more step, or to the end of the period.
  const end = period === undefined
    ? last + (last - t[t.length - 2] || 1)
    : Math.max(last, first + period);
  const samples = args.has("drive-hold") ? held({ t, value }, end) : { t, value };
  const table = parseTable("--drive", { ...samples, period }, SIGNAL_RANGE);
  const horizon = clock.modelTime("t-max") ?? 0;
  const time = (x: number): string => `${dropUnitRounding(x * clock.tau)}${clock.unit ?? ""}`;
  if (period === undefined && (first > 0 || horizon > dropUnitRounding(table.t.at(-1)!))) {
    warn([
      `the stimulus runs from ${time(first)} to ${
        time(last)
      }; outside that it keeps its first and last value`,
    ]);
  }
  const timeUnit = args.text("drive-time-unit") ??
    parseHeading(stimulus.time?.label ?? "").otherUnit;
  const isCurrent = unitOf(`1${unit}`, "current") !== undefined;
  return { table, isCurrent, isInTau: timeUnit === "tau" };
}
