import { assert } from "../../src/deps/assert.ts";
import { testCensoredSample } from "../../src/statistics/censored_sample.ts";
import type { Problem } from "../../src/model/problem.ts";
import type { Restart } from "../../src/analysis/spikes/restart.ts";
import { simulateSpikes } from "../../src/simulation/simulate.ts";
import { spikeStatistics } from "../../src/analysis/spikes/statistics.ts";
import { slow } from "../../src/testing/slow.ts";

/** The false-alarm probability of each of the four tests that correct trains must pass. */
const ALPHA = 1e-7;
const TRAINS = 500;
/** Spikes of one train depend on each other, so each gives one: this one, long after its start. */
const SPIKE_USED = 4;
/** Covers the tolerance, the trapezoid rule and what is left of the start after that many spikes. */
const SLACK = 5e-3;
const ROUGH = { tol: 1e-3, intervalMax: 3, step: 0.02, phases: 60 };

/** Independent draws of a spike's time and of the interval after it. */
async function draw(problem: Problem, restart: Restart, tMax: number) {
  const { times, senders } = await simulateSpikes(problem, { ...restart, tMax, trains: TRAINS });
  const used = [...senders.keys()].filter((i) => senders[i] !== senders[i - 1])
    .map((first) => first + SPIKE_USED).filter((i) => senders[i + 1] === senders[i - SPIKE_USED]);
  assert.equal(used.length, TRAINS, "a train that is left out would favour short intervals");
  return { spikes: used.map((i) => times[i]), intervals: used.map((i) => times[i + 1] - times[i]) };
}

function fits(values: number[], step: number, density: number[]) {
  const left = [1];
  density.slice(1).forEach((value, i) => left.push(left[i] - step * (value + density[i]) / 2));
  const survival = (t: number) => {
    const i = Math.min(Math.floor(t / step), left.length - 2);
    return Math.max(0, left[i] + (t / step - i) * (left[i + 1] - left[i]));
  };
  const sample = { times: values, paths: values.length, tMax: step * (left.length - 1) };
  return testCensoredSample(sample, survival, { alpha: ALPHA, slack: SLACK }).passed;
}

async function verdicts(
  sample: { spikes: number[]; intervals: number[] },
  problem: Problem,
  restart: Restart,
) {
  const { period, phase, phaseDensity, intervalDensity } = await spikeStatistics(problem, {
    ...restart,
    ...ROUGH,
  });
  const phases = sample.spikes.map((t) => 2 * Math.PI * (t / period! % 1));
  const closed = [...phaseDensity, phaseDensity[0]];
  return {
    intervals: fits(sample.intervals, ROUGH.step, [...intervalDensity]),
    phases: fits(phases, phase[1], closed),
    mirroredPhases: fits(phases, phase[1], closed.toReversed()),
  };
}

const RIGHT = { intervals: true, phases: true, mirroredPhases: false };

slow.test("trains that restart at the minimum follow the computed densities", async () => {
  const tones = [{ amplitude: 0.55, omega: 3, phase: -1 }];
  const [problem, restart] = [{ noise: 1.5, drive: { offset: -0.1, tones } }, { refractory: 0.4 }];
  const sample = await draw(problem, restart, 36);
  assert.deepEqual(await verdicts(sample, problem, restart), RIGHT);
  assert.equal((await verdicts(sample, problem, { ...restart, reset: -1.5 })).intervals, false);
  assert.equal((await verdicts(sample, problem, {})).intervals, false);
});

slow.test("trains with a fixed reset follow the computed densities under a square wave", async () => {
  const table = { t: [0, 1, 1, 2], value: [2.5, 2.5, 0.8, 0.8], period: 2 };
  const [problem, restart] = [{ noise: 0.3, drive: { table } }, { reset: 0, refractory: 0.2 }];
  const sample = await draw(problem, restart, 12);
  assert.deepEqual(await verdicts(sample, problem, restart), RIGHT);
  assert.equal((await verdicts(sample, problem, { ...restart, reset: 0.4 })).intervals, false);
});

slow.test("trains follow the computed densities with another leak, modulated noise and a relaxing threshold", async () => {
  const problem = {
    leak: 0.5,
    noise: 0.3,
    drive: 2.5,
    noiseScale: { offset: 1, tones: [{ amplitude: 0.9, omega: 4, phase: 1 }] },
    threshold: { offset: 1, decays: [{ amplitude: 2, rate: 2 }] },
  };
  const restart = { reset: 0, refractory: 0.3 };
  const sample = await draw(problem, restart, 14);
  const { intervals, phases } = await verdicts(sample, problem, restart);
  assert.ok(intervals && phases);
  assert.equal((await verdicts(sample, { ...problem, threshold: 1 }, restart)).intervals, false);
});
