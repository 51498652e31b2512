import type { CheckData } from "./data.ts";

/** A mistake with which the model describes the data, or a sign that they come from another model. */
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
    | "discretisation"
    | "adaptation"
    | "correlated-intervals"
    | "unequal-neurons"
    | "lost-spikes"
    | "coloured-noise";
  /**
   * Its size, if it has one: the time step, the rise of the threshold or of the mean input, the
   * delay, the order of a discretisation error, or the factor on D, on the distance from start to
   * threshold, on times, on the frequency, on the amplitude or on the leak. For another model:
   * the share of spikes lost, or the time for which the noise is correlated or held.
   */
  value?: number;
  /** The mistake and its remedy, in words. */
  message: string;
  /** True if it comes on top of the causes before it. Otherwise it is an alternative to them. */
  isAdditional?: boolean;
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
  /** The band that `observed` is allowed. A sample can also fail within it, by too steep a stretch. */
  allowed?: { low: number[]; high: number[] };
}

/** How fast and how regularly neurons fire. */
export interface Firing {
  /** One over the mean interval, per unit of the data's time. */
  rate: number;
  /** The same in Hz, if that unit is known. */
  rateHz?: number;
  /** The standard deviation of the intervals over their mean. */
  cv: number;
}

/** The worst deviation of the data from a model. */
export interface Finding {
  /** Whether every deviation is within what is allowed. */
  passed: boolean;
  /**
   * What deviates, and in what measure. `density`: g, as a fraction of its peak. `survival`: P.
   * `passages`: the fraction of paths that cross in a window. `rate`: the hazard at some times
   * after the reset (not the mean firing rate), as a fraction of the expected one. `phase`: the same for the spikes in a part of
   * a cycle. `interval`: the shortest interval, less the refractory time.
   */
  quantity: "density" | "survival" | "passages" | "rate" | "phase" | "interval";
  /** With two bounds, the one whose passages are meant; absent if both are. */
  bound?: "threshold" | "lower";
  /** Observed less expected. */
  deviation: number;
  /** The largest size that this deviation may have. */
  allowed: number;
  /** Where it begins: a time, a time since the reset for `rate`, a part of the cycle for `phase`. */
  from: number;
  /** Where it ends; the same as `from` for a deviation at one time. */
  to: number;
  /** The size of error that these data would show: in the curve, in P, or in the hazard. */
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
  /** For spike trains. `expected` is absent if the model's mean interval is out of reach. */
  firing?: { observed: Firing; expected?: Firing };
  /** After a failure, the known mistakes and other models that fit, the likeliest first. Empty if none does. */
  causes: Cause[];
  /** What was assumed, forgiven or left out. */
  notes: string[];
  /** For a plot. */
  curves: VerdictCurves;
}
