/**
 * First-passage times of integrate-and-fire neurons and decision models, to a stated accuracy.
 *
 * - {@link solve} and {@link passageLaw} give the density g, the survival P and the rate g/P.
 * - {@link passageStatistics} and {@link spikeStatistics} give means, firing rates and CVs.
 * - {@link verifySolver} tests your solver, and {@link check} tests its saved output.
 * - {@link fit} finds the parameters behind your data.
 * - {@link fromNeuron} makes a problem from millivolts and milliseconds.
 *
 * @example Under the paper's fast drive, 30% of the paths survive to t = 100
 * ```ts
 * import assert from "node:assert/strict";
 * import { preset, solve } from "./mod.ts";
 *
 * const { survival, errorEstimate } = await solve(preset("paper-fast"), { tMax: 100, step: 0.25 });
 * assert.equal(survival[400].toFixed(4), "0.3013");
 * assert.ok(errorEstimate < 1e-8);
 * ```
 *
 * @module
 */
export { InputError, UnsupportedError } from "./src/model/errors.ts";
export {
  type BarrierRange,
  fromBarrierRange,
  type JsonProblem,
  preset,
  type PresetName,
} from "./src/model/presets.ts";
export type { DriveFunction, FullProblem, Problem } from "./src/model/problem.ts";
export type { Decay, FullSignal, Signal, Tone } from "./src/model/signal.ts";
export type { Table } from "./src/model/table.ts";
export { type Method, solve, solvers } from "./src/solvers/methods.ts";
export { type ContinuousLaw, type ContinuousLawOptions, passageLaw } from "./src/solvers/law.ts";
export type { Quantity, TimeUnit } from "./src/model/quantity.ts";
export type {
  Neuron,
  NeuronInput,
  NeuronNoise,
  NoiseModulation,
  ThresholdDecay,
} from "./src/model/neuron.ts";
export { fromNeuron, type ScaledNeuron, toModelTime } from "./src/model/units.ts";
export { toPhysicalTime } from "./src/solvers/physical_time.ts";
export { check } from "./src/check/check.ts";
export type {
  CheckData,
  CheckOptions,
  CurveData,
  HistogramData,
  SpikeData,
  TimesData,
} from "./src/check/data.ts";
export type { Cause, Finding, Firing, Verdict, VerdictCurves } from "./src/check/verdict.ts";
export { fit } from "./src/fit/fit.ts";
export type { FitData, FitModel, FitValue, ParameterRange, TrialsData } from "./src/fit/model.ts";
export type { FitOptions, FitResult } from "./src/fit/result.ts";
export type { GoodnessOfFit } from "./src/fit/goodness.ts";
export type { Purpose, SolverFunction, SolverReply, SolverRequest } from "./src/suite/protocol.ts";
export type { Diagnosis, Failure, PropertyResult, Report } from "./src/verify/report.ts";
export type {
  Accuracy,
  Convergence,
  Coverage,
  Gap,
  GradedCase,
  TailBand,
  Tails,
  Trend,
  Unanswered,
  WorstCase,
} from "./src/verify/accuracy.ts";
export type { Feature, Range, Ranges } from "./src/suite/domain.ts";
export type { Family } from "./src/suite/families.ts";
export { testSolver, type VerifyOptions, verifySolver } from "./src/verify/verify.ts";
export {
  approximateRate,
  type RateApproximation,
} from "./src/analysis/floquet/approximate_rate.ts";
export { type CoupledModes, coupledModes } from "./src/analysis/floquet/coupled_modes.ts";
export { erfRate } from "./src/equations/erf_rate.ts";
export { frozenRate } from "./src/theory/frozen_rate.ts";
export {
  type PassageStatistics,
  passageStatistics,
} from "./src/analysis/moments/passage_statistics.ts";
export {
  type FloquetExponents,
  floquetExponents,
  type PeriodicRate,
  periodicRate,
} from "./src/analysis/floquet/periodic_rate.ts";
export { type RateErrors, rateErrors } from "./src/analysis/floquet/rate_errors.ts";
export { rayleighQuotient } from "./src/theory/rayleigh.ts";
export { type FrozenMode, type FrozenPotential, frozenSpectrum } from "./src/theory/spectrum.ts";
export type { Restart } from "./src/analysis/spikes/restart.ts";
export {
  simulateSpikes,
  type SpikeTrainOptions,
  type SpikeTrains,
} from "./src/simulation/simulate.ts";
export {
  type SpikeStatistics,
  spikeStatistics,
  type SpikeStatisticsOptions,
} from "./src/analysis/spikes/statistics.ts";
export type { ToleranceOptions } from "./src/analysis/tolerance.ts";
export type { Sample, Scheme, Solution, SolveOptions, Solver } from "./src/solvers/solver.ts";
