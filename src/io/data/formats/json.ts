/** Reads JSON: the output of `fpt`, an object of lists, a list, and every orient of pandas. */
import { InputError } from "../../../model/errors.ts";
import { requireNumber, show } from "../../../model/validate.ts";
import { parseJson } from "../../decode_text.ts";
import { RESULT_FORMAT_VERSION } from "../../formats.ts";
import { Cells } from "../cells.ts";
import { isDefaultLabel, parseHeading } from "../heading.ts";
import type { Hints, Table } from "../table.ts";
import { type NamedArray, stacked, tableOfArrays } from "./arrays.ts";
import { MAX_COLUMNS, requireCellCount } from "./block.ts";
import { R_PRINT } from "./text.ts";

type JsonRecord = Record<string, unknown>;

/** In a longer list the values show their own rounding, and printing them again only costs time. */
const LONGEST_PRINTED_LIST = 100;

const isRecord = (value: unknown): value is JsonRecord =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isNumeral = (key: string): boolean => key !== "" && Number.isFinite(Number(key));

/** Whether text is JSON, and not a table under a title such as "[run 3]". */
export function looksLikeJson(text: string): boolean {
  if (R_PRINT.test(text)) return false;
  return /^\s*(\{\s*["'}]|\[\s*([-\d\]{["]|null|NaN|Infinity))/.test(text);
}

function cellsOf(list: unknown[]): Cells {
  const cells = new Cells();
  for (const entry of list) {
    if (typeof entry === "number" && list.length > LONGEST_PRINTED_LIST) cells.addNumber(entry);
    else cells.addText(typeof entry === "object" ? show(entry) : String(entry ?? ""));
  }
  return cells;
}

function arrayOf(label: string, list: unknown[]): NamedArray {
  if (!list.some(Array.isArray)) return { label, cells: cellsOf(list) };
  return stacked(label, list.map((row) => cellsOf([row].flat())));
}

/** Columns under their names. The names 0, 1, … say nothing, and may as well be those of rows. */
function arraysOf(labels: string[], rows: unknown[][]): NamedArray[] {
  if (labels.length > 1 && labels.every(isDefaultLabel)) return [arrayOf("", rows)];
  return labels.map((label, j) => arrayOf(label, rows.map((row) => row[j])));
}

function fromRecords(name: string, records: JsonRecord[]): NamedArray[] {
  const keys = new Set<string>();
  for (const record of records) for (const key in record) keys.add(key);
  const labels = [...keys];
  requireCellCount(name, labels.length * records.length);
  if (labels.length > MAX_COLUMNS && !labels.every(isDefaultLabel)) {
    throw new InputError(`${name} has ${labels.length} different keys; save only those to use`);
  }
  return arraysOf(labels, records.map((record) => labels.map((label) => record[label])));
}

/** The index of pandas is a column only if it holds more than row numbers, such as times. */
function withIndex(index: unknown[], arrays: NamedArray[]): NamedArray[] {
  if (index.every((key) => !isNumeral(String(key)) || /^\d+$/.test(String(key)))) return arrays;
  return [arrayOf("", index), ...arrays];
}

function fromList(name: string, label: string, list: unknown[]): NamedArray[] {
  return list.length > 0 && list.every(isRecord) ? fromRecords(name, list) : [arrayOf(label, list)];
}

function fromObject(name: string, object: JsonRecord): NamedArray[] {
  const { columns, index, data, schema, formatVersion } = object;
  if (formatVersion !== undefined) {
    requireNumber("the file's formatVersion", formatVersion, { max: RESULT_FORMAT_VERSION });
  }
  // The orients "table" and "split".
  if (Array.isArray(data) && isRecord(schema)) return fromList(name, "", data);
  if (Array.isArray(data) && (Array.isArray(columns) || "name" in object)) {
    if (Array.isArray(columns)) requireCellCount(name, columns.length * data.length);
    const arrays = Array.isArray(columns)
      ? arraysOf(columns.map(String), data.map((row) => [row].flat()))
      : [arrayOf(String(object.name ?? ""), data)];
    return withIndex(Array.isArray(index) ? index : [], arrays);
  }
  // The orient "index", of a table or a series.
  const [keys, values] = [Object.keys(object), Object.values(object)];
  if (keys.length > 0 && keys.every(isNumeral) && !values.some(Array.isArray)) {
    return withIndex(keys, fromList(name, "", values));
  }
  // The orient "columns".
  const isSeries = (value: unknown): value is JsonRecord =>
    isRecord(value) && Object.keys(value).every(isNumeral);
  if (keys.length > 0 && values.every(isSeries)) {
    const rows = Object.keys(values[0]);
    requireCellCount(name, keys.length * rows.length);
    return withIndex(rows, arraysOf(keys, rows.map((row) => values.map((series) => series[row]))));
  }
  return Object.entries(object).flatMap(([label, value]) => {
    if (!Array.isArray(value)) return isRecord(value) ? [] : [arrayOf(label, [value])];
    // Our own results have lists, such as the warnings, that are no data.
    const isOurs = formatVersion !== undefined;
    return isOurs && !parseHeading(label).role && label !== "rate"
      ? []
      : fromList(name, label, value);
  });
}

export function readJson(name: string, text: string, hints: Hints): Table {
  // Python writes NaN and Infinity, which JSON does not have.
  const strict = /NaN|Infinity/.test(text)
    ? text.replace(/(?<=[[,:]\s{0,40})(NaN|-?Infinity)\b/g, '"$1"')
    : text;
  const isRecordToALine = /^\s*\{.*\}\r?\n\{/.test(strict);
  const value = parseJson(name, isRecordToALine ? `[${strict.trim().split(/[\r\n]+/)}]` : strict);
  const arrays = Array.isArray(value)
    ? fromList(name, "", value)
    : fromObject(name, value as JsonRecord);
  return tableOfArrays(name, arrays, hints);
}
