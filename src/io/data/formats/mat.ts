/** Reads MATLAB's .mat files of versions 5 to 7, which share one format. */
import { InputError } from "../../../model/errors.ts";
import { show } from "../../../model/validate.ts";
import type { Cells } from "../cells.ts";
import type { Hints, Table } from "../table.ts";
import { type NamedArray, shaped, stacked, tableOfArrays, wordArray } from "./arrays.ts";
import { damaged, guarded, numbersIn, textOf, viewOf } from "./binary.ts";
import { requireCellCount } from "./block.ts";
import { Unpacker } from "./unpack.ts";

const HEADER_BYTES = 128;
/** The types of a data element. Those from 16 on are text. */
const TYPES: Record<number, string> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
  16: "u1",
  17: "u2",
  18: "u4",
};
const [MATRIX, COMPRESSED] = [14, 15];
/** The classes of an array. */
const [CELL, STRUCT, CHAR, FIRST_NUMERIC, LAST_NUMERIC] = [1, 2, 4, 6, 15];
const COMPLEX_FLAG = 0x800;
const DEEPEST_NESTING = 8;
const MOST_ELEMENTS = 1_000_000;
/** Longer text is no name of a unit or a group. */
const LONGEST_WORD = 200;

interface Element {
  type: number;
  bytes: Uint8Array;
}

class MatFile {
  readonly skipped: string[] = [];
  private readonly unpacker: Unpacker;
  private elementCount = 0;
  private cellCount = 0;

  constructor(private readonly name: string, private readonly isLittleEndian: boolean) {
    this.unpacker = new Unpacker(name);
  }

  private elements(bytes: Uint8Array): Element[] {
    const [view, found] = [viewOf(bytes), [] as Element[]];
    for (let at = 0; at < bytes.length;) {
      const tag = view.getUint32(at, this.isLittleEndian);
      // A small element has its size in the upper half of its tag, and its data in the next four bytes.
      const [type, smallSize] = [tag & 0xffff, tag >>> 16];
      const size = smallSize || view.getUint32(at + 4, this.isLittleEndian);
      const from = at + (smallSize ? 4 : 8);
      if (from + size > bytes.length) throw damaged(this.name);
      if (++this.elementCount > MOST_ELEMENTS) {
        throw new InputError(`${this.name} has too many parts; save plain numeric arrays`);
      }
      found.push({ type, bytes: bytes.subarray(from, from + size) });
      at = type === COMPRESSED ? from + size : at + 8 * Math.ceil((from + size - at) / 8);
    }
    return found;
  }

  private numbers({ type: code, bytes }: Element): Cells {
    const type = TYPES[code];
    if (!type) throw damaged(this.name);
    const count = Math.floor(bytes.length / Number(type[1]));
    requireCellCount(this.name, this.cellCount += count);
    return numbersIn(this.name, bytes, { type, isLittleEndian: this.isLittleEndian, count });
  }

  private skip(label: string, what: string): NamedArray[] {
    this.skipped.push(`${show(label)} (${what})`);
    return [];
  }

  /** The arrays in a variable. The fields of a structure go by their own names. */
  private arrays({ type, bytes }: Element, depth: number, field?: string): NamedArray[] {
    if (type !== MATRIX || depth > DEEPEST_NESTING) throw damaged(this.name);
    if (bytes.length === 0) return [stacked(field ?? "", [])];
    const [flags, sizes, title, ...parts] = this.elements(bytes);
    const [bits] = this.numbers(flags).values;
    const kind = bits & 0xff;
    if (kind > LAST_NUMERIC) return this.skip(textOf(sizes.bytes), "an object, such as a table");
    const label = field ?? textOf(title.bytes);
    const dimensions = [...this.numbers(sizes).values];
    const count = dimensions.reduce((product, size) => product * size, 1);
    if (kind === CHAR) {
      return [
        wordArray(
          label,
          String.fromCharCode(...this.numbers(parts[0]).values.subarray(0, LONGEST_WORD)),
        ),
      ];
    }
    if (kind === CELL) return this.listOf(label, parts, depth);
    if (kind === STRUCT) {
      const [width, names, ...values] = parts;
      const [length] = this.numbers(width).values;
      const fields = values.slice(0, values.length / count).map((_, i) =>
        textOf(names.bytes.subarray(i * length, (i + 1) * length))
      );
      return fields.flatMap((name, i) =>
        count === 1 ? this.arrays(values[i], depth + 1, name) : this.listOf(
          name,
          Array.from({ length: count }, (_, k) => values[k * fields.length + i]),
          depth,
        )
      );
    }
    if (kind < FIRST_NUMERIC) return this.skip(label, "a sparse matrix or an object");
    if (bits & COMPLEX_FLAG) return this.skip(label, "complex numbers");
    const cells = this.numbers(parts[0]);
    if (cells.length !== count || dimensions.some((size) => size < 0)) throw damaged(this.name);
    // MATLAB keeps the insides of its objects in a variable without a name.
    return label === "" && depth === 0
      ? []
      : [shaped(this.name, label, cells, dimensions, "Fortran")];
  }

  /** The cells of a cell array, or one field through an array of structures, as rows. */
  private listOf(label: string, parts: Element[], depth: number): NamedArray[] {
    const lists = parts.map((part) => this.arrays(part, depth + 1, label));
    if (lists.some((list) => list.length !== 1 || list[0].starts)) {
      return this.skip(label, "cells that are not all lists");
    }
    return [stacked(label, lists.map(([{ cells }]) => cells))];
  }

  variables(bytes: Uint8Array): NamedArray[] {
    return this.elements(bytes)
      .flatMap((x) => x.type === COMPRESSED ? this.elements(this.unpacker.zlib(x.bytes)) : [x])
      .flatMap((variable) => this.arrays(variable, 0));
  }
}

export function readMat(name: string, bytes: Uint8Array, hints: Hints): Table {
  if (bytes.length < HEADER_BYTES) throw damaged(name);
  // The header ends in "MI" as one 16-bit number.
  const file = new MatFile(name, textOf(bytes.subarray(HEADER_BYTES - 2, HEADER_BYTES)) === "IM");
  const arrays = guarded(name, () => file.variables(bytes.subarray(HEADER_BYTES)));
  return tableOfArrays(name, arrays, hints, file.skipped);
}
