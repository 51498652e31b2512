/** One answer of the solver, and how far it lies from what an account predicts. */
import type { Account, Setting } from "../../mistakes/mistake.ts";
import { type Laws, type Prediction, Predictor } from "../../mistakes/predict.ts";
import { InputError } from "../../model/errors.ts";
import { densityPeak, makeGrid } from "../../model/grid.ts";
import { lastAtOrBefore } from "../../model/table.ts";
import { findGridStep } from "../../statistics/time_grid.ts";
import { allTimes, type SolverReply } from "../../suite/protocol.ts";

/** An answer, as residuals from a prediction. All sizes are in the unit of those. */
interface Gauge {
  residuals(prediction: Prediction): number[];
  /** The size of a list of residuals. */
  norm(residuals: number[]): number;
  /** The size that the solver's tolerance allows. */
  tolerated: number;
  /** The mean square size that sampling alone gives; 0 for curves. */
  freedom: number;
  /** For curves, the unit of the density's residuals. */
  peak?: number;
}

export interface Trial extends Omit<Gauge, "residuals"> {
  setting: Setting;
  /** Undefined if the account predicts nothing here, as when it puts the start past the threshold. */
  residuals(account: Account | undefined): number[] | undefined;
  /** The residuals from the truth. */
  errors: number[];
}

/** Few bins keep the sampling noise of χ² low, and still show the shape of an error. */
const MOST_BINS = 8;
/** With fewer passages in a bin, χ² strays from its law. */
const PASSAGES_PER_BIN = 25;
/** In steps of their grid: times may be labelled with either end of a step, and drift moves them. */
const LABELLING = 0.75;
/** A last time past this many horizons is no overshoot by a step, but tells of another unit. */
const OVERRUN = 1.1;
/** Far below the sampling error of any sample that is asked for. */
const SAMPLE_ACCURACY = 1e-5;

export function dot(a: number[], b: number[]): number {
  return a.reduce((sum, x, i) => sum + x * b[i], 0);
}

export function largest(residuals: number[]): number {
  return residuals.reduce((most, r) => Math.max(most, Math.abs(r)), 0);
}

/** Residuals in the measure of a tolerance, against the higher of the true peak and the answer's. */
function curveGauge(
  { density, lowerDensity = [], survival }: Extract<SolverReply, { density: unknown }>,
  { tMax, step }: Setting,
  truth: Prediction,
  tol: number,
): Gauge | undefined {
  // Without a single passage, every mistake that makes them rare would fit.
  const ownPeak = Math.max(densityPeak(density, 0, tMax), densityPeak(lowerDensity, 0, tMax));
  if (ownPeak === 0) return undefined;
  const t = [...makeGrid(tMax, step).t].slice(0, density.length);
  const truePeak = densityPeak(t.map(truth.density), 1 - truth.survival(tMax), tMax);
  const lowerTimes = t.slice(0, lowerDensity.length);
  const peak = Math.max(
    truePeak,
    densityPeak(lowerTimes.map(truth.lowerDensity), 0, tMax),
    ownPeak,
  );
  return {
    residuals: (prediction) => [
      ...t.map((time, i) => (density[i] - prediction.density(time)) / peak),
      ...lowerTimes.map((time, i) => (lowerDensity[i] - prediction.lowerDensity(time)) / peak),
      ...survival ? t.map((time, i) => survival[i] - prediction.survival(time)) : [],
    ],
    norm: largest,
    tolerated: tol,
    freedom: 0,
    peak,
  };
}

/** Times that cut a sample into bins of about equal count. On a grid, they lie between its points. */
function binEdges(times: Float64Array, { tMax, timeGrid = 0 }: Setting): number[] {
  const last = times[times.length - 1];
  const end = last > OVERRUN * tMax ? last : tMax;
  const count = lastAtOrBefore(times, end) + 1;
  const bins = Math.min(MOST_BINS, Math.floor(count / PASSAGES_PER_BIN));
  const inner = Array.from({ length: bins }, (_, k) => times[Math.floor(count * k / bins)]);
  const lastEdge = timeGrid > 0 ? last - timeGrid * Math.ceil((last - end) / timeGrid + 1) : end;
  const edges = [...inner.slice(1).filter((t) => t < lastEdge - timeGrid / 2), lastEdge];
  return bins === 0 ? [] : [...new Set(edges)].map((t) => t + timeGrid / 2);
}

/** Residuals of the counts in bins, with the survivors as the last, in standard deviations. */
function sampleGauge(
  { times, paths }: { times: Float64Array; paths: number },
  setting: Setting,
  tol: number,
): Gauge | undefined {
  const edges = binEdges(times, setting);
  if (edges.length === 0) return undefined;
  // Twice the root of a count has unit variance, whatever its mean.
  const roots = (survival: (t: number) => number): number[] => {
    const left = [1, ...edges.map(survival), 0];
    return left.slice(1).map((p, k) => 2 * Math.sqrt(paths * Math.max(0, left[k] - p)));
  };
  const observed = roots((t) => 1 - (lastAtOrBefore(times, t) + 1) / paths);
  const { timeGrid = 0 } = setting;
  return {
    residuals({ survival }): number[] {
      const expected = roots(survival);
      const residuals = observed.map((root, k) => root - expected[k]);
      if (timeGrid === 0) return residuals;
      const perStep = roots((t) => survival(t + timeGrid)).map((root, k) => root - expected[k]);
      const best = dot(residuals, perStep) / dot(perStep, perStep) || 0;
      const steps = Math.max(-LABELLING, Math.min(LABELLING, best));
      return residuals.map((r, k) => r - steps * perStep[k]);
    },
    norm: (residuals) => Math.hypot(...residuals),
    // An error of tol in P is this many deviations where half of the paths cross.
    tolerated: 2 * tol * Math.sqrt(paths),
    freedom: edges.length,
  };
}

function unlessUnsolvable<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** Undefined if the reply can tell nothing. `accuracy` is that of the predictions for curves. */
export function trialOf(
  asked: Setting,
  reply: SolverReply,
  tol: number,
  accuracy: number = tol,
  laws?: Laws,
): Trial | undefined {
  if ("unsupported" in reply) return undefined;
  const { problem, tMax, step } = asked;
  const times = "times" in reply ? allTimes(reply) : undefined;
  const setting = { problem, tMax, step, timeGrid: times && findGridStep(times, { tau: 1 }) };
  const predictor = new Predictor(tMax, times ? SAMPLE_ACCURACY : accuracy, 1, laws);
  const gauge = unlessUnsolvable(() =>
    "times" in reply
      ? sampleGauge({ times: times!, paths: reply.paths }, setting, tol)
      : curveGauge(reply, setting, predictor.predict({ problem }), tol)
  );
  if (!gauge) return undefined;
  const residuals: Trial["residuals"] = (account) =>
    account && unlessUnsolvable(() => gauge.residuals(predictor.predict(account)));
  // Times in another unit may lie out of reach; the truth has no passage there.
  const errors = residuals({ problem }) ?? residuals({ problem, end: tMax });
  return errors && { ...gauge, setting, residuals, errors };
}
