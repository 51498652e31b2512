/** A recorded stimulus from a table: its values, and their times if it has them. */
import { InputError } from "../../model/errors.ts";
import { show } from "../../model/validate.ts";
import { type Column, requireOneDecimalMark } from "./column.ts";
import { parseHeading } from "./heading.ts";
import { isGrid, isRowNumbers, neverFalls } from "./shape.ts";
import { statedWidth, type Table } from "./table.ts";

export interface Stimulus {
  time?: Column;
  value: Column;
}

function statedColumns(table: Table, entries: string[]): Stimulus {
  const width = statedWidth({ columns: entries });
  const parts = entries.map((entry) => entry.split("=").map((part) => part.trim()));
  const [times, values, skipped] = ["t", "value", "-"].map((wanted) =>
    parts.flatMap(([role, label], i) => role === wanted ? [label ?? i] : [])
  );
  const isComplete = times.length + values.length + skipped.length === entries.length &&
    (width === undefined
      ? parts.every(({ length }) => length === 2)
      : width === table.columns.length);
  if (!isComplete || times.length > 1 || values.length !== 1) {
    throw new InputError(
      `--drive-columns is ${show(entries.join())}; give t, value or - for each of the ` +
        `${table.columns.length} columns, or names, as in t=time,value=current`,
    );
  }
  const columnAt = (key: string | number): Column =>
    typeof key === "number" ? table.columns[key] : table.column(key);
  return { time: times.length > 0 ? columnAt(times[0]) : undefined, value: columnAt(values[0]) };
}

function foundColumns(table: Table, hasStep: boolean): Stimulus {
  const { columns, name } = table;
  const isTime = ({ label }: Column): boolean => parseHeading(label).role === "t";
  const named = columns.filter(isTime);
  const isIndex = (column: Column): boolean =>
    columns.length > 1 && column.index === 0 && !isTime(column) && isRowNumbers(column.values) &&
    (hasStep || columns.length > 2 || columns.some(({ label }) => label !== ""));
  const others = columns.filter((x) => !isTime(x) && !x.isEmpty && !x.isText && !isIndex(x));
  if (others.length === 0) {
    throw new InputError(`${name} has no column of values; save the stimulus in one`);
  }
  if (named.length <= 1 && others.length === 1) return { time: named[0], value: others[0] };
  // Of two unnamed columns the first holds the times, unless the second is more like them.
  const [first, second] = others;
  const isPair = named.length === 0 && others.length === 2 && (!hasStep || isGrid(first.values)) &&
    neverFalls(first.values) && first.values[0] < first.values.at(-1)! &&
    (isGrid(first.values) || !isGrid(second.values));
  if (isPair) return { time: first, value: second };
  const time = named[0] ??
    (hasStep ? undefined : others.findLast(({ values }) => neverFalls(values)));
  const value = others.find((column) => column !== time);
  const example = columns.map((column) => column === time ? "t" : column === value ? "value" : "-");
  throw new InputError(
    `${name}: it is not clear which column is the stimulus; say so, as in --drive-columns ${example}`,
  );
}

/** `entries` is the user's own list of the columns. `hasStep` is whether a sampling step is given. */
export function stimulusOf(
  table: Table,
  entries: string[] | undefined,
  hasStep: boolean,
): Stimulus {
  const { time, value } = entries ? statedColumns(table, entries) : foundColumns(table, hasStep);
  if (value.length < 2) {
    throw new InputError(`${table.name} has under two samples; give a constant as --offset`);
  }
  if (time && time.length !== value.length) {
    throw new InputError(
      `${table.name} has ${time.length} times and ${value.length} values; give one of each to a sample`,
    );
  }
  if (!time && !hasStep) {
    throw new InputError(
      `${table.name} has no column of times; give the time between samples with --drive-step`,
    );
  }
  if (time && hasStep) {
    throw new InputError(`${table.name} has times in ${time.name}; leave out --drive-step`);
  }
  if (!time && table.details.blanks) {
    throw new InputError(
      `${table.name} has blank lines, which may be lost samples; fill or remove them`,
    );
  }
  // Without times, a header taken for a sample would shift all the others.
  const header = table.details.suspects?.find(({ row }) => row === 0);
  if (header && !time) value.fail(0, header.cause);
  const back = time?.numbers().findIndex((t, i, all) => t < all[i - 1]) ?? -1;
  if (back >= 0) {
    time!.fail(back, `the time goes back to ${time!.text(back)}; sort the rows by time`);
  }
  requireOneDecimalMark(time ? [time, value] : [value]);
  return { time, value };
}
