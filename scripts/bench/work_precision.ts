/** Time against error, for every method and for the baselines. */
import type { Chart } from "../../src/report/plot/chart.ts";
import { type Method, solve } from "../../src/solvers/methods.ts";
import type { SolveOptions } from "../../src/solvers/solver.ts";
import { eulerTimes, trapezoidDensity } from "./baselines.ts";
import { densityError, fastest, GRID, histogram, type Measurement, PROBLEM } from "./measure.ts";
import { EULER_RUNS } from "./peers.ts";

type Run = [
  method: string,
  setting: string,
  density: () => ArrayLike<number> | Promise<ArrayLike<number>>,
];

function ours(method: Method, setting: string, options: SolveOptions = {}): Run {
  return [
    method,
    setting,
    async () => (await solve(PROBLEM, { ...GRID, method, ...options })).density,
  ];
}

function trapezoid(parts: number): Run {
  const density = () =>
    trapezoidDensity(PROBLEM, GRID.tMax, GRID.step / parts).filter((_, i) => i % parts === 0);
  return ["trapezoid baseline", `h = 1/${parts / GRID.step}`, density];
}

function euler({ paths, dt }: { paths: number; dt: number }): Run {
  const density = () => histogram(eulerTimes(PROBLEM, GRID.tMax + GRID.step / 2, dt, paths), paths);
  return ["Euler baseline", `${paths} paths, δt ${dt}`, density];
}

const RUNS: Run[] = [
  ...(["volterra", "fokker-planck"] as const).flatMap((method) =>
    [1e-4, 1e-8, 1e-10].map((tol) => ours(method, `tol ${tol.toExponential()}`, { tol }))
  ),
  ...[1e4, 1e5, 1e6].map((paths) =>
    ours("langevin", `${paths} paths`, { paths, threads: 1, keepTimes: false })
  ),
  ...(["erf-rate", "frozen-rate", "corrected-rate"] as const).map((method) => ours(method, "")),
  ...[2, 16, 64].map(trapezoid),
  ...EULER_RUNS.map(euler),
];

export async function workPrecision(): Promise<Measurement[]> {
  const measurements: Measurement[] = [];
  for (const [method, setting, density] of RUNS) {
    console.error(`timing ${method} ${setting}`);
    const { seconds, result } = await fastest(density);
    measurements.push({ method, setting, seconds, error: densityError(result) });
  }
  return measurements;
}

export function workPrecisionChart(measurements: readonly Measurement[]): Chart {
  const family = ({ method }: Measurement): string =>
    method.endsWith("-rate") ? "rate formulas" : method;
  const series = [...Map.groupBy(measurements, family)].map(([label, points]) => ({
    label,
    mark: label === "rate formulas" ? "points" as const : "line-points" as const,
    x: points.map(({ seconds }) => seconds),
    y: points.map(({ error }) => error),
  }));
  const x = { label: "time on one core (s)", log: true };
  const y = { label: "largest error of g / peak", log: true };
  return {
    title: "Work and precision on paper-fast, to t = 100",
    panels: [{ x, y, series }],
    size: { width: 620, height: 380 },
  };
}
