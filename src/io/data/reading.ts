/** A table with the role of each column and the kind of its data. */
import { InputError } from "../../model/errors.ts";
import type { TimeUnit } from "../../model/quantity.ts";
import { type Column, requireOneDecimalMark } from "./column.ts";
import { type Heading, isBystander, isRate, parseHeading, type Role } from "./heading.ts";
import {
  clockOf,
  columnsFlag,
  CURVES,
  hasAny,
  namedHeadings,
  recast,
  refuseRaster,
  type Roles,
  statedHeadings,
} from "./roles.ts";
import { isGrid, isRaster, isRowNumbers } from "./shape.ts";
import type { FileKind, Hints, Table } from "./table.ts";
import { completeRoles, isIdle } from "./unnamed.ts";

/** What the user says, beside the file's own hints. */
export interface ReadingHints extends Hints {
  /** Whether --paths or --bins is given, which marks a curve as counted from paths. */
  isCounted?: boolean;
  /** Columns that the caller has its own use for. */
  explained?: string[];
}

/** Which column was taken for what. A column without a name goes by its number. */
export interface ColumnUse {
  column: string | number;
  role: Role | null;
  unit?: TimeUnit;
}

const BINS: Role[] = ["from", "to", "centre", "edges"];
const LIST: Role[] = ["t", "spike", "step", "offset", "interval", "sender"];
const ROLES_OF_KIND: Record<FileKind, Role[]> = {
  curve: ["t", "spike", ...BINS, ...CURVES],
  histogram: [
    "t",
    "spike",
    ...BINS,
    "count",
    "lowerCount",
    "density",
    "lowerDensity",
    "survival",
    "cdf",
  ],
  times: [...LIST, "event", "censored", "upper", "lowerTimes"],
  spikes: LIST,
  intervals: LIST,
};

export class Reading {
  readonly kind: FileKind;
  readonly roles: Roles;
  /** The column that gives each row its time. */
  readonly clock: Column;
  readonly timeUnit?: TimeUnit;
  /** Columns that are left out on no one's word, and could matter. */
  readonly open: Column[];
  private readonly headings: Heading[];
  /** The roles that names gave, before the values were looked at. */
  private readonly named: Roles;

  constructor(readonly table: Table, readonly hints: ReadingHints = {}) {
    const { columns } = table;
    this.headings = hints.columns ? statedHeadings(table, hints) : namedHeadings(table);
    const explained = hints.explained?.map((label) => table.column(label)) ?? [];
    this.named = this.headings.map(({ role }) => role);
    const hasClock = clockOf(table, this.named) !== undefined;
    // An "error" of 0 and 1 is no error bar, but the outcome of a trial.
    const open = columns.filter((column, i) =>
      !hints.columns && !this.named[i] && !explained.includes(column) &&
      !(isBystander(this.headings[i]) && !isRaster(column.values)) && !isIdle(column, table) &&
      !(hasClock && isRowNumbers(column.values))
    );
    const roles = completeRoles(table, this.named, open, hints);
    refuseRaster(table, roles);
    this.requireOneOfEach(roles);
    this.kind = this.kindOf(roles);
    this.roles = roles.map((role) => ROLES_OF_KIND[this.kind].includes(role!) ? role : undefined);
    this.open = open.filter(({ index }) => !roles[index]);
    this.clock = clockOf(table, roles)!;
    if (!this.roles[this.clock.index]) {
      throw new InputError(
        `${table.name}: a ${this.kind} needs times, and ${this.clock.name} is named as something ` +
          `else; give ${columnsFlag(recast(roles, this.clock, "t"))} if it holds them`,
      );
    }
    this.timeUnit = this.heading(this.clock).unit ?? table.details.facts?.timeUnit ??
      (this.roles.includes("step") && this.roles.includes("offset") ? "ms" : undefined);
    this.requireSoundClock();
    requireOneDecimalMark(columns.filter(({ index }) => this.roles[index]));
  }

  heading({ index }: Column): Heading {
    return this.headings[index];
  }

  column(role: Role): Column | undefined {
    return this.table.columns[this.roles.indexOf(role)];
  }

  /** The column that gives a computed curve's rate, unless `--columns` leaves it out. */
  get rate(): Column | undefined {
    if (this.kind !== "curve") return undefined;
    return this.table.columns.find(({ index, label, length, values }) =>
      isRate(parseHeading(this.hints.columns ? this.hints.columns[index] ?? "" : label)) &&
      !this.roles[index] && length === this.clock.length && values.some(Number.isFinite)
    );
  }

  /** The same table under other roles. */
  recast(column: Column, role?: Role): Reading {
    const columns = recast(this.roles, column, role).map((role) => role ?? "-");
    return new Reading(this.table, { ...this.hints, columns });
  }

  get uses(): ColumnUse[] {
    return this.table.columns.map((column, i) => ({
      column: column.label || i + 1,
      role: this.roles[i] ?? null,
      unit: this.roles[i] && (column === this.clock ? this.timeUnit : this.headings[i].unit),
    }));
  }

  /** Which column was taken for what, and how the file was laid out. */
  get notes(): string[] {
    const { columns, details } = this.table;
    const used = columns.filter(({ index }) => this.roles[index]).map((column) => {
      const unit = column === this.clock && this.timeUnit ? ` in ${this.timeUnit}` : "";
      const isInferred = !this.named[column.index] && columns.length > 1;
      return `${column.name} as ${this.roles[column.index]}${unit}${
        isInferred ? " (by its values)" : ""
      }`;
    });
    const { rate } = this;
    if (rate) used.push(`${rate.name} as the rate`);
    const unused = columns.filter((column) =>
      !this.roles[column.index] && !column.isEmpty && column !== rate
    );
    const rest = unused.length > 0
      ? ` Not checked: ${unused.map(({ name }) => name).join(", ")}.`
      : "";
    return [`Read ${used.join(", ")}.${rest}`, ...details.notes ?? []];
  }

  private requireOneOfEach(roles: Roles): void {
    const { columns, name } = this.table;
    const clash = (a?: Role, b?: Role): boolean =>
      a !== undefined && a !== "sender" && (a === b || [a, b].sort().join() === "spike,t");
    for (const second of columns) {
      const first = columns.find(({ index }) =>
        index < second.index && clash(roles[index], roles[second.index])
      );
      if (!first) continue;
      const [one, other] = [second, first].map((column) => columnsFlag(recast(roles, column)));
      throw new InputError(
        `${name}: ${first.name} and ${second.name} both hold ${
          roles[first.index]
        }; give ${one} or ${other}`,
      );
    }
  }

  private kindOf(roles: Roles): FileKind {
    const { kind, isCounted } = this.hints;
    const { columns, details, name } = this.table;
    const hasCurve = hasAny(roles, CURVES);
    const senders = columns.filter(({ index }) => roles[index] === "sender");
    const hasPaths = isCounted || details.facts?.paths !== undefined;
    const isTrain = (roles.includes("spike") && !hasPaths) ||
      senders.some((column) => column.repeats && this.heading(column).stem !== "population");
    let fitting: FileKind[] = isTrain
      ? ["spikes", "times", "intervals"]
      : ["times", "spikes", "intervals"];
    if (roles.includes("interval")) fitting = ["intervals", "spikes", "times"];
    if (hasAny(roles, ["event", "censored", "upper", "lowerTimes"])) fitting = ["times"];
    if (hasCurve) {
      fitting = hasPaths || hasAny(roles, BINS) ? ["histogram", "curve"] : ["curve", "histogram"];
    }
    if (roles.includes("count") || (!hasCurve && hasAny(roles, BINS))) fitting = ["histogram"];
    if (kind === "spikes" && fitting[0] === "intervals") return "intervals";
    if (kind === undefined || fitting.includes(kind)) return kind ?? fitting[0];
    throw new InputError(
      `${name}: as ${columnsFlag(roles)}, the columns fit the kind ${fitting[0]}, not ${kind}; ` +
        "give that kind, or other --columns",
    );
  }

  private requireSoundClock(): void {
    const { clock, table, kind } = this;
    const { otherUnit } = this.heading(clock);
    if (otherUnit && otherUnit !== "tau") {
      clock.fail(0, `${clock.name} is in the unit ${otherUnit}; save it in ms, s or us`);
    }
    const isList = kind !== "curve" && kind !== "histogram";
    if (!isList && table.details.fileStarts) {
      throw new InputError(
        `${table.name}: only lists of times can be joined; give each ${kind} by itself`,
      );
    }
    const other = table.columns.find((column) => !this.roles[column.index] && !column.isEmpty);
    if (
      isList && other && !this.hints.columns && !this.column("sender") && isGrid(clock.values) &&
      clock.length > 3
    ) {
      throw new InputError(
        `${table.name}: ${clock.name} is a grid of times, but no column holds a density, a survival ` +
          `or counts; save one, or give ${columnsFlag(recast(this.roles, other, "density"))} if ` +
          `${other.name} is the density`,
      );
    }
  }
}
