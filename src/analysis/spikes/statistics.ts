import { UnsupportedError } from "../../model/errors.ts";
import { HORIZON_RANGE } from "../../model/grid.ts";
import type { Problem } from "../../model/problem.ts";
import { requireChoice, requireNumber, requireRecord, show } from "../../model/validate.ts";
import { requirePaperModel } from "../../numerics/paper_model.ts";
import { missedTolerance } from "../../solvers/define_solver.ts";
import { FORMULA_NAMES } from "../../theory/rate_formulas.ts";
import { exactEstimate, formulaEstimate } from "./estimate.ts";
import type { Task } from "./passes.ts";
import { progressOf } from "./progress.ts";
import { MAX_POINTS, requireFewPoints } from "./readout.ts";
import { type Firing, parseFiring, requireGap, type Restart } from "./restart.ts";

/** What to compute and how well. */
export interface SpikeStatisticsOptions extends Restart {
  /** `volterra`, the default, is exact; the others are the rate approximation with that formula. */
  method?: "volterra" | "erf-rate" | "frozen-rate" | "corrected-rate";
  /**
   * The largest error allowed: of each density as a fraction of its peak, of the rate, mean and CV
   * relatively, and of the vector strength absolutely. The default is 1e-6; formulas have none.
   */
  tol?: number;
  /** The longest interval on the output grid. By default, long enough to show the density. */
  intervalMax?: number;
  /** The spacing of that grid, which has no bearing on accuracy. */
  step?: number;
  /** The number of phases on the output grid. Defaults to 360. */
  phases?: number;
  /** Cancels the run, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called now and then with the fraction of the current pass that is done. */
  onProgress?: (fraction: number) => void;
}

/** The statistics of a train that has run for long. The phase of a time t is 2π·t/period. */
export interface SpikeStatistics {
  /** The name of the method. */
  method: string;
  /** Spikes per unit of time. */
  firingRate: number;
  /** The mean time from one spike to the next, refractory time included. */
  meanInterval: number;
  /** The standard deviation of the intervals over their mean. */
  cv: number;
  /** The period of drive and threshold together; null if both are constant. */
  period: number | null;
  /** The length of the mean of e^(i·phase) over the spikes; null without a period. */
  vectorStrength: number | null;
  /** The angle of that mean, from −π to π; null if the mean is within its error of 0. */
  meanPhase: number | null;
  /** The output grid 0, step, 2·step, … */
  interval: Float64Array;
  /** The density of the intervals, as computed: it is never clipped or renormalised. */
  intervalDensity: Float64Array;
  /** Evenly spaced phases from 0 to just under 2π; empty without a period. */
  phase: Float64Array;
  /** The density of the spikes' phases, per radian. */
  phaseDensity: Float64Array;
  /** In the measure of `tol`. For a formula, its measured distance from the exact statistics. */
  errorEstimate: number;
  /** False if there was a tolerance and the error estimate exceeds it. */
  converged: boolean;
  /** Everything that the user should know before trusting the numbers. */
  warnings: string[];
}

export const SPIKE_METHODS = ["volterra", ...FORMULA_NAMES] as const;

const OPTION_KEYS: readonly (keyof SpikeStatisticsOptions)[] = [
  "reset",
  "refractory",
  "method",
  "tol",
  "intervalMax",
  "step",
  "phases",
  "signal",
  "onProgress",
];

const DEFAULT_TOLERANCE = 1e-6;
const DEFAULT_PHASES = 360;
/** Beyond these, even one wait passes the limit on work. */
const PERIOD_RANGE = { min: 2e-3, max: 1e6 };
const MAX_TABLE_POINTS = 5000;
/** In deviations. Nearer still, the few paths that get away, and make the mean, are lost in rounding. */
const NEAREST_RESTART = 1e-6;
/** What is left of the vector strength of a formula whose rate does not vary. */
const FORMULA_ROUNDING = 1e-9;

function requirePeriod({ problem, headroom, gap }: Firing): number {
  const { from, period = 0 } = headroom.repetition ?? {};
  if (from !== 0 || !gap.repetition || [problem.drive, problem.threshold].some(isOpenEnded)) {
    throw new UnsupportedError(
      "the drive or threshold does not repeat, so there are no stationary statistics; give " +
        "constants, tones with a common period or tables with a period, or simulate a train",
    );
  }
  const { min, max } = PERIOD_RANGE;
  const points = headroom.breakCount(0);
  if ((period !== 0 && (period < min || period > max)) || points > MAX_TABLE_POINTS) {
    throw new UnsupportedError(
      `the drive has the period ${
        show(period)
      } and ${points} table points; stationary statistics ` +
        `take a period from ${min} to ${
          show(max)
        } and ${MAX_TABLE_POINTS} points, so simulate a train`,
    );
  }
  return period;
}

function isOpenEnded(level: Problem["drive"]): boolean {
  return typeof level === "object" && level.table !== undefined && level.table.period === undefined;
}

function prepare(problem: Problem, options: SpikeStatisticsOptions): Task {
  const { intervalMax, step, phases = DEFAULT_PHASES } = options;
  if (intervalMax !== undefined) requireNumber("intervalMax", intervalMax, HORIZON_RANGE);
  if (step !== undefined) requireNumber("step", step, { above: 0, max: intervalMax ?? 1e9 });
  if (intervalMax !== undefined && step !== undefined) requireFewPoints(intervalMax, step);
  requireNumber("phases", phases, { min: 1, max: MAX_POINTS, integer: true });
  const firing = parseFiring(problem, options, 1);
  requirePaperModel("computing spike statistics", firing);
  if (firing.relaxing) {
    throw new UnsupportedError(
      "there are no computed statistics for a threshold with decays; simulate a train",
    );
  }
  const period = requirePeriod(firing);
  const phase = Float64Array.from({ length: period && phases }, (_, i) => 2 * Math.PI * i / phases);
  const leastGap = requireGap(firing, period);
  if (leastGap < NEAREST_RESTART * Math.sqrt(firing.noise)) {
    throw new UnsupportedError(
      `the restart comes within ${
        leastGap.toPrecision(2)
      } of the threshold; stationary statistics ` +
        `need ${NEAREST_RESTART.toExponential()} standard deviations of x, so give a lower reset`,
    );
  }
  const layout = { intervalMax, step, phase };
  return { firing, period, leastGap, layout, progress: progressOf(options) };
}

/**
 * The stationary interval density, firing-phase density, rate, CV and vector strength under a
 * constant or periodic drive, without sampling. Moments cover the whole tail. The problem's `start`
 * has no bearing on them.
 *
 * @throws {UnsupportedError} for a drive that does not repeat, a minimum that reaches the threshold
 * under the paper's rule, or a rate formula without a barrier.
 */
export async function spikeStatistics(
  problem: Problem,
  options: SpikeStatisticsOptions = {},
): Promise<SpikeStatistics> {
  requireRecord("the options", options, OPTION_KEYS);
  const method = requireChoice("method", options.method ?? "volterra", SPIKE_METHODS);
  if (options.tol !== undefined) requireNumber("tol", options.tol, { above: 0, below: 1 });
  const task = prepare(problem, options);
  const isExact = method === "volterra";
  const tol = options.tol ?? (isExact ? DEFAULT_TOLERANCE : Infinity);
  const { readout, grid, errorEstimate, warnings } =
    await (isExact ? exactEstimate(task, tol) : formulaEstimate(method, task));
  const converged = errorEstimate <= tol;
  if (!converged) warnings.push(missedTolerance(tol, errorEstimate));
  const { meanInterval, cv, resultant: [cos, sin] } = readout.state;
  const strength = Math.hypot(cos, sin);
  const hasDirection = task.period > 0 && strength > (isExact ? errorEstimate : FORMULA_ROUNDING);
  return {
    method,
    firingRate: 1 / meanInterval,
    meanInterval,
    cv,
    period: task.period || null,
    vectorStrength: task.period > 0 ? strength : null,
    meanPhase: hasDirection ? Math.atan2(sin, cos) : null,
    interval: grid.t,
    intervalDensity: await readout.intervalDensity(grid, task.progress),
    phase: task.layout.phase,
    phaseDensity: readout.phaseDensity,
    errorEstimate,
    converged,
    warnings,
  };
}
