import { erfcx } from "../src/numerics/erfcx.ts";
import { UnsupportedError } from "../src/model/errors.ts";
import { defineSolver } from "../src/solvers/define_solver.ts";
import type { Solver } from "../src/solvers/solver.ts";

/** The reflection principle, which is exact for a constant drive at the threshold. */
export const reflection: Solver = defineSolver("reflection", "deterministic", (job) => {
  const { noise, start, threshold, drive, leak = 1, lower, noiseScale, startWidth } = job.problem;
  if (leak !== 1 || lower !== undefined || noiseScale !== undefined || startWidth) {
    throw new UnsupportedError("reflection needs the paper's model; use volterra");
  }
  if (
    typeof drive === "function" || drive.offset !== threshold || drive.slope !== 0 ||
    drive.tones.length > 0 || drive.decays?.length || drive.table
  ) throw new UnsupportedError("reflection needs a constant drive at the threshold; use volterra");
  const { t } = job.grid;
  const z = t.map((time) => (drive.offset - start) / Math.sqrt(2 * noise * Math.expm1(2 * time)));
  const survival = z.map((x, i) => i === 0 ? 1 : 1 - Math.exp(-x * x) * erfcx(x));
  const density = z.map((x, i) =>
    i === 0 ? 0 : 2 / Math.sqrt(Math.PI) * x * Math.exp(-x * x) / -Math.expm1(-2 * t[i])
  );
  const rate = density.map((g, i) => survival[i] > 1e-8 ? g / survival[i] : NaN);
  return { density, survival, rate, errorEstimate: 1e-13, warnings: [] };
});
