/** Decides what each column holds: by the user's word, by its name, or by what only it can be. */
import { InputError } from "../../model/errors.ts";
import { show } from "../../model/validate.ts";
import type { Column } from "./column.ts";
import { flagsOf } from "./flags.ts";
import { type Heading, isBystander, parseHeading, type Role, ROLES } from "./heading.ts";
import { curveShape, isGrid, isRowNumbers, isWhole, largest } from "./shape.ts";
import { type Hints, statedWidth, type Table } from "./table.ts";

/** A role for each column of a table; undefined for one that is left out. */
export type Roles = (Role | undefined)[];

/** The roles that can give a row its time, the most telling first. */
export const CLOCKS: Role[] = ["t", "spike", "step", "centre", "from", "to", "edges", "interval"];
export const CURVES: Role[] = [
  "density",
  "survival",
  "cdf",
  "lowerDensity",
  "logDensity",
  "logSurvival",
  "logLowerDensity",
];
/** How far rounding and a solver's error may lift a survival above 1. */
const HIGHEST_SURVIVAL = 1.5;

export const hasAny = (roles: Roles, wanted: Role[]): boolean =>
  wanted.some((role) => roles.includes(role));

/** The flag that states these roles. */
export function columnsFlag(roles: Roles): string {
  return `--columns ${roles.map((role) => role ?? "-").join(",")}`;
}

/** The roles with one column's changed. Another column that held the role gives it up. */
export function recast(roles: Roles, { index }: Column, role?: Role): Roles {
  return roles.map((held, i) =>
    i === index ? role : held === role && role !== "sender" ? undefined : held
  );
}

export function clockOf({ columns }: Table, roles: Roles): Column | undefined {
  return columns[roles.indexOf(CLOCKS.find((role) => roles.includes(role)) ?? "t")];
}

/** `upper` beside a bin's other edge or its count is the bin's edge, and no bound. */
function settleUpper(headings: Heading[]): Heading[] {
  const isBinned = headings.some(({ role }) => role === "from" || role === "count");
  return headings.map((x) => isBinned && x.stem === "upper" ? { ...x, role: "to" } : x);
}

/** The headings as `--columns` states them. A column keeps its own unit unless it is given one. */
export function statedHeadings(table: Table, hints: Hints): Heading[] {
  const { columns } = table;
  const width = statedWidth(hints);
  if (width !== undefined && width !== columns.length) {
    throw new InputError(
      `${table.name} has ${columns.length} columns and --columns names ${width}; name each, with - ` +
        "for one to leave out, or pick by name, as in --columns t=NAME",
    );
  }
  const headings = columns.map(({ label }): Heading => ({
    ...parseHeading(label),
    role: undefined,
  }));
  hints.columns!.forEach((entry, i) => {
    const [name, ...label] = entry.split("=");
    const given = parseHeading(name);
    if (name.trim() === "-" || isBystander(given)) return;
    if (!given.role || (width === undefined && label.length === 0)) {
      throw new InputError(
        `--columns has ${show(entry)}; give one of ${ROLES.join(", ")} or - for each column, ` +
          "or only entries such as t=NAME",
      );
    }
    const { index } = width === undefined ? table.column(label.join("=").trim()) : columns[i];
    const { unit, otherUnit } = given.unit || given.otherUnit ? given : headings[index];
    headings[index] = { ...given, unit, otherUnit };
  });
  return settleUpper(headings);
}

/** A name with several meanings counts only where the values bear it out. */
function borneOut(
  { role, stem }: Heading,
  column: Column,
  named: Roles,
  t?: Column,
): Role | undefined {
  const { values } = column;
  const shape = () => curveShape(values, t?.values);
  if (role === "survival" && /^[ps]t?$/.test(stem)) {
    if (shape() === "density") {
      return stem[0] === "p" && !named.includes("density") ? "density" : undefined;
    }
    return shape() === "rising" || largest(values) > HIGHEST_SURVIVAL ? undefined : role;
  }
  if (role === "density" && /^ft?$/.test(stem)) {
    const isOnly = named.indexOf("density") === named.lastIndexOf("density");
    return isOnly && shape() === "density" ? role : undefined;
  }
  if (role === "count" && stem === "n") {
    const hasBins = hasAny(named, ["from", "to", "centre", "edges"]);
    return hasBins || !t || t.length < 3 || isGrid(t.values.toSorted()) ? role : undefined;
  }
  if (role === "event" || role === "censored" || role === "upper") {
    const flags = flagsOf(column, role);
    return flags.includes(-1) || (stem === "status" && !flags.includes(1)) ? undefined : role;
  }
  if (role === "sender") return isWhole(values) || column.isText ? role : undefined;
  if (role === "offset") return named.includes("step") ? role : undefined;
  // Beside the times themselves, their steps and intervals say nothing more.
  if (role === "step" || role === "interval") {
    return hasAny(named, ["t", "spike"]) ? undefined : role;
  }
  return role;
}

/** The headings that the file's own names give. */
export function namedHeadings(table: Table): Heading[] {
  const headings = settleUpper(table.columns.map(({ label }) => parseHeading(label)));
  const named = headings.map(({ role }) => role);
  const t = clockOf(table, named);
  const roles = headings.map((heading, i) => borneOut(heading, table.columns[i], named, t));
  // The trials of a decision task are numbered anew for each subject, and are no neurons.
  const isTask = hasAny(roles, ["upper", "event", "censored"]) ||
    headings.some(({ stem, role }) =>
      role === "t" && /^(rts?|(reaction|response|decision).*)$/.test(stem)
    );
  return headings.map((heading, i) => {
    if (roles[i] === "sender" && isTask) return { ...heading, role: undefined };
    // SONATA numbers the nodes of each population anew.
    const isPopulation = heading.stem === "population" && roles.includes("sender") && !isTask;
    return { ...heading, role: isPopulation ? "sender" : roles[i] };
  });
}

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
  if (others.length === 0 || t.variety() < t.length || t.values.some(Number.isNaN)) {
    return undefined;
  }
  const shapes = others.slice(0, 2).map(({ values }) => curveShape(values, t.values));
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
  if (isRowNumbers(first.values) && (others.length > 0 || isList)) {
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
    isWhole(senders.values) && senders.variety() < senders.length && !isWhole(values) &&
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
    if (column.isText || isRowNumbers(values)) return undefined;
    const shape = curveShape(values);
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
  const likely = withRoles(likelyRoles(open, clock !== undefined && isGrid(clock.values)));
  const example = clock && !isGrid(clock.values) ? named : likely;
  const list = table.columns.every(({ label }) => !label) && !hints.kind &&
      !hasAny(example, [...CURVES, "count", "sender", "event"])
    ? ", or --kind times if all are passage times, or --kind spikes if each row is a neuron"
    : "";
  throw new InputError(
    `${table.name}: it is not clear what is in ${
      open.slice(0, 6).map(({ name }) => name).join(", ")
    }` +
      `${open.length > 6 ? ", …" : ""}; say so, as in ${
        columnsFlag(example)
      } (- leaves a column out)${list}`,
  );
}
