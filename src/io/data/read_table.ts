/** The first stage: from the bytes of a file in any format to a table. It touches no file itself. */
import { decodeText, formatOf, MAX_FILE_BYTES, tooLarge } from "../decode_text.ts";
import { InputError } from "../../model/errors.ts";
import { requireCellCount } from "./formats/block.ts";
import { looksLikeJson, readJson } from "./formats/json.ts";
import { looksLikeOctave, readOctave } from "./formats/octave.ts";
import { readText } from "./formats/text.ts";
import { type Hints, joinTables, type Table } from "./table.ts";

/** A file's contents, and its name for messages. */
export interface Source {
  name: string;
  bytes: Uint8Array;
}

/** The format is told by the first bytes, never by the name. Each binary reader loads on demand. */
async function readOne({ name, bytes }: Source, hints: Hints): Promise<Table> {
  if (bytes.length > MAX_FILE_BYTES) throw tooLarge(name);
  if (formatOf(bytes) === "gzip") bytes = (await import("./formats/unpack.ts")).gunzip(name, bytes);
  const format = formatOf(bytes);
  if (format === "zip") {
    return (await import("./formats/archive.ts")).readArchive(name, bytes, hints);
  }
  if (hints.sheet !== undefined) throw new InputError(`${name} is no workbook; leave out --sheet`);
  if (format === "npy") return (await import("./formats/npy.ts")).readNpy(name, bytes, hints);
  if (format === "mat") return (await import("./formats/mat.ts")).readMat(name, bytes, hints);
  if (format === "mat4") return (await import("./formats/mat4.ts")).readMat4(name, bytes, hints);
  const text = decodeText(name, bytes);
  const read = looksLikeJson(text) ? readJson : looksLikeOctave(text) ? readOctave : readText;
  return read(name, text, hints);
}

/** One file as a table, or several with the same columns. */
export async function readTable(sources: Source[], hints: Hints = {}): Promise<Table> {
  const tables: Table[] = [];
  for (const source of sources) {
    // NEST 2 leaves an empty file for a thread without spikes.
    if (source.bytes.length === 0 && sources.some(({ bytes }) => bytes.length > 0)) continue;
    tables.push(await readOne(source, hints));
    requireCellCount(source.name, tables.reduce((sum, x) => sum + x.rows * x.columns.length, 0));
  }
  return joinTables(tables);
}
