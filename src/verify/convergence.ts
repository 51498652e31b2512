/** The order of convergence of a solver that takes a resolution. */
import type { Judgement } from "../suite/judge.ts";
import { scenarioOf } from "../suite/scenarios.ts";
import type { Convergence } from "./accuracy.ts";
import { largestOf, median, medianNoise } from "./grade.ts";
import type { SubjectTrial } from "./trial.ts";

const PROBLEMS = 12;
/** Many solvers step no further than the output does, so a short output step would hide the resolution. */
const LONG_STEP = 1 / 4;
/** An error counts if it is this many times the reference's, or a sample's usual noise. */
const CLEAR_OF = { floor: 10, noise: 3 };

function isClear({ error, floor, sample }: Judgement): boolean {
  return error > (sample ? CLEAR_OF.noise * medianNoise(sample.paths) : CLEAR_OF.floor * floor);
}

/** The least-squares slope of −ln(error) on ln(refinement), whether resolutions rise or fall. */
function orderOf(judgements: Judgement[], resolutions: readonly number[]): number[] {
  const points = judgements.flatMap((judgement, k) => {
    const x = Math.abs(Math.log(resolutions[k] / resolutions[0]));
    // A solver that steps no further than the output does may take the same steps at two resolutions.
    const isSame = judgement.error === judgements[k + 1]?.error;
    return isClear(judgement) && !isSame ? [{ x, y: -Math.log(judgement.error) }] : [];
  });
  if (points.length < 2) return [];
  const centre = points.reduce((sum, { x }) => sum + x, 0) / points.length;
  const covariance = points.reduce((sum, { x, y }) => sum + (x - centre) * y, 0);
  return [covariance / points.reduce((sum, { x }) => sum + (x - centre) ** 2, 0)];
}

/** Asks the first of the evenly spread problems again, at each resolution. */
export async function measureConvergence(
  trial: SubjectTrial,
  hasTime: () => boolean,
): Promise<Convergence | undefined> {
  const { ledger, space, fixture: { resolutions } } = trial;
  if (!resolutions) return;
  const { alpha } = trial.testCase(0, "inquiry").settings;
  const chosen = ledger.entries.filter((x) => x.purpose === "spread" && ledger.isGraded(x));
  const rows: Judgement[][] = [];
  for (const entry of chosen.slice(0, PROBLEMS)) {
    const asked = scenarioOf(entry.question)!;
    const grid = { step: LONG_STEP, tMax: LONG_STEP * Math.ceil(asked.tMax / LONG_STEP) };
    const question = { ...entry.question, ...space.admits({ ...asked, ...grid }, asked) && grid };
    const row: Judgement[] = [];
    for (const resolution of resolutions) {
      if (!hasTime()) break;
      const occasion = { alpha, share: 1, purpose: "inquiry" } as const;
      const { entry: { judgement, fault } } = await ledger.ask(
        { ...question, resolution },
        occasion,
      );
      if (fault?.isCostly) hasTime = () => false;
      if (judgement) row.push(judgement);
    }
    if (row.length === resolutions.length) rows.push(row);
  }
  const levels = rows.length === 0 ? [] : resolutions.map((resolution, k) => {
    const errors = rows.map((row) => row[k].error);
    return { resolution, worst: largestOf(errors), median: median(errors) };
  });
  const orders = rows.flatMap((row) => orderOf(row, resolutions));
  const isKnown = orders.length > rows.length / 4;
  return { problems: rows.length, levels, ...isKnown && { order: median(orders) } };
}
