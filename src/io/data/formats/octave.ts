/** Reads the text that Octave's `save` writes by default: variables, each under a header. */
import { InputError } from "../../../model/errors.ts";
import { show } from "../../../model/validate.ts";
import { Cells } from "../cells.ts";
import type { Hints, Table } from "../table.ts";
import { type NamedArray, shaped, stacked, tableOfArrays, wordArray } from "./arrays.ts";
import { requireCellCount } from "./block.ts";

const NUMERIC = /^(global )?((float |bool |u?int\d+ )?(scalar|matrix)|bool|null_matrix)$/;
const CELL_ELEMENT = "<cell-element>";

export function looksLikeOctave(text: string): boolean {
  return /^# name: .*[\r\n]+# type: /m.test(text.slice(0, 1000));
}

function numericArray(
  name: string,
  label: string,
  header: Map<string, string>,
  words: string[],
): NamedArray {
  const rank = Number(header.get("ndims") ?? 0);
  const sizes = rank > 0
    ? words.splice(0, rank)
    : ["rows", "columns"].map((key) => header.get(key) ?? 1);
  const dimensions = sizes.map(Number);
  const count = dimensions.reduce((product, length) => product * length, 1);
  if (
    count !== words.length || !dimensions.every((length) => Number.isInteger(length) && length >= 0)
  ) {
    throw new InputError(
      `${name} is cut off or damaged: ${
        show(label)
      } has ${words.length} of ${count} numbers; save it again`,
    );
  }
  requireCellCount(name, count);
  const cells = new Cells();
  for (const word of words) cells.addText(word);
  return shaped(name, label, cells, dimensions, rank > 0 ? "Fortran" : "C");
}

/** A range is kept as its base, limit and increment. */
function rangeArray(name: string, label: string, words: string[]): NamedArray {
  const [base, limit, step] = words.map(Number);
  // The limit counts as reached if only rounding keeps the last step short of it.
  const count = Math.floor((limit - base) / step * (1 + 4 * Number.EPSILON)) + 1;
  if (Number.isNaN(count)) {
    throw new InputError(`${name} is damaged in ${show(label)}; save it again`);
  }
  requireCellCount(name, count);
  const cells = new Cells();
  for (let i = 0; i < count; i++) cells.addNumber(base + i * step);
  return { label, cells };
}

/** The fields of a structure follow it as variables do, and are read as such. */
export function readOctave(name: string, text: string, hints: Hints): Table {
  const arrays: NamedArray[] = [];
  const skipped: string[] = [];
  const lists: { label: string; size: number; elements: NamedArray[] }[] = [];
  let total = 0;
  for (const section of text.split(/^# name: /m).slice(1)) {
    const [label] = section.split(/[\r\n]/, 1);
    const header = new Map(
      [...section.matchAll(/^# (\w+): (.*)/gm)].map(([, key, x]) => [key, x.trim()]),
    );
    const body = section.slice(label.length).replace(/^#.*/gm, "").trim();
    const words = body ? body.split(/\s+/) : [];
    const type = header.get("type") ?? "";
    const into = label === CELL_ELEMENT ? lists.at(-1)?.elements ?? [] : arrays;
    if (NUMERIC.test(type)) into.push(numericArray(name, label, header, words));
    else if (/range$/.test(type)) into.push(rangeArray(name, label, words));
    else if (/string$/.test(type)) into.push(wordArray(label, body));
    else if (type === "cell") {
      lists.push({
        label,
        size: Number(header.get("rows")) * Number(header.get("columns")),
        elements: [],
      });
    } else if (!/struct$/.test(type)) skipped.push(`${show(label)} (${show(type)})`);
    requireCellCount(name, total += into.at(-1)?.cells.values.length ?? 0);
  }
  for (const { label, size, elements } of lists) {
    if (elements.length === size && elements.every(({ starts }) => !starts)) {
      arrays.push(stacked(label, elements.map(({ cells }) => cells)));
    } else skipped.push(`${show(label)} (a cell array that is no whole set of lists)`);
  }
  return tableOfArrays(name, arrays, hints, skipped);
}
