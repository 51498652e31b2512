/** Reads a sheet of an Excel workbook, as the text that saving it as CSV would give. */
import { Parser } from "../../../deps/saxen.ts";
import { InputError } from "../../../model/errors.ts";
import { show } from "../../../model/validate.ts";
import { MAX_FILE_BYTES, tooLarge } from "../../decode_text.ts";
import type { Hints, Table } from "../table.ts";
import { damaged, guarded } from "./binary.ts";
import { requireCellCount } from "./block.ts";
import { readText } from "./text.ts";

type Files = Map<string, Uint8Array>;
type Attributes = Record<string, string | undefined>;

/** Excel's own limits. */
const [MOST_ROWS, MOST_COLUMNS] = [1_048_576, 16_384];

/** Calls `open` for each element, and `text` for the contents of each value or string. */
function walk(
  xml: Uint8Array | undefined,
  open: (tag: string, attributes: () => Attributes) => void,
  text?: (contents: string) => void,
): void {
  if (!xml) return;
  const parser = new Parser();
  let current = "";
  parser.on("openTag", (tag: string, attributes: () => Attributes) => {
    open(current = tag.slice(tag.indexOf(":") + 1), attributes);
  });
  parser.on("closeTag", () => current = "");
  parser.on("text", (contents: string, decode: (text: string) => string) => {
    if (current === "v" || current === "t") text?.(decode(contents));
  });
  parser.parse(new TextDecoder().decode(xml));
}

/** The path of each sheet, by its name. */
function sheetPaths(files: Files): Map<string, string> {
  const [targets, paths] = [new Map<string | undefined, string>(), new Map<string, string>()];
  walk(files.get("xl/_rels/workbook.xml.rels"), (tag, attributes) => {
    if (tag !== "Relationship") return;
    const { Id, Target = "" } = attributes();
    targets.set(Id, `xl/${Target.replace(/^\/xl\//, "")}`);
  });
  walk(files.get("xl/workbook.xml"), (tag, attributes) => {
    if (tag === "sheet") {
      paths.set(attributes().name ?? "", targets.get(attributes()["r:id"]) ?? "");
    }
  });
  return paths;
}

/** The rows of a sheet, with holes for empty rows and cells. */
function rowsOf(name: string, xml: Uint8Array | undefined, strings: string[]): string[][] {
  const rows: string[][] = [];
  let [row, column, type, count] = [-1, -1, "", 0];
  walk(xml, (tag, attributes) => {
    if (tag === "row") [row, column] = [Number(attributes().r ?? row + 2) - 1, -1];
    if (tag === "c") {
      const { r, t = "n" } = attributes();
      const letters = [...r?.replace(/\d+$/, "") ?? ""];
      const stated = letters.reduce((number, letter) => 26 * number + parseInt(letter, 36) - 9, 0);
      [column, type] = [stated ? stated - 1 : column + 1, t];
      if (!(row >= 0 && row < MOST_ROWS && column >= 0 && column < MOST_COLUMNS)) {
        throw damaged(name);
      }
      // An empty cell with a type was written on purpose, as a missing entry.
      if (t !== "n") rows[row] ??= [];
    }
    // A formula whose result was never stored must not pass for an empty cell.
    if (tag === "f") (rows[row] ??= [])[column] = "=";
  }, (contents) => {
    const cells = rows[row] ??= [];
    requireCellCount(name, count += Math.max(1, column + 1 - cells.length));
    const before = cells[column] === "=" ? "" : cells[column] ?? "";
    cells[column] = type === "s" ? strings[Number(contents)] : before + contents;
  });
  return rows;
}

function textOf(name: string, rows: string[][]): string {
  const firstOf = (cells: string[]): number => cells.findIndex(Boolean);
  const left = rows.reduce(
    (least, cells) => firstOf(cells) < 0 ? least : Math.min(least, firstOf(cells)),
    Infinity,
  );
  const width = rows.reduce((most, cells) => Math.max(most, cells.length - left), 0);
  requireCellCount(name, width * rows.length);
  let size = 0;
  const quoted = (cell = ""): string => {
    if ((size += cell.length) > MAX_FILE_BYTES) throw tooLarge(`${name}, unpacked,`);
    return /^[\w.+-]*$/.test(cell) ? cell : `"${cell.replace(/["\r\n]/g, " ")}"`;
  };
  const lineOf = (cells?: string[]): string =>
    cells ? Array.from({ length: width }, (_, j) => quoted(cells[left + j])).join(";") || '""' : "";
  return `${Array.from(rows, lineOf).join("\n")}\n`;
}

export function readWorkbook(name: string, files: Files, hints: Hints): Table {
  const sheets = guarded(name, () => {
    const strings: string[] = [];
    walk(
      files.get("xl/sharedStrings.xml"),
      (tag) => tag === "si" && strings.push(""),
      (contents) => strings[strings.length - 1] += contents,
    );
    const paths = [...sheetPaths(files)];
    if (new Set(paths.map(([, path]) => path)).size < paths.length) throw damaged(name);
    return paths.map(([title, path]) => ({ title, rows: rowsOf(name, files.get(path), strings) }));
  });
  const filled = sheets.filter(({ rows }) =>
    rows.some((cells) => cells.some((x) => Number.isFinite(parseFloat(x))))
  );
  const chosen = hints.sheet === undefined
    ? filled.length > 0 ? filled : sheets.slice(0, 1)
    : sheets.filter(({ title }) => title === hints.sheet);
  if (sheets.length === 0) throw damaged(name);
  if (chosen.length !== 1) {
    const titles = sheets.map(({ title }) => show(title)).join(", ");
    throw new InputError(
      `${name} has the sheets ${titles}; choose one, as in --sheet ${
        show((filled[0] ?? sheets[0]).title)
      }`,
    );
  }
  return readText(name, textOf(name, chosen[0].rows), hints);
}
