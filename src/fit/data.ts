/** The kinds of samples. Times are in membrane times, unless a `tau` says otherwise. */

/** The first-passage times of independent paths. */
export interface TimesData {
  /** Tells the kinds of data apart. */
  kind: "times";
  /** In any order. NaN, Infinity and times at or past `tMax` stand for survivors. */
  times: ArrayLike<number>;
  /** The passages through the lower bound. Those paths have no entry in `times`. */
  lowerTimes?: ArrayLike<number>;
  /** The number of paths started. Defaults to the number of entries in both lists. */
  paths?: number;
  /** When the simulation stopped. It is needed if there are survivors. */
  tMax?: number;
  /** How far a time may be off. The step of a grid on which all times lie is forgiven anyway. */
  resolution?: number;
}

/** Passage times counted in adjoining bins. */
export interface HistogramData {
  /** Tells the kinds of data apart. */
  kind: "histogram";
  /** Rising times, one more than there are bins. */
  edges: ArrayLike<number>;
  /** The number of passages in each bin. */
  counts: ArrayLike<number>;
  /** The same for the lower bound. */
  lowerCounts?: ArrayLike<number>;
  /** The number of paths started. Defaults to the sum of the counts. */
  paths?: number;
  /** How far printing may have moved any sum of counts. */
  rounding?: number;
}

/** The spikes of independent, identical neurons whose drive runs on while they fire and reset. */
export interface SpikeData {
  /** Tells the kinds of data apart. */
  kind: "spikes";
  /** In any order, on the clock of the drive. */
  times: ArrayLike<number>;
  /** The neuron of each spike. By default all are from one. */
  senders?: ArrayLike<number>;
  /** The value of x after a spike. */
  reset: number;
  /** How long x stays at the reset. Defaults to 0. */
  refractory?: number;
  /** When the recording stopped. Defaults to the last spike. */
  tMax?: number;
  /** How far a time may be off. The step of a grid on which all times lie is forgiven anyway. */
  resolution?: number;
}

/** Data that have a likelihood. */
export type SampleData = TimesData | HistogramData | SpikeData;
