/** Every method on one problem, each held against `volterra`. */
import { UnsupportedError } from "../model/errors.ts";
import { type CurveErrors, curveErrors } from "../model/grid.ts";
import type { FullProblem } from "../model/problem.ts";
import { parseThreads } from "../parallel/pool.ts";
import { parseSettings } from "../solvers/langevin/plan.ts";
import { requireStep } from "../solvers/langevin/time_scale.ts";
import { CROSS_CHECKED, type Method, METHOD_NAMES, solvers } from "../solvers/methods.ts";
import type { Solution, SolveOptions } from "../solvers/solver.ts";
import { PassageLaw } from "../solvers/volterra/passage_law.ts";
import { testCensoredSample } from "../statistics/censored_sample.ts";

/** The chance that a correct Langevin run is said to disagree. */
const FALSE_ALARM = 1e-6;
/** The start is forgotten as e^(−t), so to under 1% by this time. */
const TRANSIENT = 5;

/** How one method fared. */
export interface MethodReport {
  method: Method;
  /** Only `disagrees` and `unconverged` spoil the verdict. */
  status: "reference" | "agrees" | "disagrees" | "unconverged" | "approximation" | "unsupported";
  /** The reason for the status. */
  note: string;
  /** The distance from `volterra`. */
  difference?: CurveErrors;
  solution?: Solution;
}

export interface Comparison {
  /** Whether the numerical methods all reached their accuracy and agree within it. */
  passed: boolean;
  /** `volterra` first. */
  methods: MethodReport[];
}

type Judgement = Pick<MethodReport, "status" | "note">;

function judgeCurves(solution: Solution, reference: Solution, gap: CurveErrors): Judgement {
  if (!solution.converged) return { status: "unconverged", note: "missed the tolerance" };
  if (solution === reference) return { status: "reference", note: "" };
  const allowed = solution.errorEstimate + reference.errorEstimate;
  const agrees = Math.max(gap.density, gap.survival) <= allowed;
  return {
    status: agrees ? "agrees" : "disagrees",
    note: `${agrees ? "within" : "beyond"} the two error estimates`,
  };
}

function judgeSample(problem: FullProblem, solution: Solution, reference: Solution): Judgement {
  if (!(reference.errorEstimate < 1)) {
    return { status: "unconverged", note: "there is no reference to test against" };
  }
  const { times = [], paths } = solution.sample!;
  const tMax = solution.t[solution.t.length - 1];
  const law = new PassageLaw(problem, { horizon: tMax });
  const options = { alpha: FALSE_ALARM, slack: reference.errorEstimate };
  const test = testCensoredSample({ times, paths, tMax }, (t) => law.survival(t), options);
  const finding = test.passed
    ? `would show ${test.detectable.toPrecision(1)} in P`
    : `off by ${test.deviation.toPrecision(2)} by t = ${test.to.toPrecision(3)}`;
  const count = times.length > 0
    ? `${paths} paths`
    : `none of ${paths} paths crossed, so g is untested`;
  return { status: test.passed ? "agrees" : "disagrees", note: `${count}; ${finding}` };
}

/** A formula's largest error is at t = 0, where the true density is 0, so its later one is told too. */
function judgeFormula({ t, density }: Solution, reference: Solution): Judgement {
  const tMax = t[t.length - 1];
  const settled = density.map((value, i) => t[i] < TRANSIENT ? reference.density[i] : value);
  const gap = curveErrors({ ...reference, density: settled }, reference, tMax).density;
  const note = tMax < TRANSIENT ? "" : `g/peak ${gap.toExponential(1)} from t = ${TRANSIENT} on`;
  return { status: "approximation", note };
}

/** Solves `problem` by every method. `options.tol` applies to the deterministic ones. */
export async function compareMethods(
  problem: FullProblem,
  options: SolveOptions,
): Promise<Comparison> {
  // Bad sampling options should not wait for the methods that run first.
  requireStep(parseSettings(options).dt, problem.leak);
  parseThreads(options);
  const methods: MethodReport[] = [];
  for (const [index, method] of METHOD_NAMES.entries()) {
    const solver = solvers[method];
    let solution: Solution;
    try {
      solution = await solver.solve(problem, {
        ...options,
        tol: solver.kind === "deterministic" ? options.tol : undefined,
        onProgress: (fraction) => options.onProgress?.((index + fraction) / METHOD_NAMES.length),
      });
    } catch (error) {
      // There is no verdict without the cross-check; any other method may decline.
      if (!(error instanceof UnsupportedError) || CROSS_CHECKED.includes(method)) throw error;
      methods.push({ method, status: "unsupported", note: error.message });
      continue;
    }
    const reference = methods[0]?.solution ?? solution;
    const difference = curveErrors(solution, reference, solution.t[solution.t.length - 1]);
    const judgement: Judgement = solver.kind === "approximation"
      ? judgeFormula(solution, reference)
      : solver.kind === "sampling"
      ? judgeSample(problem, solution, reference)
      : judgeCurves(solution, reference, difference);
    methods.push({ method, ...judgement, difference, solution });
  }
  const passed = methods.every(({ status }) => status !== "disagrees" && status !== "unconverged");
  return { passed, methods };
}
