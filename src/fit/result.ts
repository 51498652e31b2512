/** What a fit takes beside the model and the data, and what it gives. */
import type { GoodnessOfFit } from "./goodness.ts";

/** How to fit. */
export interface FitOptions {
  /**
   * Take the intervals from the profile likelihood, at several times the cost. By default that
   * is done where a free delay or refractory time makes the peak lopsided.
   */
  profile?: boolean;
  /** The chance of rejecting a right model. Defaults to 0.01. */
  alpha?: number;
  /** How many points to climb from. By default one to three, by how hard the model looks. */
  starts?: number;
  /** The most threads to use. Defaults to one for each core; a short fit uses none but the caller's. */
  threads?: number;
  /** Cancels the fit, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called now and then with a rough fraction that is done. */
  onProgress?: (fraction: number) => void;
}

/** A fitted model. Every record is keyed by the parameters' names. */
export interface FitResult {
  /** The values at which the likelihood is highest. */
  estimates: Record<string, number>;
  /** From the observed information. NaN for a parameter that is at its limit or not identified. */
  standardErrors: Record<string, number>;
  /** 95% intervals. An end is NaN if it is not known, and the parameter's limit if the data set none. */
  intervals: Record<string, [number, number]>;
  /** Whether the intervals come from the standard errors or from the profile likelihood. */
  intervalMethod: "wald" | "profile";
  /** The correlation of the errors of each pair of estimates. */
  correlations: Record<string, Record<string, number>>;
  /** Of densities per unit of the data's time. */
  logLikelihood: number;
  /** Akaike's criterion. Among models of the same data, the lowest is best. */
  aic: number;
  /** Schwarz's criterion, which charges more for a parameter. */
  bic: number;
  /** The number of paths, trials or intervals. */
  observations: number;
  /** Whether the search ended at a maximum; false too if the model misses most times altogether. */
  converged: boolean;
  /** The parameters that ended at a limit of their range. */
  atLimit: string[];
  /** The parameters that the data cannot fix, alone or apart from each other. */
  unidentified: string[];
  /** Whether the fitted model describes the data. */
  goodness: GoodnessOfFit;
  /** Everything that the user should know before trusting the estimates. */
  warnings: string[];
  /** What was assumed about the data. */
  notes: string[];
  /** How long the fit took. */
  seconds: number;
}
