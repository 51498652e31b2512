/** `fpt solve` by the exact method and by the paper's formula. */
import type { Arguments } from "../../cli/command.ts";
import { readProblem } from "../../cli/problem_flags.ts";
import { readSolveOptions } from "../../cli/solver_flags.ts";
import { isNeuron, readClock } from "../../cli/unit_flags.ts";
import { InputError } from "../../model/errors.ts";
import { curveErrors, type Curves } from "../../model/grid.ts";
import type { JsonProblem } from "../../model/presets.ts";
import { parseQuantity } from "../../model/quantity.ts";
import { defineSolver } from "../../solvers/define_solver.ts";
import { stretchSolution } from "../../solvers/physical_time.ts";
import type { Solution, SolveOptions } from "../../solvers/solver.ts";
import { volterra } from "../../solvers/volterra/volterra.ts";
import { rateCurves } from "../../theory/rate_curves.ts";
import type { Formula, Solved } from "../messages.ts";
import { sampleScene } from "./paths.ts";

/** A rate ignores the start, which takes about this many membrane times to be forgotten. */
const TRANSIENT = 5;

/** The method erf-rate, less the second solve by which that measures its error. */
const bareFormula = defineSolver("erf-rate", "approximation", ({ reduced, grid, progress }) => {
  const curves = rateCurves("erf-rate", reduced, grid, progress);
  return Promise.resolve({ ...curves, errorEstimate: Infinity });
});

async function formulaBeside(
  exact: Solution,
  problem: JsonProblem,
  options: SolveOptions,
  tau: number,
): Promise<Formula | string> {
  // Only a decision has a lower bound, or another leak than 1.
  if (problem.lower !== undefined) return "It is for a leaky neuron with one threshold.";
  let formula: Solution;
  try {
    formula = await bareFormula.solve(problem, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The library's words for the usual reason are in the paper's units, whatever the sliders'.
    return /minimum of the potential/.test(error.message)
      ? "It needs a barrier, and there is none while the input is at or over the threshold."
      : `${error.message}.`;
  }
  const tMax = exact.t[exact.t.length - 1];
  const first = exact.t.findIndex((t) => t >= TRANSIENT);
  const rest = ({ density, survival }: Solution): Curves => (
    { density: density.subarray(first), survival: survival.subarray(first) }
  );
  return {
    ...stretchSolution(formula, tau),
    errors: curveErrors(formula, exact, tMax),
    ...tMax > 2 * TRANSIENT && {
      late: {
        from: TRANSIENT * tau,
        density: curveErrors(rest(formula), rest(exact), tMax).density,
      },
    },
  };
}

/** The sliders of a neuron give one tone at most, a leak of 1 and a threshold at 1. */
function barrierOf({ noise, drive: { offset, tones: [tone] } }: JsonProblem): number[] {
  const { amplitude = 0, omega = 0, phase = 0 } = tone ?? {};
  const swings = omega === 0 ? [Math.cos(phase), Math.cos(phase)] : [1, -1];
  return swings.map((swing) => Math.max(0, 1 - offset - swing * amplitude) ** 2 / (2 * noise))
    .sort((a, b) => a - b);
}

export async function solveBoth(
  args: Arguments,
  onProgress: (fraction: number) => void,
): Promise<Solved> {
  const problem = await readProblem(args);
  const options = { ...readSolveOptions(args), onProgress };
  const { tau } = readClock(args);
  const exact = await volterra.solve(problem, options);
  const [zero, one] = isNeuron(args)
    ? ["reset", "threshold"].map((flag) => parseQuantity(flag, args.text(flag), "voltage"))
    : [0, 1];
  return {
    exact: stretchSolution(exact, tau),
    formula: await formulaBeside(exact, problem, options, tau),
    scene: sampleScene(problem, exact.t[exact.t.length - 1], { tau, zero, span: one - zero }),
    barrier: problem.lower === undefined ? barrierOf(problem) : undefined,
    problem: JSON.stringify(problem, null, 2),
  };
}
