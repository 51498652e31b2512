/** The rows that are to become data, with what only the user can say of them. */
import { InputError } from "../../model/errors.ts";
import type { BinLabel } from "./bins.ts";
import type { Column } from "./column.ts";
import type { Role } from "./heading.ts";
import type { Reading } from "./reading.ts";

/** How the data were made. Times are in the file's unit. */
export interface Run {
  paths?: number;
  tMax?: number;
  bins?: BinLabel;
  reset?: number;
  refractory?: number;
  /** The length of a step, for times that are counted in steps. */
  timeStep?: number;
}

export class Rows {
  readonly clock: Column;
  /** What was assumed on the way. */
  readonly notes: string[] = [];

  /** Without `picked`, all rows. */
  constructor(readonly reading: Reading, readonly run: Run, readonly picked?: ArrayLike<number>) {
    this.clock = picked ? reading.clock.pick(picked) : reading.clock;
  }

  /** These rows of a column, which must be as long as that of the times. */
  cut(column: Column, length = this.reading.clock.length): Column {
    if (column.length === length) return this.picked ? column.pick(this.picked) : column;
    const { table, clock } = this.reading;
    throw new InputError(
      `${table.name} has ${column.length} entries in ${column.name} and ${clock.length} in ` +
        `${clock.name}; give lists of one length`,
    );
  }

  column(role: Role): Column | undefined {
    const column = this.reading.column(role);
    return column && this.cut(column);
  }

  /** The values of a column of times, none of which is negative. */
  times(column = this.clock, mayLack = false): Float64Array {
    const t = mayLack ? column.numbersOrMissing() : column.numbers();
    const negative = t.findIndex((value) => value < 0);
    if (negative < 0) return t;
    const remedy = mayLack
      ? "write a survivor as inf or nan, and a passage through the lower bound with 0 in a column named upper"
      : "times start at 0";
    return column.fail(negative, `the time ${t[negative]} is negative; ${remedy}`);
  }
}
