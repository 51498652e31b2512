/** Columns that say how each path ended. */
import { show } from "../../model/validate.ts";
import { isMissing } from "./cells.ts";
import type { Column } from "./column.ts";

type FlagRole = "event" | "censored" | "upper";

const [YES, NO] = [/^(1|true|t|yes|y)$/i, /^(0|false|f|no|n)$/i];
const MEANINGS: Record<FlagRole, string> = {
  event: "1 for a passage and 0 for a survivor",
  censored: "1 for a survivor and 0 for a passage",
  upper: "1 for the threshold and 0 for the lower bound",
};

/** The flag of a path that reached no bound, and of a cell that is no flag. */
export const [NEITHER, UNREADABLE] = [2, -1];

function flagOf(text: string, role: FlagRole): number {
  if (YES.test(text)) return 1;
  if (NO.test(text)) return 0;
  if (role !== "upper") return UNREADABLE;
  if (/^upper$/i.test(text)) return 1;
  return /^(lower|-1)$/i.test(text) ? 0 : isMissing(text) ? NEITHER : UNREADABLE;
}

export function flagsOf(column: Column, role: FlagRole): Int8Array {
  return new Int8Array(column.length).map((_, row) => {
    const value = column.values[row];
    return value === 0 || value === 1 ? value : flagOf(column.text(row), role);
  });
}

/** The flags of a column that must hold them. */
export function requireFlags(column: Column, role: FlagRole): Int8Array {
  const flags = flagsOf(column, role);
  const bad = flags.indexOf(UNREADABLE);
  if (bad < 0) return flags;
  return column.fail(bad, `${column.name} has ${show(column.text(bad))}; write ${MEANINGS[role]}`);
}
