/** A fault on an inexact grid is put down to a miscount of the steps, unless whole grids have it too. */
import type { Entry } from "../suite/ledger.ts";
import { kindOfFault } from "./run_case.ts";
import type { SubjectTrial } from "./trial.ts";

/**
 * Counts such faults as faults again. It waits for the end of a run, since the first fault on a whole
 * grid may come later, and so that it does not change what is asked.
 */
export function withdrawMiscounts({ ledger: { entries }, runs }: SubjectTrial): void {
  const onWholeGrids = new Set(entries.flatMap(({ fault }) => fault ? [kindOfFault(fault)] : []));
  const isPlainFault = ({ forgiven }: Entry): boolean =>
    forgiven !== undefined && onWholeGrids.has(kindOfFault(forgiven));
  for (const { result, refusals } of runs) {
    const left = refusals.filter((entry) => !isPlainFault(entry));
    if (left.length === refusals.length) continue;
    result.declined -= refusals.length - left.length;
    if (result.status !== "unsupported") continue;
    result.reason = left[0]?.declined ?? "it gave no usable reply";
    if (left.length === 0) result.status = "skipped";
  }
  for (const entry of entries.filter(isPlainFault)) {
    Object.assign(entry, { fault: entry.forgiven, declined: undefined, forgiven: undefined });
  }
}
