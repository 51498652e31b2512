import { requireRecord } from "../model/validate.ts";
import { parseThreads } from "../parallel/pool.ts";
import { fitStudy } from "./fit_study.ts";
import { type FitData, type FitModel, groupsOf, studyOf } from "./model.ts";
import type { FitOptions, FitResult } from "./result.ts";
import { Runner } from "./runner.ts";

const OPTION_KEYS: readonly (keyof FitOptions)[] = [
  "profile",
  "alpha",
  "starts",
  "threads",
  "signal",
  "onProgress",
];

/**
 * The parameters under which the data are most likely, with their errors and a test of the model.
 *
 * @example The input and the noise of a neuron, from its spikes
 * ```ts
 * import assert from "node:assert/strict";
 * import { fit, simulateSpikes } from "../../mod.ts";
 *
 * const { times } = await simulateSpikes({ drive: 1.2, noise: 0.1, start: 0 }, { reset: 0, tMax: 800 });
 * const { estimates, standardErrors, goodness } = await fit({
 *   parameters: { input: { min: 0, max: 3 }, noise: { min: 0.01, max: 1 } },
 *   problem: ({ input, noise }) => ({ drive: input, noise }),
 * }, { kind: "spikes", times, reset: 0 });
 * assert.ok(Math.abs(estimates.input - 1.2) < 3 * standardErrors.input);
 * assert.ok(goodness.passed);
 * ```
 *
 * @throws {InputError} for too few data, no free parameter, or a time that no parameters allow.
 */
export async function fit(
  model: FitModel,
  data: FitData,
  options: FitOptions = {},
): Promise<FitResult> {
  requireRecord("the options", options, OPTION_KEYS);
  const study = studyOf(model, groupsOf(data));
  const runner = new Runner(parseThreads(options), options.signal);
  try {
    return (await fitStudy(study, options, runner)).result;
  } finally {
    runner.close();
  }
}
