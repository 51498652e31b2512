/** How good a solver is, and how much of what it was asked it answered. */
import type { Purpose, SolverRequest } from "../suite/protocol.ts";

/** One answer, as a point of a plot. */
export interface GradedCase {
  /** Why it was asked for. */
  purpose: Purpose;
  /** Its error, in the measure of `tol`. */
  error: number;
  /** Whether it was within what its solver claims. */
  passed: boolean;
  /** Its parameters, by the names of {@link Accuracy.axes}. One that it lacks is left out. */
  at: Record<string, number>;
}

/** A stretch of one parameter in which the largest errors gather. */
export interface Trend {
  /** The name of the parameter. */
  axis: string;
  /** Where the stretch begins. */
  from: number;
  /** Where it ends. */
  to: number;
  /** The share of the evenly spread problems that lie in it. */
  share: number;
  /** The mean error inside it. */
  inside: number;
  /** The mean error outside it. */
  outside: number;
}

/** The answer with the largest error. */
export interface WorstCase {
  /** The request as it was sent, not shrunk. */
  request: SolverRequest;
  /** The curve that errs most. */
  quantity: "density" | "lowerDensity" | "survival";
  /** The time at which it does. */
  t: number;
  /** That curve beside the reference's, thinned for plotting. */
  curves: { t: number[]; observed: number[]; expected: number[] };
}

/** How the error falls as the solver's resolution is refined. */
export interface Convergence {
  /** The number of problems that were answered at every resolution. */
  problems: number;
  /** The errors on those problems, in the order in which the resolutions were given. */
  levels: { resolution: number; worst: number; median: number }[];
  /**
   * The median, over the problems, of the power of the refinement by which the error falls. Absent
   * if the errors are lost in those of the reference or in sampling noise, or do not change.
   */
  order?: number;
}

/** The values of g whose true size, as a fraction of the peak, lies in one range. */
export interface TailBand {
  /** The upper end of that range. */
  from: number;
  /** Its lower end. */
  to: number;
  /** The number of values. */
  points: number;
  /** −log₁₀ of the largest error of ln g, and 0 if that is over 1 or a g is not positive. */
  digits: number;
  /** The same for the median error. */
  medianDigits: number;
}

/** The error of ln g at the threshold, which is what a likelihood sees. It is no part of the verdict. */
export interface Tails {
  /** The number of evenly spread problems on which it was measured. */
  problems: number;
  /** The most digits that the reference can confirm. */
  mostDigits: number;
  /** Before g has risen to a hundredth of its peak, the shallowest band first. Empty bands are left out. */
  early: TailBand[];
  /** After it has fallen under that for good. */
  late: TailBand[];
}

/**
 * The grade of a solver. Errors are in the measure of `tol`: the larger of the error of g as a
 * fraction of its peak and the absolute error of P. A sample's is its largest distance from P.
 */
export interface Accuracy {
  /** The solver's name. */
  solver: string;
  /** The accuracy that it claims. */
  tol: number;
  /** The number of answers that were graded. */
  answers: number;
  /** The largest error of any answer. */
  worst: number;
  /** The median error on the evenly spread problems. Absent if there were none, as in a replay. */
  median?: number;
  /** The number of those problems. */
  evenProblems: number;
  /** A `tol` that all these answers meet. Absent if none below 1 would do. */
  passingTol?: number;
  /** The reference's usual error, or that on the worst problem if it is larger. */
  floor: number;
  /** Present for a sampler, whose `worst` and `median` include its sampling noise. */
  sampling?: {
    /** An exact sampler's median error is at most about this. */
    medianNoise: number;
    /** An exact sampler's worst error stays under this in 99 runs of 100. */
    worstNoise: number;
    /** The part of the error that noise does not explain; 0 if it explains all. */
    leastBias: number;
    /** True if the paths of a sample proved not to be independent. The noise is then unknown, and `leastBias` 0. */
    hasDependentPaths?: boolean;
  };
  /** Where the error is `worst`. */
  worstCase: WorstCase;
  /** Where in parameter space the error grows, steepest first. Empty if it shows no pattern. */
  trends: Trend[];
  /** The parameters that were varied, and whether a plot of each wants a logarithmic axis. */
  axes: { name: string; log: boolean }[];
  /** The graded answers in order. Over 1,000 are thinned, but the worst are kept. */
  cases: GradedCase[];
  /** How well ln g is known where g is small. Absent for a sampler. */
  tails?: Tails;
  /** Present if the option `resolutions` was given. */
  convergence?: Convergence;
}

/** Requests that went unanswered for one reason. */
export interface Unanswered {
  /** The solver's own words, or how it broke the protocol. Reasons that differ in numbers are one. */
  reason: string;
  /** The number of such requests. */
  count: number;
  /** The first of them. */
  request: SolverRequest;
}

/** A stretch of one parameter in which a solver declined every problem. */
export interface Gap {
  /** The name of the parameter. */
  axis: string;
  /** The least value that was declined there. */
  from: number;
  /** The greatest. */
  to: number;
  /** The number of problems. */
  count: number;
}

/** How much of what a solver was asked it answered. */
export interface Coverage {
  /** The solver's name. */
  solver: string;
  /** The number of requests sent. */
  asked: number;
  /** The number that got curves or times. */
  answered: number;
  /** The share of the evenly spread problems that it did not decline. */
  share: number;
  /** The requests that it declined, the commonest reason first. */
  declined: Unanswered[];
  /** Where it declined, the largest gap first. Absent if no stretch stands out from chance. */
  gaps?: Gap[];
  /** The requests on which it crashed, hung or broke the protocol. */
  faults: Unanswered[];
  /** Present if it declined too much to pass: what is missing, and the remedy. */
  shortfall?: string;
}
