/** Finds where the table in a text file begins, and how its cells are separated. */
import { isMissing, isNumber } from "../cells.ts";
import { parseHeading } from "../heading.ts";
import {
  BLANK,
  type Delimiter,
  delimiterOf,
  isIgnored,
  ONE_COLUMN,
  splitLines,
} from "./separators.ts";

/** How a file is laid out. */
export interface Layout {
  delimiter: Delimiter;
  /** Indices of lines. */
  firstRow: number;
  headerLine?: number;
  unitLine?: number;
  names?: string[];
}

const UNIT_CELL = /^[([]?(1|-|#|(1\/|per )?(ms|s|sec|us|µs|tau|k?hz)|units?|counts?|id|)[)\]]?$/i;
/** A table that has not begun after this many lines of text is not looked for. */
const MOST_TITLE_LINES = 200;

function cellsOf(line: string, delimiter: Delimiter): string[] {
  const cells = (splitLines([line], delimiter)[0] ?? []).map((cell) => cell.trim());
  // Empty cells at the end come from a trailing separator, or from a wider row elsewhere.
  while (cells.length > 1 && cells[cells.length - 1] === "") cells.pop();
  return cells;
}

function namesOf(line: string, delimiter: Delimiter): string[] {
  const bare = line.replace(/^\s*(#+|%+|\/\/)\s*/, "");
  return cellsOf(
    delimiter === " " ? bare.replace(/\s+/g, " ").replace(/ (?=[([])/g, "") : bare,
    delimiter,
  );
}

/** The names on a line, if they could head a row of `width` cells. R leaves out the first name. */
function headerFor(line: string, row: string, delimiter: Delimiter): string[] | undefined {
  const width = cellsOf(row, delimiter).length;
  const fullWidth = splitLines([row], delimiter)[0].length;
  // NumPy's header is typed by hand, and need not be separated as the rows are.
  for (const candidate of [delimiter, delimiterOf(line)]) {
    const names = namesOf(line, candidate);
    // The names that pandas gives by default are 0, 1, …, after an empty one for the index.
    if (names.some(isNumber) && names[0] !== "") continue;
    if (names.length >= width && names.length <= fullWidth) return names;
    // A header may end in an empty name, over a column that is filled.
    if (names.length === width - 1 && candidate !== " " && line.trimEnd().endsWith(candidate)) {
      return [...names, ""];
    }
    if (names.length === width - 1 && /^\s*"[^"]*"[^"]/.test(row) && delimiter !== ",") {
      return ["", ...names];
    }
    // A printed data frame has its names flush right over the values, and none over the row numbers.
    const isFrame = /^[01] /.test(row) && line[0] === " " && line.length === row.length;
    if (names.length === width - 1 && isFrame) return ["", ...names];
  }
}

/** Whether any of the names is that of a column that we know. */
export function isKnown(names: string[] | undefined): names is string[] {
  return names?.some((name) => parseHeading(name).role !== undefined) ?? false;
}

/** Whether a line, taken by itself, names a column that we know. */
export function namesKnownColumn(line: string): boolean {
  return isKnown(namesOf(line, delimiterOf(line)));
}

/** The names in a file that holds the header of a list of times, and otherwise only comments. */
export function loneTimesHeader(lines: string[]): string[] | undefined {
  const texts = new Set(lines.filter((line) => !isIgnored(line)));
  const [header = lines.findLast((line) => !BLANK.test(line))] = texts;
  if (header === undefined || texts.size > 1) return undefined;
  const names = namesOf(header, delimiterOf(header));
  const roles = names.filter(Boolean).map((name) => parseHeading(name).role)
    .filter((role) => role !== "sender");
  return roles.length === 1 && (roles[0] === "t" || roles[0] === "spike") ? names : undefined;
}

function isUnitRow(cells: string[]): boolean {
  return cells.some((cell) => cell !== "" && cell !== "1") &&
    cells.every((cell) => UNIT_CELL.test(cell));
}

function withUnit(name: string, cell = ""): string {
  const [before, after] = [name, `${name} ${cell}`].map(parseHeading);
  return after.unit && !before.unit ? `${name} ${cell}` : name;
}

/** Names with their units, if the last two lines of text are a header and a row of units. */
function namesWithUnits(above: string[], row: string, delimiter: Delimiter): string[] | undefined {
  if (above.length < 2) return undefined;
  const names = headerFor(above[0], row, delimiter);
  const units = cellsOf(above[1], delimiter);
  return isKnown(names) && isUnitRow(units)
    ? names.map((name, i) => withUnit(name, units[i]))
    : undefined;
}

const isValue = (cell: string): boolean => isNumber(cell) || isMissing(cell);

/** A line with words is a row, and no title, if the table's last row has words in the same places. */
function isLikeLastRow(cells: string[], lines: string[], delimiter: Delimiter): boolean {
  const last = cellsOf(lines.findLast((line) => !isIgnored(line))!, delimiter);
  return cells.some(isNumber) && cells.length === last.length &&
    cells.every((cell, i) => isMissing(last[i]) || isValue(cell) === isValue(last[i]));
}

/** The layout if the table begins at `firstRow`, given the lines before it that are not blank. */
function layoutAt(lines: string[], firstRow: number, before: number[]): Layout | undefined {
  const row = lines[firstRow];
  const texts = before.filter((i) => !isIgnored(lines[i])).slice(-2);
  const headerLine = texts.at(-1) ?? -1;
  const comments = before.filter((i) => i > headerLine).reverse();
  // Under a header with as many tabs, two tabs in a row hold an empty cell.
  const tabsOf = (line = ""): number => line.split("\t").length - 1;
  const isTabbed = tabsOf(row) > 0 && tabsOf(row) === tabsOf(lines[headerLine]) &&
    !/[;|]|,\s|\t\t/.test(lines[headerLine]);
  const guess = isTabbed ? "\t" : delimiterOf(row);
  const withUnits = namesWithUnits(texts.map((i) => lines[i]), row, guess);
  if (withUnits) {
    return {
      delimiter: guess,
      firstRow,
      headerLine: texts[0],
      unitLine: headerLine,
      names: withUnits,
    };
  }
  // One name above "1,5" makes that comma a decimal one.
  const delimiters: Delimiter[] = guess === "," && isNumber(row) ? [guess, ONE_COLUMN] : [guess];
  for (const line of headerLine < 0 ? comments : [headerLine, ...comments]) {
    for (const delimiter of delimiters) {
      const names = headerFor(lines[line], row, delimiter);
      const hasValue = cellsOf(row, delimiter).some((x) => isNumber(x) || isMissing(x));
      if (isKnown(names) && hasValue && !isUnitRow(cellsOf(row, delimiter))) {
        return { delimiter, firstRow, headerLine: line, names };
      }
    }
  }
  const cells = cellsOf(row, guess);
  const isPandasHeader = cells.length > 1 &&
    cells.every((cell, i) => cell === (i === 0 ? "" : `${i - 1}`));
  if (isPandasHeader || !(cells.every(isValue) || isLikeLastRow(cells, lines, guess))) return;
  const names = headerLine < 0 ? undefined : headerFor(lines[headerLine], row, guess);
  return names ? { delimiter: guess, firstRow, headerLine, names } : { delimiter: guess, firstRow };
}

/** Undefined if there is no table. A header that names known columns outranks a title of numbers. */
export function findLayout(lines: string[]): Layout | undefined {
  const before: number[] = [];
  let unnamed: Layout | undefined;
  for (let i = 0, tried = 0; i < lines.length && tried < MOST_TITLE_LINES; i++) {
    if (!isIgnored(lines[i])) {
      tried++;
      const layout = layoutAt(lines, i, before);
      if (layout && isKnown(layout.names)) return layout;
      unnamed ??= layout;
      // More than a line or two of numbers is no title.
      if (unnamed && before.filter((line) => line >= unnamed!.firstRow).length > 2) break;
    }
    if (!BLANK.test(lines[i])) before.push(i);
    if (before.length > MOST_TITLE_LINES) before.shift();
  }
  return unnamed;
}
