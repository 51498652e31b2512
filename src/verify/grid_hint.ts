/** Whether errors without a known cause look like those of a solver's own grid. */
import type { Entry, Ledger } from "../suite/ledger.ts";
import { median } from "./grade.ts";
import { standingApart } from "./trends.ts";

/** Nobody works on a grid so coarse that it usually errs by this much. */
const GROSS_ERROR = { curves: 0.1, samples: 0.05 };
/** On one grid, the hardest problems err by up to some thousand times the median. */
const WIDEST_SPREAD = 1e4;

export const GRID_HINT = "One possibility, which this run has not tested, is that a grid of the " +
  'solver\'s own is too coarse. To test it, let the solver read the key "resolution" of a ' +
  "request, and add --resolution A,B,C.";

const medianError = (entries: Entry[]): number =>
  median(entries.map(({ judgement }) => judgement!.error));

/** A coarse grid gives modest errors, which grow gradually from one problem to the next. */
export function mayBeGrid(ledger: Ledger): boolean {
  const graded = ledger.entries.filter((entry) => ledger.isGraded(entry));
  const wrong = graded.filter(({ judgement }) => judgement!.violation);
  if (wrong.length === 0) return false;
  const even = graded.filter(({ purpose }) => purpose === "spread");
  const errors = graded.map(({ judgement }) => (
    { error: judgement!.error, passed: !judgement!.violation }
  ));
  return medianError(wrong) < GROSS_ERROR[ledger.fixture.samples ? "samples" : "curves"] &&
    // A fault that sets in gradually leaves no leap between the errors, but most answers untouched.
    medianError(wrong) < WIDEST_SPREAD * medianError(even.length > 0 ? even : graded) &&
    standingApart(errors).length === 0;
}
