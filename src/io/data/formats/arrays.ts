/** The table in a set of named arrays, as NumPy, MATLAB, Octave and JSON keep them. */
import { InputError } from "../../../model/errors.ts";
import { TIME_UNITS } from "../../../model/quantity.ts";
import { requireChoice, requireNumber, show } from "../../../model/validate.ts";
import { Cells } from "../cells.ts";
import { type CellList, Column } from "../column.ts";
import { parseHeading, type Role } from "../heading.ts";
import { indices, isWhole, neverFalls } from "../shape.ts";
import { type Facts, type Hints, Table } from "../table.ts";
import { rearranged } from "./arrange.ts";
import { Block, MAX_COLUMNS, requireCellCount } from "./block.ts";

/** A number, a list or a matrix. */
export interface NamedArray {
  label: string;
  cells: CellList;
  /** For a matrix or a list of lists: where each row begins, and the end. */
  starts?: number[];
}

/** An array from its dimensions and its cells, which run down the columns in Fortran's order. */
export function shaped(
  name: string,
  label: string,
  cells: CellList,
  dimensions: number[],
  order: "C" | "Fortran",
): NamedArray {
  const long = dimensions.filter((length) => length !== 1);
  if (long.length <= 1 || cells.values.length === 0) return { label, cells };
  if (long.length > 2) {
    throw new InputError(
      `${name} has an array of ${dimensions.join(" × ")}; save a list or a matrix instead`,
    );
  }
  const [rows, width] = order === "C" ? long : long.toReversed();
  const stored = new Block(name, cells, indices(rows + 1).map((i) => i * width), () => name);
  const block = order === "C" ? stored : stored.transposed();
  return { label, cells: block.cells, starts: block.starts };
}

/** Lists as the rows of one array. */
export function stacked(label: string, lists: CellList[]): NamedArray {
  const [cells, starts] = [new Cells(), [0]];
  for (const { values, forms } of lists) {
    values.forEach((value, i) => cells.add(value, forms[i]));
    starts.push(cells.length);
  }
  return lists.every(({ values }) => values.length === 1)
    ? { label, cells }
    : { label, cells, starts };
}

export function wordArray(label: string, word: string): NamedArray {
  return { label, cells: { values: Float64Array.of(NaN), forms: [word] } };
}

function factsOf(scalars: NamedArray[]): Facts {
  const find = (pattern: RegExp): number | string | undefined => {
    const cells = scalars.find(({ label }) => pattern.test(label))?.cells;
    return typeof cells?.forms[0] === "string" ? cells.forms[0] : cells?.values[0];
  };
  const [paths, tMax, timeUnit] = [/^(n_?)?paths$/i, /^t_?max$/i, /^time_?unit$/i].map(find);
  return {
    ...paths !== undefined && { paths: requireNumber("the file's paths", paths, { min: 1 }) },
    ...tMax !== undefined && { tMax: requireNumber("the file's tMax", tMax, { above: 0 }) },
    ...timeUnit !== undefined && { timeUnit: requireChoice("timeUnit", timeUnit, TIME_UNITS) },
  };
}

function blockOf(name: string, { label, cells, starts }: NamedArray): Block {
  const where = label ? `${name}, ${show(label)}` : name;
  return new Block(name, cells, starts!, (i, j) => `${where}, row ${i + 1}, column ${j + 1}`);
}

/** Beside other arrays, a matrix gives the columns "y:1", "y:2", … along its longer side. */
function columnsOf(name: string, array: NamedArray): Column[] {
  const { label, cells, starts } = array;
  if (!starts) return [new Column(label, 0, cells, (row) => `${name}, entry ${row + 1}`)];
  const block = blockOf(name, array);
  if (cells.values.length < block.rows * block.width) return block.trains(label);
  const upright = block.width > block.rows ? block.transposed() : block;
  return upright.columns(indices(upright.width, 1).map((j) => `${label}:${j}`));
}

/** Lists such as "neuron1", "neuron2", … that each hold times in order. */
function areTrains(lists: NamedArray[], { kind, columns }: Hints): boolean {
  const stems = new Set(lists.map(({ label }) => /^(\D*)\d+$/.exec(label)?.[1]));
  const lengths = lists.map(({ cells }) => cells.values.length).sort((a, b) => a - b);
  const isStated = kind === "spikes" || (!kind && lengths.at(-1)! - lengths[0] > 1);
  return isStated && !columns && stems.size === 1 && !stems.has(undefined) && lists.length > 1 &&
    lists.every(({ cells: { values }, starts }) =>
      !starts && neverFalls(values) && (lists.length > 2 || !isWhole(values))
    );
}

/** Single numbers are settings, not columns, unless there is nothing else. */
function listsAmong(arrays: NamedArray[]): NamedArray[] {
  const roleOf = ({ label }: NamedArray): Role | undefined => parseHeading(label).role;
  if (arrays.some(({ cells }) => cells.values.length > 1)) {
    // One bound may have seen a single passage, or none.
    const hasTwo = arrays.some((array) => roleOf(array) === "lowerTimes");
    return arrays.filter((array) =>
      array.cells.values.length > 1 || (hasTwo && /times$/i.test(array.label))
    );
  }
  const named = arrays.filter(roleOf);
  return named.length > 0
    ? named
    : arrays.filter(({ label }) => label === "" || arrays.length === 1);
}

/** `skipped` names what was unreadable. */
export function tableOfArrays(
  name: string,
  arrays: NamedArray[],
  hints: Hints,
  skipped: string[] = [],
): Table {
  requireCellCount(name, arrays.reduce((count, { cells }) => count + cells.values.length, 0));
  const scalars = arrays.filter(({ cells }) => cells.values.length === 1);
  const facts = factsOf(scalars);
  const lists = listsAmong(arrays);
  const notes = skipped.length > 0 ? [`Not readable: ${skipped.join(", ")}.`] : [];
  if (lists.length === 0) {
    const found = skipped.length > 0 ? `, only ${skipped.join(", ")}` : "";
    throw new InputError(`${name} has no list of numbers${found}; save plain numeric arrays`);
  }
  if (areTrains(lists, hints)) {
    const trains = blockOf(name, stacked("", lists.map(({ cells }) => cells))).trains();
    notes.push("Each list is read as the spikes of one neuron.");
    return new Table(name, trains, { facts, notes });
  }
  if (lists.length === 1 && lists[0].starts) {
    const block = blockOf(name, lists[0]);
    const table = rearranged(block, hints, lists[0].label);
    notes.push(...table?.details.notes ?? []);
    return new Table(name, table?.columns ?? block.columns(), { facts, notes });
  }
  const columns = lists.flatMap((array) => columnsOf(name, array));
  if (columns.length > MAX_COLUMNS) {
    throw new InputError(`${name} has ${columns.length} lists; save only those to use`);
  }
  const numbered = columns.map((column, i) => new Column(column.label, i, column, column.place));
  return new Table(name, numbered, { facts, notes });
}
