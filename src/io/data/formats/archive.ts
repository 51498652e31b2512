/** Reads a zip archive: NumPy's .npz, a workbook, or one zipped table. */
import { InputError } from "../../../model/errors.ts";
import { decodeText } from "../../decode_text.ts";
import type { Hints, Table } from "../table.ts";
import { tableOfArrays } from "./arrays.ts";
import { guarded } from "./binary.ts";
import { requireCellCount } from "./block.ts";
import { npyArrays } from "./npy.ts";
import { readText } from "./text.ts";
import { Unpacker } from "./unpack.ts";

const WANTED =
  /\.npy$|^xl\/(workbook|sharedStrings|_rels\/workbook|worksheets\/[^/]*)\.xml(\.rels)?$|^[^/]*\.(csv|tsv|txt|dat)$/;

export async function readArchive(name: string, bytes: Uint8Array, hints: Hints): Promise<Table> {
  const files = guarded(name, () => new Unpacker(name).zip(bytes, (path) => WANTED.test(path)));
  if (files.has("xl/workbook.xml")) {
    return (await import("./xlsx.ts")).readWorkbook(name, files, hints);
  }
  if (hints.sheet !== undefined) throw new InputError(`${name} is no workbook; leave out --sheet`);
  const paths = [...files.keys()];
  if (paths.length > 0 && paths.every((path) => path.endsWith(".npy"))) {
    let count = 0;
    const arrays = [...files].flatMap(([path, file]) => {
      const found = guarded(name, () => npyArrays(name, path.replace(/\.npy$/, ""), file));
      for (const { cells } of found) requireCellCount(name, count += cells.values.length);
      return found;
    });
    return tableOfArrays(name, arrays, hints);
  }
  if (paths.length === 1) return readText(name, decodeText(name, files.get(paths[0])!), hints);
  throw new InputError(
    `${name} is a zip archive but no .npz, .xlsx or single table; unpack it, or save a ` +
      "spreadsheet as .xlsx or CSV",
  );
}
