/** What the binary formats share. */
import { InputError } from "../../../model/errors.ts";
import { Cells } from "../cells.ts";
import { requireCellCount } from "./block.ts";

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function damaged(name: string): InputError {
  return new InputError(`${name} is cut off or damaged; save or copy it again`);
}

/** Runs a reader, for which a read past the end or a library's complaint means a damaged file. */
export function guarded<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? error : damaged(name);
  }
}

type Getter = (view: DataView, at: number, isLittleEndian: boolean) => number;

/** By NumPy's codes: a letter for the kind, and the size in bytes. */
const GETTERS: Record<string, Getter> = {
  b1: (view, at) => view.getUint8(at),
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

export const isNumberType = (type: string): boolean => Object.hasOwn(GETTERS, type);

/** `count` numbers of a type such as "f8", `stride` bytes apart. */
export function numbersIn(
  name: string,
  bytes: Uint8Array,
  { type, isLittleEndian, count, stride = Number(type[1]) }: {
    type: string;
    isLittleEndian: boolean;
    count: number;
    stride?: number;
  },
): Cells {
  if ((count - 1) * stride >= bytes.length) throw damaged(name);
  requireCellCount(name, count);
  const [view, get, cells] = [viewOf(bytes), GETTERS[type], new Cells()];
  for (let i = 0; i < count; i++) cells.addNumber(get(view, i * stride, isLittleEndian));
  return cells;
}

/** Text up to its first zero byte. */
export function textOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes).split("\0", 1)[0];
}
