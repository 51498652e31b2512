/** Reads NumPy's .npy: plain arrays of either byte order, and record arrays with named fields. */
import { InputError } from "../../../model/errors.ts";
import { show } from "../../../model/validate.ts";
import { Cells } from "../cells.ts";
import type { Hints, Table } from "../table.ts";
import { type NamedArray, shaped, tableOfArrays } from "./arrays.ts";
import { damaged, guarded, isNumberType, numbersIn, viewOf } from "./binary.ts";
import { requireCellCount } from "./block.ts";

/** After the signature and the version comes the header's length, in 2 bytes or from version 2 in 4. */
const [VERSION_AT, LENGTH_AT] = [6, 8];
const LONGEST_HEADER = 65_536;

/** One field of a record, or the only one of a plain array. */
interface Field {
  label: string;
  /** Such as "<f8" or "<U5". */
  code: string;
}

const sizeOf = ({ code }: Field): number => parseInt(code.slice(2)) * (code[1] === "U" ? 4 : 1);

function requireReadable(name: string, { code }: Field): void {
  if (isNumberType(code.slice(1)) || /^.[USV][1-9]\d*$/.test(code)) return;
  const cause = code[1] === "O"
    ? "holds pickled Python objects, such as lists of unequal length; save each list as an " +
      "array of its own with numpy.savez, or a table with to_csv"
    : `holds the type ${show(code)}; save it with .astype(float)`;
  throw new InputError(`${name} ${cause}`);
}

function wordsIn(bytes: Uint8Array, field: Field, count: number, stride: number): Cells {
  const [view, cells, width] = [viewOf(bytes), new Cells(), field.code[1] === "U" ? 4 : 1];
  for (let i = 0; i < count; i++) {
    let word = "";
    for (let at = i * stride; at < i * stride + sizeOf(field); at += width) {
      const code = width === 1 ? view.getUint8(at) : view.getUint32(at, field.code[0] !== ">");
      if (code > 0) word += String.fromCodePoint(code);
    }
    cells.addText(word);
  }
  return cells;
}

/** The array under `label`, or one for each field of a record array. */
export function npyArrays(name: string, label: string, bytes: Uint8Array): NamedArray[] {
  const view = viewOf(bytes);
  const [from, length] = bytes[VERSION_AT] === 1
    ? [LENGTH_AT + 2, view.getUint16(LENGTH_AT, true)]
    : [LENGTH_AT + 4, view.getUint32(LENGTH_AT, true)];
  const header = new TextDecoder().decode(
    bytes.subarray(from, from + Math.min(length, LONGEST_HEADER)),
  );
  const plain = /'descr': *'([^']*)'/.exec(header)?.[1];
  const fields = plain !== undefined
    ? [{ label, code: plain }]
    : [...header.matchAll(/\('([^']*)', *('[^']*'\)|.)/g)]
      .map(([, label, rest]) => ({ label, code: rest.length > 1 ? rest.slice(1, -2) : "nested" }));
  const dimensions = /'shape': *\(([\d, L]*)\)/.exec(header)?.[1].match(/\d+|^$/g)?.map((x) =>
    Number(x || 1)
  );
  if (!dimensions || fields.length === 0) throw damaged(name);
  for (const field of fields) requireReadable(name, field);
  const count = dimensions.reduce((product, size) => product * size);
  const stride = fields.reduce((sum, field) => sum + sizeOf(field), 0);
  let at = from + length;
  if (at + count * stride > bytes.length) throw damaged(name);
  if (at + count * stride < bytes.length) {
    throw new InputError(`${name} goes on after its first array; save several with numpy.savez`);
  }
  requireCellCount(name, count * fields.length);
  const order = /'fortran_order': *True/.test(header) ? "Fortran" : "C";
  return fields.flatMap((field) => {
    const data = bytes.subarray((at += sizeOf(field)) - sizeOf(field));
    const [type, isLittleEndian] = [field.code.slice(1), field.code[0] !== ">"];
    // The type V is the padding between fields.
    if (type[0] === "V") return [];
    const cells = isNumberType(type)
      ? numbersIn(name, data, { type, isLittleEndian, count, stride })
      : wordsIn(data, field, count, stride);
    return shaped(name, field.label, cells, dimensions, order);
  });
}

export function readNpy(name: string, bytes: Uint8Array, hints: Hints): Table {
  return tableOfArrays(name, guarded(name, () => npyArrays(name, "", bytes)), hints);
}
