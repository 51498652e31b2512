/** The study of `--model`. */
import { type FitModel, type FitValue, type Group, studyOf } from "../../fit/model.ts";
import { parseModelFile } from "../../fit/model_file.ts";
import { parseParameters } from "../../fit/ranges.ts";
import { readJsonFile } from "../../io/text_file.ts";
import { InputError } from "../../model/errors.ts";
import type { Problem } from "../../model/problem.ts";
import type { Arguments } from "../command.ts";
import { readDataSet, requireSettled } from "../data_flags.ts";
import { readDrive, withDrive } from "../drive_flags.ts";
import { PROBLEM_FLAGS } from "../problem_flags.ts";
import { NEURON_FLAGS } from "../unit_flags.ts";
import { scaledTable, TIMING_FLAGS } from "./flag_account.ts";
import { sampleOf, type Subject } from "./subject.ts";

export async function readModelSubject(args: Arguments, by: string[]): Promise<Subject> {
  const file = parseModelFile(await readJsonFile(args.text("model")!));
  const { columns, gain = 1 } = file;
  const own = (["reset", "refractory"] as const).filter((key) => file.model[key] !== undefined);
  const clash = [...Object.keys({ ...PROBLEM_FLAGS, ...NEURON_FLAGS, ...TIMING_FLAGS }), ...own]
    .find((flag) => args.has(flag) && !flag.startsWith("drive"));
  if (clash) {
    throw new InputError(`--model and --${clash} are both given; put the value in the file`);
  }
  const table = await readDrive(args);
  if (!table && file.gain !== undefined) {
    throw new InputError("gain is a factor on --drive; give that too");
  }
  // A reset announces a spike train. Its value here only lets the file be read.
  const announced = own.includes("reset") ? args.with({ reset: "0" }) : args;
  const set = await readDataSet(announced, {
    named: file.roles,
    explained: [...by, ...columns],
    inspect: (table) => file.requireColumns(table.columns.map(({ label }) => label)),
  });
  const model: FitModel = {
    ...file.model,
    tau: set.clock.tau,
    problem(named, row): Problem {
      const valueOf = (value: FitValue): number =>
        typeof value === "number" ? value : value(named, row);
      return withDrive(file.model.problem(named, row), table && scaledTable(table, valueOf(gain)));
    },
  };
  const numbers = columns.map((name) => set.table.column(name).numbers());
  const rowAt = (index: number): Record<string, number> =>
    Object.fromEntries(columns.map((name, c) => [name, numbers[c][index]]));

  function groupsOf(rows?: number[]): Group[] {
    if (columns.length === 0) return [{ row: {}, data: sampleOf(set, rows) }];
    const groups = new Map<string, number[]>();
    for (const index of rows ?? numbers[0].keys()) {
      const key = numbers.map((column) => column[index]).join();
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)!.push(index);
    }
    const order = ([a]: number[], [b]: number[]): number =>
      numbers.reduce((first, column) => first || column[a] - column[b], 0);
    return [...groups.values()].sort(order).map((rows) => ({
      row: rowAt(rows[0]),
      data: sampleOf(set, rows),
    }));
  }

  const { parameters, fixed } = parseParameters(model.parameters);
  // Any values but 0 show which parts of the problem change in time.
  const named = Object.fromEntries([
    ...fixed,
    ...parameters.map(({ name, scale, start }) => [name, start || scale]),
  ]);
  requireSettled(set, model.problem(named, rowAt(0)));
  const names = parameters.map(({ name }) => name);
  return { set, names, units: {}, studyOf: (rows) => studyOf(model, groupsOf(rows)) };
}
