/** Every method on one problem, each held against `volterra`. */
import { UnsupportedError } from "../model/errors.ts";
import { type CurveErrors, curveErrors } from "../model/grid.ts";
import type { FullProblem } from "../model/problem.ts";
import { legendreSum } from "../numerics/legendre.ts";
import { parseThreads } from "../parallel/pool.ts";
import { parseSettings } from "../solvers/langevin/plan.ts";
import { requireStep } from "../solvers/langevin/time_scale.ts";
import { CROSS_CHECKED, type Method, METHOD_NAMES, solvers } from "../solvers/methods.ts";
import type { Solution, SolveOptions } from "../solvers/solver.ts";
import { cumulativeSeries, type DensityName, panelIndex, panelPosition } from "../solvers/panel.ts";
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

/** The probability of not having passed one bound by a time, from a law that has all its panels. */
export function sparedBy({ panels }: PassageLaw, curve: DensityName): (t: number) => number {
  let passed = 0;
  const parts = panels.map((panel) => {
    const series = cumulativeSeries(panel[curve] ?? [0], panel.end - panel.start, panel.rooted);
    const [before, scale] = [passed, Math.exp(panel.logScale)];
    const upTo = (x: number): number => before + scale * legendreSum(series, x);
    passed = upTo(1);
    return upTo;
  });
  return (t) => {
    const index = panelIndex(panels, t);
    return 1 - parts[index](panelPosition(panels[index], t));
  };
}

/** With two bounds, the times at each are tested, since P alone would not see them swapped. */
function judgeSample(problem: FullProblem, solution: Solution, reference: Solution): Judgement {
  if (!(reference.errorEstimate < 1)) {
    return { status: "unconverged", note: "there is no reference to test against" };
  }
  const { times = [], lowerTimes, paths } = solution.sample!;
  const tMax = solution.t[solution.t.length - 1];
  const law = new PassageLaw(problem, { horizon: tMax, extrapolate: !lowerTimes });
  const samples = lowerTimes
    ? [
      { times, spared: sparedBy(law, "density"), place: " at the threshold" },
      { times: lowerTimes, spared: sparedBy(law, "lowerDensity"), place: " at the lower bound" },
    ]
    : [{ times, spared: (t: number): number => law.survival(t), place: "" }];
  const options = { alpha: FALSE_ALARM / samples.length, slack: reference.errorEstimate };
  const tests = samples.map(({ times, spared, place }) => ({
    ...testCensoredSample({ times, paths, tMax }, spared, options),
    place,
  }));
  const test = tests.find(({ passed }) => !passed) ?? tests[0];
  const finding = test.passed
    ? `would show ${Math.max(...tests.map((each) => each.detectable)).toPrecision(1)} in P`
    : `off by ${test.deviation.toPrecision(2)}${test.place} by t = ${test.to.toPrecision(3)}`;
  const count = samples.some(({ times }) => times.length > 0)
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
