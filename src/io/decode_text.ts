/** The one place where bytes become text. */
import { InputError } from "../model/errors.ts";

/** The first bytes of files that people mistake for text, read as Latin-1. */
const BINARY_FORMATS: [signature: string, name: string][] = [
  ["\x93NUMPY", "a NumPy array"],
  ["PK\x03\x04", "a zip archive, such as a spreadsheet or .npz"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook"],
  ["\x1f\x8b", "compressed with gzip"],
  ["\x89HDF", "an HDF5 file"],
  ["MATLAB 5.0 MAT", "a MATLAB file"],
];
const SNIFFED_BYTES = 512;

/** Without a byte-order mark, UTF-16 shows in the zero half of every ASCII character. */
function wideEncoding(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const zeros = (parity: number): number =>
    head.filter((x, i) => x === 0 && i % 2 === parity).length;
  if (zeros(1) > head.length / 4) return "utf-16le";
  if (zeros(0) > head.length / 4) return "utf-16be";
}

function decodeNarrow(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Legacy code pages agree on ASCII, so the choice cannot change a number.
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** UTF-8 or UTF-16 with or without a byte-order mark, or a legacy code page. `name` is for errors. */
export function decodeText(name: string, bytes: Uint8Array): string {
  const head = bytes.subarray(0, SNIFFED_BYTES);
  const start = String.fromCharCode(...head);
  const format = BINARY_FORMATS.find(([signature]) => start.startsWith(signature));
  if (format) throw new InputError(`${name} is ${format[1]}; save it as plain text`);
  const encoding = wideEncoding(head);
  const text = encoding ? new TextDecoder(encoding).decode(bytes) : decodeNarrow(bytes);
  if (!text.includes("\0")) return text;
  throw new InputError(`${name} is not text in UTF-8 or UTF-16; save it in one of those`);
}
