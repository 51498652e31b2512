import type { CheckData } from "./data.ts";

/** A mistake that would produce the data: they pass once it is made in the model too. */
export interface Cause {
  /** The kind of mistake. */
  name:
    | "missed-crossings"
    | "threshold"
    | "start"
    | "noise"
    | "dropped-survivors"
    | "short-run"
    | "time-shift"
    | "time-unit"
    | "phase"
    | "frequency"
    | "offset"
    | "amplitude"
    | "leak"
    | "lower"
    | "noise-scale"
    | "start-width"
    | "decays"
    | "discretisation";
  /**
   * Its size, if it has one: the time step, the rise of the threshold or of the mean input, the
   * delay, the order of a discretisation error, or the factor on D, on the distance from start to
   * threshold, on times, on the frequency, on the amplitude or on the leak.
   */
  value?: number;
  /** The mistake and its remedy, in words. */
  message: string;
}

/** The data beside the model, thinned for plotting. */
export interface VerdictCurves {
  /** What `observed` and `expected` hold. */
  quantity: "density" | "survival";
  /** What `t` holds. A rescaled interval is the model's probability of a shorter one. */
  axis: "time" | "rescaled interval" | "rescaled phase";
  /** Rising positions on that axis. */
  t: number[];
  /** From the data. */
  observed: number[];
  /** From the model. */
  expected: number[];
}

/** The worst deviation of the data from a model. */
export interface Finding {
  /** Whether every deviation is within what is allowed. */
  passed: boolean;
  /**
   * What deviates, and in what measure. `density`: g, as a fraction of its peak. `survival`: P.
   * `passages`: the fraction of paths that cross in a window. `rate`: the firing rate at some times
   * after the reset, as a fraction of the expected one. `phase`: the same for the spikes in a part of
   * a cycle. `interval`: the shortest interval, less the refractory time.
   */
  quantity: "density" | "survival" | "passages" | "rate" | "phase" | "interval";
  /** Observed less expected. */
  deviation: number;
  /** The largest size that this deviation may have. */
  allowed: number;
  /** Where it begins: a time, a time since the reset for `rate`, a part of the cycle for `phase`. */
  from: number;
  /** Where it ends; the same as `from` for a deviation at one time. */
  to: number;
  /** The size of error that these data would show: in the curve, in P, or in the firing rate. */
  detectable: number;
}

/** The result of a check. */
export interface Verdict extends Finding {
  /** The kind of data checked. */
  kind: CheckData["kind"];
  /** The number of points, paths or intervals that were used. */
  count: number;
  /** The deviation and its place, in words. */
  summary: string;
  /** What could have been detected, in words. */
  sensitivity: string;
  /** After a failure, the known mistakes that fit, best first. Empty if none does. */
  causes: Cause[];
  /** What was assumed, forgiven or left out. */
  notes: string[];
  /** For a plot. */
  curves: VerdictCurves;
}
