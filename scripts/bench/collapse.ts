/** A leaky decision model with collapsing bounds, against PyDDM. Run alone, this file prints its row. */
import { GENERAL_CASES } from "../../golden/reference/mod.ts";
import { solve } from "../../src/solvers/methods.ts";
import { duration, fastest } from "./measure.ts";
import { runPeer } from "./peers.ts";
import { type Target, target, times } from "./targets.ts";

const CASE = GENERAL_CASES.find(({ name }) => name === "leaky-collapse")!;
const GOAL = 20;
const PEER_ERROR = 1e-3;
/** PyDDM's cells from the start to a bound, and its steps to an output step. Each pair balances the two errors. */
const SETTINGS = [[1280, 448], [1440, 400], [1600, 384], [1920, 384]];
const FIRST_BOUND = 1.2;

/** The largest error of either density against the reference, over the peak. */
function errorOf(curves: { density: ArrayLike<number>; lowerDensity?: ArrayLike<number> }): number {
  const errors = (["density", "lowerDensity"] as const).flatMap((name) =>
    Array.from(CASE[name]!, (g, i) => Math.abs(curves[name]![i] - g))
  );
  return Math.max(...errors) / Math.max(...CASE.density);
}

export async function leakyCollapse(): Promise<Target[]> {
  const { problem, tMax, step } = CASE;
  const own = await fastest(() => solve(problem, { tMax, step, tol: 1e-8 }));
  if (!(errorOf(own.result) <= 1e-8)) throw new Error("volterra missed 1e-8 on leaky-collapse");
  const settings = SETTINGS.map(([cells, steps]) => `${FIRST_BOUND / cells},${step / steps}`);
  const replies = await runPeer("pyddm", { problem, tMax, step }, settings, "pyddm_collapse");
  const good = replies.filter((reply) => errorOf(reply) <= PEER_ERROR);
  const what = "`leaky-collapse` to 1e-8, against PyDDM to 1e-3";
  if (good.length === 0) {
    const reason = replies.length === 0 ? "is not installed" : "did not reach 1e-3";
    return [target(what, `PyDDM ${reason}`, `${GOAL}×`)];
  }
  const peer = Math.min(...good.map(({ seconds }) => seconds));
  const figure = `${times(peer / own.seconds)} faster (${duration(own.seconds)} against ${
    duration(peer)
  })`;
  return [target(what, figure, `${GOAL}×`, peer >= GOAL * own.seconds)];
}

if (import.meta.main) console.table(await leakyCollapse());
