/** What the benchmarks share: the problem, its true density, and a clock. */
import { preset } from "../../src/model/presets.ts";
import { solve } from "../../src/solvers/methods.ts";

export const PROBLEM = preset("paper-fast");
export const GRID = { tMax: 100, step: 0.25 };

const { density: truth } = await solve(PROBLEM, { ...GRID, tol: 1e-13 });

/** One setting of one method. */
export interface Measurement {
  method: string;
  setting: string;
  seconds: number;
  /** The largest error of the density on the grid, as a fraction of its peak. */
  error: number;
}

export function densityError(density: ArrayLike<number>): number {
  return Math.max(...truth.map((g, i) => Math.abs(density[i] - g))) / Math.max(...truth);
}

/** Passage times counted in bins centred on the grid. They must reach half a step past its end. */
export function histogram(times: readonly number[], paths: number): Float64Array {
  const density = new Float64Array(truth.length);
  for (const time of times) density[Math.round(time / GRID.step)] += 1 / paths / GRID.step;
  return density;
}

const REPEATS = { least: 3, most: 200, seconds: 1 };

/** The shortest of several runs, which is the warm time with the least disturbance. */
export async function fastest<T>(
  task: () => T | Promise<T>,
): Promise<{ seconds: number; result: T }> {
  let seconds = Infinity;
  for (let runs = 1, spent = 0;; runs++) {
    const began = performance.now();
    const result = await task();
    const took = (performance.now() - began) / 1000;
    seconds = Math.min(seconds, took);
    spent += took;
    if (runs >= REPEATS.most || (runs >= REPEATS.least && spent > REPEATS.seconds)) {
      return { seconds, result };
    }
  }
}

export function duration(seconds: number): string {
  const [value, unit] = seconds < 1 ? [1000 * seconds, "ms"] : [seconds, "s"];
  return `${Number(value.toPrecision(value < 100 ? 2 : 3))} ${unit}`;
}

/** What a command prints, or undefined if it cannot be started or fails. */
export async function outputOf(command: string, args: string[]): Promise<string | undefined> {
  try {
    const { success, stdout } = await new Deno.Command(command, { args }).output();
    return success ? new TextDecoder().decode(stdout) : undefined;
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}
