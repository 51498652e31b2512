/** Decides what each column holds: by the user's word, or by its name. */
import { InputError } from "../../model/errors.ts";
import { suggestion } from "../../model/nearest_name.ts";
import { show } from "../../model/validate.ts";
import type { Column } from "./column.ts";
import { flagsOf } from "./flags.ts";
import { type Heading, isBystander, parseHeading, type Role, ROLES } from "./heading.ts";
import { curveShape, isGrid, isRaster, largest } from "./shape.ts";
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

export function refuseRaster({ name, columns }: Table, roles: Roles): void {
  const raster = columns.find(({ index, values }) =>
    (roles[index] === "t" || roles[index] === "spike") && isRaster(values)
  );
  if (!raster) return;
  throw new InputError(
    `${name}: ${raster.name} has only 0 and 1, as a raster does; save the time of each 1 instead`,
  );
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
          `or only entries such as t=NAME${given.role ? "" : suggestion(name, ROLES)}`,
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
  if (role === "sender") return values.some((x) => x % 1) ? undefined : role;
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
