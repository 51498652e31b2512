/** Columns without a known name: taken for what only they can be, or put to the user. */
import { InputError } from "../../model/errors.ts";
import { ABSENT, isMissing } from "./cells.ts";
import type { Column } from "./column.ts";
import { flagsOf, UNREADABLE } from "./flags.ts";
import type { Role } from "./heading.ts";
import { clockOf, columnsFlag, CURVES, hasAny, recast, type Roles } from "./roles.ts";
import { curveShape, isGrid, isRowNumbers, isShuffled, isWhole, largest } from "./shape.ts";
import type { Hints, Table } from "./table.ts";

/** A message names this many columns. */
const MOST_NAMED = 6;
/** A curve that stays under this shows only the first passages. */
const ONSET = 1e-6;

/** Whether a column tells nothing about the data: it is empty, or constant, or only names the rows. */
export function isIdle(column: Column, table: Table): boolean {
  if (table.columns.length === 1) return false;
  const variety = column.variety();
  if (column.isEmpty || (variety === 1 && column.length > 2)) return true;
  if (variety < column.length) return false;
  const hasHeader = table.columns.some(({ label }) => label !== "");
  const isIndex = hasHeader && /^(|unnamed.*|index|level_0|row|path|seed|run)$/i.test(column.label);
  return column.isText || (isIndex && isWhole(column.values));
}

/** Curves over `t`, if each column has a shape of its own. The fourth column of `solve` is the rate. */
function curveRoles(t: Column, others: Column[]): Roles | undefined {
  if (others.length === 0 || t.repeats || t.values.some(Number.isNaN)) {
    return undefined;
  }
  const shapes = others.slice(0, 2).map(({ values }) => curveShape(values, t.values));
  // So early, the rate is the density too, and the only other reading is held against this one.
  const isOnset = shapes.join() === "rising" && largest(others[0].values) < ONSET;
  if (isOnset) return ["density"];
  const isOurs = shapes.join() === "density,survival" && others.length === 3;
  const isClear = shapes.every((shape) => shape === "density" || shape === "survival") &&
    shapes[0] !== shapes[1] && (others.length <= 2 || isOurs);
  return isClear ? shapes as Roles : undefined;
}

/** Roles for columns of which none has a known name; undefined unless they are plain to see. */
function evidentRoles(columns: Column[], { kind }: Hints): Roles | undefined {
  const [first, second, ...others] = columns;
  if (!second) return ["t"];
  const curves = curveRoles(first, columns.slice(1));
  if (curves) return ["t", ...curves];
  const isList = kind === "times" || kind === "spikes" || kind === "intervals";
  const areAdjoining = first.values.every((t, i) => i === 0 || t === second.values[i - 1]);
  if (others.length === 1 && first.length > 2 && areAdjoining) {
    return ["from", "to", isWhole(others[0].values) ? "count" : "density"];
  }
  const isSample = isList || (!isWhole(second.values) && isShuffled(second.values));
  if (isRowNumbers(first.values) && (others.length > 0 || isSample)) {
    const roles = evidentRoles(columns.slice(1), { kind });
    return roles && [undefined, ...roles];
  }
  if (others.length > 0) return undefined;
  const areBins = (counts: Column, edges: Column): boolean =>
    edges.length === counts.length + 1 && isWhole(counts.values);
  if (areBins(first, second)) return ["count", "edges"];
  if (areBins(second, first)) return ["edges", "count"];
  // Zeros and ones may as well be flags, and whole numbers after a grid of times are counts.
  const areSenders = (senders: Column, { values }: Column): boolean =>
    isWhole(senders.values) && senders.repeats && !isWhole(values) &&
    !isGrid(values) && (kind === "spikes" || largest(senders.values) > 1);
  if (areSenders(first, second)) return ["sender", "t"];
  return kind === "spikes" && areSenders(second, first) ? ["t", "sender"] : undefined;
}

/** The likeliest roles of open columns, only ever to be put to the user. */
function likelyRoles(columns: Column[], hasClock: boolean): Roles {
  const grid = hasClock
    ? undefined
    : columns.find(({ values }) => isGrid(values) && !isRowNumbers(values));
  const t = grid ??
    (hasClock
      ? undefined
      : columns.find(({ values, isText }) => !isWhole(values) && !isText) ?? columns[0]);
  const isCurve = hasClock || isGrid(t!.values);
  const taken = new Set<Role | undefined>();
  return columns.map((column) => {
    const { values } = column;
    if (column === t) return "t";
    if (column.isText) return flagsOf(column, "event").includes(UNREADABLE) ? undefined : "event";
    if (isRowNumbers(values)) return undefined;
    const shape = curveShape(values);
    // A voltage or a logarithm, offered as the density, would fail for how it was read.
    if (!shape && !isWhole(values) && (isShuffled(values) || values.some((x) => x < 0))) return;
    const curve = isWhole(values) ? "count" : shape === "rising" ? "cdf" : shape ?? "density";
    const other = !isWhole(values) ? undefined : largest(values) > 1 ? "sender" : "event";
    const role = isCurve || shape ? curve : other;
    return taken.size < taken.add(role).size ? role : undefined;
  });
}

/**
 * Completes the named roles where the table would otherwise have no times, or times that belong to a
 * curve. `open` is the columns that have no role and could matter.
 */
export function completeRoles(table: Table, named: Roles, open: Column[], hints: Hints): Roles {
  const clock = clockOf(table, named);
  const withRoles = (found: Roles): Roles =>
    named.map((role, i) => role ?? found[open.indexOf(table.columns[i])]);
  const numeric = open.filter((column) => !column.isText);
  if (clock && (hasAny(named, [...CURVES, "count"]) || numeric.length === 0)) return named;
  if (clock) {
    const curves = !named.includes("sender") && curveRoles(clock, open);
    if (curves) return withRoles(curves);
    const isSample = !isGrid(clock.values) && !hasAny(named, ["centre", "from", "to", "edges"]);
    const isLabelled = hasAny(named, ["sender", "event", "censored", "upper"]);
    if (isSample && (isLabelled || numeric.every(({ values }) => isWhole(values)))) return named;
  } else if (open.length > 0) {
    // Values beside a named curve are its times only if they are no mere row numbers.
    const isClock = open.length === 1 &&
      !(hasAny(named, [...CURVES, "count"]) && isRowNumbers(open[0].values));
    const found = named.some(Boolean) ? isClock && ["t" as const] : evidentRoles(open, hints);
    if (found) return withRoles(found);
  }
  if (open.length === 0) {
    const index = table.columns.find((column, i) => !named[i] && isGrid(column.values));
    const remedy = index
      ? `give ${columnsFlag(recast(named, index, "t"))} if ${index.name} holds them`
      : "save them too, or say with --columns which column holds them";
    throw new InputError(`${table.name} has no column of times; ${remedy}`);
  }
  // A stray word, such as the asterisks of Fortran's overflow, hides the shape of its column.
  for (const column of named.some(Boolean) ? [] : numeric) {
    column.numbers((word) => word === ABSENT || isMissing(word));
  }
  const likely = withRoles(likelyRoles(open, clock !== undefined && isGrid(clock.values)));
  const example = clock && !isGrid(clock.values) ? named : likely;
  const list = table.columns.every(({ label }) => !label) && !hints.kind &&
      !hasAny(example, [...CURVES, "count", "sender", "event"])
    ? ", or --kind times if all are passage times, or --kind spikes if each row is a neuron"
    : "";
  throw new InputError(
    `${table.name}: it is not clear what is in ${
      open.slice(0, MOST_NAMED).map(({ name }) => name).join(", ")
    }` +
      `${open.length > MOST_NAMED ? ", …" : ""}; say so, as in ${
        columnsFlag(example)
      } (- leaves a column out)${list}`,
  );
}
