/** The figures that the project holds itself to, each beside its target. */
import { preset } from "../../src/model/presets.ts";
import type { Problem } from "../../src/model/problem.ts";
import { solve } from "../../src/solvers/methods.ts";
import type { SolveOptions } from "../../src/solvers/solver.ts";
import { periodicRate } from "../../src/analysis/floquet/periodic_rate.ts";
import { eulerTimes } from "./baselines.ts";
import { redrawTimes } from "./explorer.ts";
import { duration, fastest, GRID, type Measurement, outputOf, PROBLEM } from "./measure.ts";
import { pythonWith } from "../../src/testing/programs.ts";

/** What was measured, the figure, the target, and whether it is met. */
export type Target = [string, string, string, string];

export function target(what: string, figure: string, goal: string, isMet?: boolean): Target {
  return [what, figure, goal, isMet === undefined ? "" : isMet ? "met" : "**missed**"];
}

export const times = (ratio: number): string =>
  `${Number(ratio.toPrecision(ratio < 100 && ratio >= 2 ? 2 : 3))}×`;
const PEER_ERROR = 1.85e-3;

export function againstPyddm(measurements: readonly Measurement[]): Target[] {
  const peer = measurements.find(({ method, error }) =>
    method.startsWith("PyDDM") && error < PEER_ERROR
  );
  return ([["volterra", 80], ["fokker-planck", 5]] as const).map(([name, goal]) => {
    const { seconds } = measurements.find(({ method, setting }) =>
      method === name && setting === "tol 1e-8"
    )!;
    const what = `\`${name}\` to 1e-8, against PyDDM to 1.8e-3`;
    if (!peer) return target(what, "PyDDM is not installed", `${goal}×`);
    return target(
      what,
      `${times(peer.seconds / seconds)} faster`,
      `${goal}×`,
      peer.seconds >= goal * seconds,
    );
  });
}

async function footprint(
  problem: Problem,
  options: SolveOptions & { method?: string },
): Promise<Record<"seconds" | "megabytes" | "lastRate", number>> {
  const script = import.meta.resolve("./footprint.ts");
  // Deno reads /proc only with every permission.
  const args = ["run", "--allow-all", script, JSON.stringify({ problem, ...options })];
  return JSON.parse((await outputOf(Deno.execPath(), args))!);
}

const TWO_TONES = {
  noise: 0.06,
  start: 0,
  drive: {
    offset: 0.3,
    tones: [{ amplitude: 0.2, omega: 0.7 }, { amplitude: 0.15, omega: Math.SQRT2 }],
  },
};

export async function longHorizons(): Promise<Target[]> {
  const grids = [1e3, 1e4].map((tMax) => ({ tMax, step: 1 }));
  const [short, long] = [
    await fastest(() => solve(TWO_TONES, grids[0])),
    await fastest(() => solve(TWO_TONES, grids[1])),
  ];
  const [small, large] = [
    await footprint(TWO_TONES, grids[0]),
    await footprint(TWO_TONES, grids[1]),
  ];
  const [time, memory] = [long.seconds / short.seconds, large.megabytes / small.megabytes];
  const slow = preset("paper-slow");
  const { seconds, lastRate } = await footprint(slow, { tMax: 1e6, step: 1 });
  const error = Math.abs(lastRate / periodicRate(slow, { tol: 1e-10 }).rate(1e6) - 1);
  return [
    target(
      "two incommensurate tones, t = 1e4 over t = 1e3: time",
      `${times(time)} (${duration(long.seconds)})`,
      "12×",
      time <= 12,
    ),
    target("the same: peak memory of the process", times(memory), "12×", memory <= 12),
    target("`paper-slow` to t = 1e6 at step 1, cold", duration(seconds), "1 s", seconds < 1),
    target(
      "the same: error of the last rate, against Floquet",
      error.toExponential(0),
      "1e-6",
      error < 1e-6,
    ),
  ];
}

const DT = 0.01;

/** A path that has crossed takes no more steps, so only those before count. */
function pathSteps(crossings: ArrayLike<number>, paths: number): number {
  const spared = Array.from(crossings).reduce((sum, time) => sum + GRID.tMax - time, 0);
  return (paths * GRID.tMax - spared) / DT;
}

export async function sampling(brian2?: { seconds: number; pathSteps: number }): Promise<Target[]> {
  const paths = 1e6;
  const options = { ...GRID, method: "langevin", dt: DT, paths, keepTimes: false } as const;
  const one = await fastest(() => solve(PROBLEM, { ...options, threads: 1 }));
  const two = await fastest(() => solve(PROBLEM, { ...options, threads: 2 }));
  const plain = await fastest(() => eulerTimes(PROBLEM, GRID.tMax, DT, 5000));
  const livePerPath = (one.result.survival.reduce((a, b) => a + b) - 1) * GRID.step / DT;
  const cost = one.seconds / (paths * livePerPath);
  // The cores of a shared machine need not be equally fast, and no program can do better than this.
  const apart = await Promise.all([1, 2].map(() => footprint(PROBLEM, { ...options, threads: 1 })));
  const ceiling = apart.reduce((sum, { seconds }) => sum + one.seconds / seconds, 0);
  const beside = (other: number): string =>
    `${times(other / cost)} faster (${(1e9 * cost).toPrecision(2)} ns against ${
      (1e9 * other).toPrecision(2)
    })`;
  const peer = brian2 && brian2.seconds / brian2.pathSteps;
  const short = {
    method: "langevin",
    paths: 1e8,
    tMax: 0.5,
    step: 0.1,
    dt: 0.05,
    keepTimes: false,
  };
  const { megabytes } = await footprint(PROBLEM, short);
  return [
    target(
      "`langevin` path-step on one core, against Brian2",
      peer ? beside(peer) : "Brian2 is not installed",
      "10×",
      peer === undefined ? peer : peer >= 10 * cost,
    ),
    target(
      "the same, against the Euler baseline",
      beside(plain.seconds / pathSteps(plain.result, 5000)),
      "",
    ),
    target(
      "`langevin` on two cores, against one",
      `${times(one.seconds / two.seconds)} faster`,
      "1.8×",
      one.seconds >= 1.8 * two.seconds,
    ),
    target(
      "the same for two separate processes: what the machine allows",
      `${times(ceiling)} faster`,
      "",
    ),
    target(
      "1e8 short paths, curves only: peak memory",
      `${megabytes.toFixed(0)} MB`,
      "300 MB",
      megabytes <= 300,
    ),
  ];
}

export async function startUp(): Promise<Target[]> {
  const args = ["task", "--quiet", "fpt", "solve", "--preset", "paper-fast"];
  const { seconds, result } = await fastest(() => outputOf(Deno.execPath(), args));
  if (result === undefined) throw new Error(`deno ${args.join(" ")} failed`);
  return [
    target(
      "the whole of `deno task fpt solve --preset paper-fast`",
      duration(seconds),
      "300 ms",
      seconds < 0.3,
    ),
  ];
}

/** What the pipe, JSON and NumPy add to a solve. Empty without NumPy. */
export async function callFromPython(): Promise<Target[]> {
  const python = pythonWith("numpy");
  if (!python) return [];
  const request = JSON.stringify({ problem: PROBLEM, ...GRID });
  const text = await outputOf(python, ["scripts/bench/serve_call.py", Deno.execPath(), request]);
  if (text === undefined) throw new Error("scripts/bench/serve_call.py failed");
  const { call, beyond } = JSON.parse(text);
  const figure = `${duration(beyond)} of ${duration(call)}`;
  const what = "`paper-fast` from Python through `fpt serve`: median time beyond the solve";
  return [target(what, figure, "5 ms", beyond < 5e-3)];
}

/** Empty without Chromium. */
export async function explorerRedraw(): Promise<Target[]> {
  const moves = await redrawTimes();
  if (!moves) return [];
  const median = moves[moves.length / 2] / 1000;
  const what = "the explorer on `paper-fast`: median time from a slider to the redrawn plots";
  return [target(what, duration(median), "30 ms", median < 30e-3)];
}
