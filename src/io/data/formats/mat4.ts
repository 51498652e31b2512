/** Reads MATLAB's .mat files of version 4: matrices, each after five numbers and its name. */
import { show } from "../../../model/validate.ts";
import type { Hints, Table } from "../table.ts";
import { type NamedArray, shaped, tableOfArrays } from "./arrays.ts";
import { damaged, numbersIn, textOf, viewOf } from "./binary.ts";
import { requireCellCount } from "./block.ts";

/** The tens of a matrix's code give its type, and the units are 0 for numbers. */
const TYPES = ["f8", "f4", "i4", "i2", "u2", "u1"];
const HEADER_BYTES = 20;

export function readMat4(name: string, bytes: Uint8Array, hints: Hints): Table {
  const view = viewOf(bytes);
  const arrays: NamedArray[] = [];
  const skipped: string[] = [];
  for (let at = 0, total = 0; at < bytes.length;) {
    if (at + HEADER_BYTES > bytes.length) throw damaged(name);
    const [code, rows, columns, isComplex, nameLength] = [0, 4, 8, 12, 16].map((offset) =>
      view.getUint32(at + offset, true)
    );
    const [type, count] = [TYPES[Math.floor(code / 10)], rows * columns];
    if (!type || nameLength === 0) throw damaged(name);
    const from = at + HEADER_BYTES + nameLength;
    const label = textOf(bytes.subarray(from - nameLength, from));
    at = from + count * Number(type[1]) * (isComplex ? 2 : 1);
    if (at > bytes.length) throw damaged(name);
    requireCellCount(name, total += HEADER_BYTES + count);
    if (isComplex || code % 10 !== 0) {
      skipped.push(`${show(label)} (not real numbers)`);
      continue;
    }
    const cells = numbersIn(name, bytes.subarray(from), { type, isLittleEndian: true, count });
    arrays.push(shaped(name, label, cells, [rows, columns], "Fortran"));
  }
  return tableOfArrays(name, arrays, hints, skipped);
}
