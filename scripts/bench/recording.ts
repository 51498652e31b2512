/** A recorded stimulus, against the first release. Run alone, this file prints its rows of the table. */
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { solve } from "../../src/solvers/methods.ts";
import { duration, fastest } from "./measure.ts";
import { type Target, target, times } from "./targets.ts";

const POINTS = 10_000;
const SPACING = 0.01;
/** The tolerances, each with the gain that it should show. */
const GOALS = [[1e-4, 10], [1e-8, 3]];

/** Sampled noise with a deviation of 0.2 and this correlation time; 0 gives white noise. */
function recording(correlationTime: number): { t: number[]; value: number[] } {
  const kept = Math.exp(-SPACING / correlationTime);
  const t = Array.from({ length: POINTS }, (_, i) => i * SPACING);
  let level = 0;
  // sin(i²) has the variance 1/2 and no correlation, and needs no seed.
  const kick = 0.2 * Math.sqrt(2 * (1 - kept * kept));
  return { t, value: t.map((_, i) => level = kept * level + kick * Math.sin(i * i)) };
}

/** `RELEASE` names a checkout of the first release. Without it there are times, but no ratios. */
export async function recordedStimulus(): Promise<Target[]> {
  const folder = Deno.env.get("RELEASE");
  const release = folder && await import(pathToFileURL(resolve(folder, "mod.ts")).href);
  const rows: Target[] = [];
  for (const [colour, correlationTime] of [["coloured", 0.3], ["white", 0]] as const) {
    const drive = { offset: 0.3, table: recording(correlationTime) };
    const problem = { noise: 0.1, start: 0, drive };
    for (const [tol, goal] of GOALS) {
      const options = { tMax: 99.9, step: 0.135, tol };
      // The compiler takes a few solves to settle.
      await fastest(() => solve(problem, options));
      const { seconds, result } = await fastest(() => solve(problem, options));
      if (!result.converged) throw new Error(`the ${colour} recording missed ${tol}`);
      const what =
        `10,000 samples of ${colour} noise to ${tol.toExponential()}, against the release`;
      if (!release) {
        rows.push(target(what, `${duration(seconds)}; RELEASE is not set`, `${goal}×`));
        continue;
      }
      const before = (await fastest(() => release.solve(problem, options))).seconds;
      const figure = `${times(before / seconds)} faster (${duration(seconds)})`;
      rows.push(target(what, figure, `${goal}×`, before >= goal * seconds));
    }
  }
  return rows;
}

if (import.meta.main) console.table(await recordedStimulus());
