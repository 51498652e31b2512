/** A recorded stimulus as a part of the drive. */
import { InputError } from "../model/errors.ts";
import { INPUT_UNITS, TIME_UNITS } from "../model/quantity.ts";
import type { Table } from "../model/table.ts";
import type { Stimulus } from "../sweep/sweep.ts";
import type { Arguments, Flags } from "./command.ts";

export const DRIVE_FLAGS: Flags = {
  drive: {
    value: "FILE",
    help: "a recorded stimulus, as times and values; it is added to --offset and the tone, with " +
      "straight lines between its samples",
  },
  "drive-step": { value: "T", help: "the time between samples, for a file without times" },
  "drive-hold": { help: "hold each sample until the next, in place of straight lines" },
  "drive-period": { value: "T", help: "repeat the stimulus after this time" },
  "drive-unit": { value: "U", help: `${INPUT_UNITS.join(", ")}: of its values, for a neuron` },
  "drive-time-unit": {
    value: "U",
    help: `${TIME_UNITS.join(", ")}, tau: of its times, with --tau`,
  },
  "drive-columns": { value: "A,B,…", help: "as in t,-,value, or by name: t=time,value=current" },
};

/** {@link readDrive}, with what a sweep needs to convert the table for other neurons. */
export async function readStimulus(args: Arguments): Promise<Stimulus | undefined> {
  const path = args.text("drive");
  if (path === undefined) {
    const idle = Object.keys(DRIVE_FLAGS).find((name) => args.has(name));
    if (idle) throw new InputError(`--${idle} has no effect without --drive; add that or drop it`);
    return undefined;
  }
  const { readStimulusFile } = await import("./drive_file.ts");
  return await readStimulusFile(args, path);
}

/** The table of `--drive` in the model's units; undefined without that flag. */
export async function readDrive(args: Arguments): Promise<Table | undefined> {
  return (await readStimulus(args))?.table;
}

/** A problem, as the user wrote it or in full, with a table added to its drive. */
export function withDrive<Input>(problem: Input, table: Table | undefined): Input {
  if (!table || typeof problem !== "object" || problem === null) return problem;
  const { drive = 0 } = problem as { drive?: unknown };
  const signal = typeof drive === "object" && drive !== null ? drive : { offset: drive };
  if ("table" in signal) {
    throw new InputError("the problem's drive has a table already; leave out --drive");
  }
  return { ...problem, drive: { ...signal, table } };
}
