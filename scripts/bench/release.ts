/** The default method against the first release. Run alone, this file prints its rows of the table. */
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { preset } from "../../src/model/presets.ts";
import type { Problem } from "../../src/model/problem.ts";
import { solve } from "../../src/solvers/methods.ts";
import type { SolveOptions } from "../../src/solvers/solver.ts";
import { duration, fastest, GRID, PROBLEM } from "./measure.ts";
import { type Target, target, times } from "./targets.ts";

const POINTS = 10_000;
const SPACING = 0.01;
/** The tolerances for a recording, each with the gain that it should show. */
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

/** `goal` is the gain in speed that the case should show, if any. */
interface Case {
  what: string;
  problem: Problem;
  options: SolveOptions;
  goal?: number;
}

const CASES: Case[] = [
  { what: "`paper-fast`", problem: PROBLEM, options: GRID, goal: 1 },
  { what: "`paper-slow`", problem: preset("paper-slow"), options: { ...GRID, tMax: 500 }, goal: 1 },
  {
    what: "a mean above threshold, with a tail that the release loses",
    problem: { noise: 0.1, start: 0, drive: 1.4 },
    options: { tMax: 10, step: 0.05 },
  },
  ...([["coloured", 0.3], ["white", 0]] as const).flatMap(([colour, correlationTime]) =>
    GOALS.map(([tol, goal]) => ({
      what: `10,000 samples of ${colour} noise to ${tol.toExponential()}`,
      problem: { noise: 0.1, start: 0, drive: { offset: 0.3, table: recording(correlationTime) } },
      options: { tMax: 99.9, step: 0.135, tol },
      goal,
    }))
  ),
];

/** The compiler takes a few solves to settle, so the first round does not count. */
async function warmTime(solver: typeof solve, { what, problem, options }: Case): Promise<number> {
  await fastest(() => solver(problem, options));
  const { seconds, result } = await fastest(() => solver(problem, options));
  if (!result.converged) throw new Error(`${what} missed its tolerance`);
  return seconds;
}

/** `RELEASE` names a checkout of the first release. Without it there are times, but no ratios. */
export async function againstRelease(): Promise<Target[]> {
  const folder = Deno.env.get("RELEASE");
  const release = folder && await import(pathToFileURL(resolve(folder, "mod.ts")).href);
  const rows: Target[] = [];
  for (const each of CASES) {
    const [what, goal] = [`${each.what}, against the release`, each.goal ? `${each.goal}×` : ""];
    const seconds = await warmTime(solve, each);
    if (!release) {
      rows.push(target(what, `${duration(seconds)}; RELEASE is not set`, goal));
      continue;
    }
    const gain = await warmTime(release.solve, each) / seconds;
    const ratio = gain >= 1 ? `${times(gain)} faster` : `${times(1 / gain)} slower`;
    const isMet = each.goal === undefined ? undefined : gain >= each.goal;
    rows.push(target(what, `${ratio} (${duration(seconds)})`, goal, isMet));
  }
  return rows;
}

if (import.meta.main) console.table(await againstRelease());
