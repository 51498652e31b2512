// deno-lint-ignore-file no-control-regex
/** The one place where bytes become text. */
import { InputError } from "../model/errors.ts";

/** Room for ten million times as `numpy.savetxt` writes them, within the limit on a string. */
export const MAX_FILE_BYTES = 256_000_000;

export function tooLarge(name: string): InputError {
  return new InputError(
    `${name} is larger than the limit of ${MAX_FILE_BYTES / 1e6} MB; give a part of it`,
  );
}

const AS_TEXT = "save it as plain text";

/** Binary formats by their first bytes, read as Latin-1. Data files may be in those with a key. */
const BINARY_FORMATS: [signature: RegExp, name: string, remedy: string, key?: BinaryFormat][] = [
  [/^\x93NUMPY/, "a NumPy array", AS_TEXT, "npy"],
  [/^PK(\x03\x04|\x05\x06)/, "a zip archive, such as a spreadsheet or .npz", AS_TEXT, "zip"],
  [/^\x1f\x8b/, "compressed with gzip", "unpack it first", "gzip"],
  [/^MATLAB 5\.0 MAT/, "a MATLAB file", AS_TEXT, "mat"],
  // Version 4 has no signature: a type, rows, columns, a flag for complex numbers, and a name.
  [/^[\0-\x34]\0{3}.{8}[\0\x01]\0{3}[\x02-\x40]\0{3}[A-Za-z]/s, "a MATLAB file", AS_TEXT, "mat4"],
  [/^MATLAB 7\.3 MAT/, "a MATLAB file of version 7.3, which is HDF5", "save it with -v7"],
  [/^\x89HDF/, "an HDF5 file, as of NWB or SONATA", "save the arrays as .npz or CSV"],
  [/^Octave-1-[LB]/, "in Octave's own binary format", "save it with -v7 or -text"],
  [/^\xd0\xcf\x11\xe0/, "an Excel workbook in the old .xls format", "save it as .xlsx or CSV"],
  [/^(RD[XA][23]\n|[XA]\n\0\0\0)/, "an R data file (.rds or .RData)", "save it with write.csv"],
  [/^\x80[\x02-\x05]/, "a Python pickle", "save it with numpy.savez or to_csv"],
  [/^(PAR1|ARROW1|FEA1)[\0-\x1f]/, "a Parquet or Feather file", "save it with to_csv"],
  [
    /^(BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/,
    "compressed with bzip2, xz or zstd",
    "unpack it, or use gzip",
  ],
  [/^.{257}ustar/s, "a tar archive", "unpack it first"],
];
const SNIFFED_BYTES = 512;

type BinaryFormat = "npy" | "zip" | "gzip" | "mat" | "mat4";

function binaryFormat(bytes: Uint8Array): typeof BINARY_FORMATS[number] | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, SNIFFED_BYTES));
  return BINARY_FORMATS.find(([signature]) => signature.test(start));
}

/** The binary format of a data file, if it is one that can be read. */
export function formatOf(bytes: Uint8Array): BinaryFormat | undefined {
  return binaryFormat(bytes)?.[3];
}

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
  const format = binaryFormat(bytes);
  if (format) throw new InputError(`${name} is ${format[1]}; ${format[2]}`);
  const encoding = wideEncoding(head);
  const text = encoding ? new TextDecoder(encoding).decode(bytes) : decodeNarrow(bytes);
  if (!text.includes("\0")) return text;
  throw new InputError(
    `${name} is not text in UTF-8 or UTF-16, nor in a binary format that names itself; save it as text`,
  );
}

/** The value in JSON text. `name` is for the message. */
export function parseJson(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message.replace(/\s+/g, " ");
    throw new InputError(`${name} is not valid JSON (${cause}); correct it there`);
  }
}
