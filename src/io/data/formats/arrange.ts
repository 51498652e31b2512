/** The ways in which a table can lie in a block: down it, along it, wrapped, or as trains. */
import type { Column } from "../column.ts";
import { indices, isGrid, isRowNumbers, isWhole, neverFalls, rises } from "../shape.ts";
import { type Hints, statedWidth, Table } from "../table.ts";
import type { Block } from "./block.ts";

/** The widest table whose columns can be told apart without names: that of `solve`. */
const WIDEST_UNNAMED = 4;
/** R's `write` puts this many numbers on a line. */
const R_LINE = 5;
/** With fewer rows, a column of a wrapped list may be sorted by chance. */
const FEWEST_SORTED = 8;
/** In standard deviations: how unevenly a column of a wrapped list may lie about the median. */
const MOST_IMBALANCE = 4;

/** The block as one train to a row, if every row rises as spike times do. */
function asTrains(block: Block, isStated: boolean): Block | undefined {
  const isNumbered = block.rows > 2 && isRowNumbers(block.column(0).values);
  const trains = (isNumbered ? block.cut(1) : block).unpadded();
  const { rows, width, isWrapped } = trains;
  if (width < 2 || !indices(rows).every((i) => rises(trains.row(i)))) return undefined;
  if (isGrid(trains.column(0).values) || (width > WIDEST_UNNAMED && isGrid(trains.row(0)))) return;
  // Senders beside their times, or a sorted list that is wrapped.
  const hasSenders = isWhole(trains.column(0).values) &&
    (width === 2 || !isWhole(trains.cells.values));
  if (isWrapped && (hasSenders || rises(trains.cells.values))) return undefined;
  const isRagged = !isWrapped || (rows === 2 && trains.lengthOf(1) < width);
  return isRagged || (isStated && width > 2) ? trains : undefined;
}

/** Whether the last row has cells without a number, as under columns of unequal length. */
function hasPadding(block: Block): boolean {
  return block.row(block.rows - 1).some(Number.isNaN);
}

/** Whether no column stands out from the others, so that all can be draws from one law. */
function isOneSample(block: Block): boolean {
  const { values } = block.cells;
  if (neverFalls(values)) return true;
  // Whole numbers at either end of the rows are indices, senders or flags.
  const hasLabels = block.rows > 2 &&
    [0, block.width - 1].some((j) => isWhole(block.column(j).values)) &&
    !isWhole(values.filter(Number.isFinite));
  if (hasLabels || !block.isWrapped) return !hasLabels;
  if (isGrid(block.row(0))) return false;
  const finite = values.filter(Number.isFinite).sort();
  const median = finite[finite.length >> 1];
  const share = finite.findIndex((x) => x >= median) / values.length;
  const areWhole = isWhole(finite);
  const isTypical = (part: Float64Array): boolean => {
    const below = part.reduce((count, x) => count + Number(x < median), 0);
    const isLong = part.length >= FEWEST_SORTED;
    return Math.abs(below - share * part.length) <= MOST_IMBALANCE * Math.sqrt(part.length) / 2 &&
      !(isLong && (neverFalls(part) || (isWhole(part) && !areWhole)));
  };
  const lines = block.width > block.rows ? block : block.transposed();
  const hasRowNumbers = block.rows > 2 && isRowNumbers(block.column(0).values);
  return !hasRowNumbers && indices(lines.rows).every((i) => isTypical(lines.row(i)));
}

/** The table in a block, unless it simply runs down the columns. */
export function rearranged(block: Block, hints: Hints, label = ""): Table | undefined {
  const { name, rows, width } = block;
  const stated = statedWidth(hints);
  const table = (columns: Column[], note?: string): Table =>
    new Table(name, columns, { notes: note ? [note] : [] });
  const byRows = (): Table =>
    table(block.transposed().columns(), `Each of the ${rows} rows is read as a column.`);
  if (width <= 1 || stated === width) return undefined;
  if (rows === 1 && (stated ?? 1) === 1) return table([block.list(label)]);
  if (stated === rows) return byRows();
  if ((stated ?? 1) > 1) return undefined;

  const { kind } = hints;
  if (kind === undefined || kind === "spikes") {
    const across = asTrains(block, kind === "spikes");
    const down = (!across || rows > width) && (kind || hasPadding(block)) &&
      asTrains(block.transposed(), kind === "spikes");
    const trains = down || across;
    if (trains) {
      const note = `Each ${down ? "column" : "row"} is read as the spikes of one neuron.`;
      return table(trains.trains(label), note);
    }
  }
  const isList = kind === "spikes"
    ? block.isWrapped && rises(block.cells.values)
    : kind === "times" || kind === "intervals" || stated === 1 ||
      (kind === undefined && width === R_LINE && block.isWrapped);
  if (isList && isOneSample(block)) {
    return table([block.list(label)], `The ${rows} rows are read as one list.`);
  }
  const isFlat = width > WIDEST_UNNAMED &&
    (rows <= WIDEST_UNNAMED || width > WIDEST_UNNAMED * rows);
  return isFlat && rows <= 2 * WIDEST_UNNAMED ? byRows() : undefined;
}
