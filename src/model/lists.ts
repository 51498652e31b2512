/** Checks of the lists that data come in. */
import { InputError } from "./errors.ts";
import { type NumberRange, requireNumber, show } from "./validate.ts";

/** Returns `list` if it is one, of the given length if there is one. */
export function requireList(name: string, list: unknown, length?: number): ArrayLike<number> {
  if (!Array.isArray(list) && !ArrayBuffer.isView(list)) {
    throw new InputError(`${name} is ${show(list)}; give a list of numbers`);
  }
  const found = (list as ArrayLike<number>).length;
  if (length === undefined || found === length) return list as ArrayLike<number>;
  throw new InputError(`${name} has ${found} entries; give ${length}`);
}

/** A copy of a list of finite numbers, none below the range's `min`. */
export function requireColumn(
  name: string,
  list: unknown,
  range: Pick<NumberRange, "min"> = {},
  length?: number,
): Float64Array {
  const values = requireList(name, list, length);
  if (values.length === 0) throw new InputError(`${name} is empty, so there is nothing to check`);
  for (let i = 0; i < values.length; i++) {
    const isValid = Number.isFinite(values[i]) && values[i] >= (range.min ?? -Infinity);
    if (!isValid) requireNumber(`${name}[${i}]`, values[i], range);
  }
  return Float64Array.from(values);
}
