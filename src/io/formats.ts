/** Results as text, in chunks, because ten million rows do not fit in one string. */

/** The version of every JSON result. Keys may be added within a version, never changed. */
export const RESULT_FORMAT_VERSION = 1;

const CHUNK_LENGTH = 8192;

/**
 * Columns of numbers as CSV, each in the shortest form that reads back exactly. An unknown value
 * is NaN, which NumPy, pandas and R all read as missing; some would read an empty cell as 0.
 */
export function* csvChunks(columns: Record<string, ArrayLike<number>>): Generator<string> {
  yield `${Object.keys(columns).join(",")}\n`;
  const [first, ...others] = Object.values(columns);
  for (let from = 0; from < first.length; from += CHUNK_LENGTH) {
    let chunk = "";
    for (let i = from; i < Math.min(first.length, from + CHUNK_LENGTH); i++) {
      chunk += first[i];
      for (const column of others) chunk += `,${column[i]}`;
      chunk += "\n";
    }
    yield chunk;
  }
}

/** CSV, in chunks of whole rows, with tabs between its cells. A cell that holds a tab is quoted. */
export function* tsvChunks(csv: string | Iterable<string>): Generator<string> {
  const convert = (part: string): string =>
    part === "," ? "\t" : /^[^"].*\t|^\t/.test(part) ? `"${part}"` : part;
  for (const chunk of typeof csv === "string" ? [csv] : csv) {
    const isPlain = !/["\t]/.test(chunk);
    yield isPlain ? chunk.replaceAll(",", "\t") : chunk.replace(/"[^"]*"|[^,\r\n"]+|,/g, convert);
  }
}

/** JSON has no Infinity. A null would pass for a small error in `x <= tol`, and ln 0 for unknown. */
function finite(value: number): number {
  return Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, value));
}

function jsonValue(_key: string, value: unknown): unknown {
  if (value instanceof Float64Array) return Array.from(value);
  return typeof value === "number" ? finite(value) : value;
}

/** A versioned result as JSON, one key to a line. Typed arrays become lists, and NaN becomes null. */
export function* resultChunks(record: object): Generator<string> {
  yield `{\n  "formatVersion": ${RESULT_FORMAT_VERSION}`;
  for (const [key, value] of Object.entries(record)) {
    if (value === undefined) continue;
    yield `,\n  ${JSON.stringify(key)}: `;
    if (!(value instanceof Float64Array)) {
      yield JSON.stringify(value, jsonValue);
      continue;
    }
    yield "[";
    for (let from = 0; from < value.length; from += CHUNK_LENGTH) {
      const numbers = JSON.stringify(Array.from(value.subarray(from, from + CHUNK_LENGTH), finite));
      yield `${from > 0 ? "," : ""}${numbers.slice(1, -1)}`;
    }
    yield "]";
  }
  yield "\n}\n";
}
