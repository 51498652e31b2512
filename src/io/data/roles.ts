/** Decides what each column holds: by the user's word, by its name, or by what only it can be. */
import { InputError } from "../../model/errors.ts";
import { show } from "../../model/validate.ts";
import type { Column, Sheet } from "./column.ts";
import { type Heading, parseHeading, type Role, ROLES } from "./heading.ts";

/** The columns that will be used. */
export type Cast = Partial<Record<Role, { column: Column; unit: Heading["unit"] }>>;

/** From one time to the next, a curve changes by less than this part of its size; random times do not. */
const SMOOTH = 0.5;
/** How far a computed survival may rise, or start from 1. */
const SURVIVAL_SLACK = 0.02;

const isWhole = ({ values }: Column): boolean => values.every(Number.isInteger);

/** The row numbers that R and pandas write. Beside a curve, they could as well be its times. */
function isRowNumbers({ values }: Column): boolean {
  return (values[0] === 0 || values[0] === 1) && values.every((x, i) => x === values[0] + i);
}

/** A survival falls from 1; a density rises from near 0 and falls again. Anything else is not guessed. */
function curveRole(t: Float64Array, column: Column): Role | undefined {
  const order = Array.from(t.keys()).sort((i, j) => t[i] - t[j]);
  let [rise, fall, peak, total] = [0, 0, 0, 0];
  order.forEach((row, i) => {
    const change = i === 0 ? 0 : column.values[row] - column.values[order[i - 1]];
    rise += Math.max(change, 0);
    fall += Math.max(-change, 0);
    peak = Math.max(peak, column.values[row]);
    total += column.values[row];
  });
  const first = column.values[order[0]];
  if (isWhole(column)) return undefined;
  if (Math.abs(first - 1) <= SURVIVAL_SLACK && rise <= SURVIVAL_SLACK) return "survival";
  const isDensity = first < SMOOTH * peak && fall > SURVIVAL_SLACK * peak;
  return isDensity && rise + fall < SMOOTH * total ? "density" : undefined;
}

/** Roles for columns without known names; undefined unless they are plain to see. */
function evidentRoles(sheet: Sheet, columns: Column[]): Role[] | undefined {
  const [first, ...others] = columns;
  if (others.length === 0) return ["t"];
  const t = sheet.numbers(first);
  if (new Set(t).size < t.length) {
    return others.length === 1 && isWhole(first) && !isWhole(others[0])
      ? ["sender", "t"]
      : undefined;
  }
  for (const column of others.slice(0, 2)) sheet.numbers(column);
  const roles = others.slice(0, 2).map((column) => curveRole(t, column));
  const isOurs = roles.join() === "density,survival" && others.length === 3;
  if (roles.includes(undefined) || roles[0] === roles[1] || (others.length > 2 && !isOurs)) {
    return undefined;
  }
  return ["t", ...roles as Role[]];
}

function givenHeadings({ columns, place }: Sheet, names: string[]): Heading[] {
  if (names.length !== columns.length) {
    throw new InputError(
      `${place(0)} has ${columns.length} columns and --columns names ${names.length}; ` +
        "name each, with - for one to leave out",
    );
  }
  return names.map((name, i) => {
    const { role, unit } = parseHeading(name);
    if (role || name.trim() === "-") {
      return { role, unit: unit ?? parseHeading(columns[i].label).unit };
    }
    throw new InputError(`--columns has ${show(name)}; choose among ${ROLES.join(", ")} and -`);
  });
}

function foundHeadings(sheet: Sheet): Heading[] {
  const { columns } = sheet;
  const named = columns.map(({ label }) => parseHeading(label));
  const hasHeader = columns.some(({ label }) => label !== "");
  const isRemark = ({ index, values }: Column): boolean =>
    !named[index].role && columns.length > 1 && values.every(Number.isNaN);
  const used = columns.filter((column) => !isPadding(column, hasHeader) && !isRemark(column));
  const unknown = used.filter((column) => !named[column.index].role);
  const isTime = (role?: Role): boolean => role === "t" || role === "centre" || role === "from";
  // A time beside one column of unknown name may be a curve, and must not pass for a list of times.
  const isOpen = unknown.length === used.length ||
    (unknown.length === used.length - 1 && isTime(named[used[0].index].role) && unknown.length > 0);
  if (!isOpen || used.length === 0) return named;
  const roles = evidentRoles(sheet, used);
  if (!roles) {
    sheet.fail(
      0,
      `it is not clear what the ${columns.length} columns hold; name them in a header or with ` +
        "--columns, as in --columns t,density, with - for one to leave out",
    );
  }
  if (used.length > 1) {
    sheet.notes.push(`By their values, the columns are taken as ${roles.join(", ")}.`);
  }
  roles.forEach((role, i) => named[used[i].index] = { ...named[used[i].index], role });
  return named;
}

/** An empty column, or the row numbers under a header's empty name. */
function isPadding(column: Column, hasHeader: boolean): boolean {
  const isEmpty = column.missing?.text === "" && !column.unreadable &&
    column.values.every(Number.isNaN);
  const isUnnamed = column.label === "" || /^(unnamed: 0|index|id|path|row)$/i.test(column.label);
  return (isEmpty && column.label === "") ||
    (hasHeader && isUnnamed && (column.index === 0 || isRowNumbers(column)));
}

/** `names` is the user's own list of the columns. */
export function castColumns(sheet: Sheet, names?: string[]): Cast {
  const headings = names ? givenHeadings(sheet, names) : foundHeadings(sheet);
  const cast: Cast = {};
  for (const column of sheet.columns) {
    const { role, unit } = headings[column.index];
    const rival = role && cast[role];
    if (rival) {
      sheet.fail(
        0,
        `${rival.column.name} and ${column.name} both hold ${role}; choose with --columns`,
      );
    }
    if (role) cast[role] = { column, unit };
  }
  const unused = sheet.columns.filter((column) =>
    !headings[column.index].role && !isPadding(column, true)
  );
  if (unused.length > 0) {
    sheet.notes.push(`Not checked: ${unused.map(({ name }) => name).join(", ")}.`);
  }
  sheet.requireOneDecimalMark(Object.values(cast).map(({ column }) => column));
  return cast;
}
