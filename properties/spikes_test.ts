import { assert } from "../src/deps/assert.ts";
import { fc } from "../src/deps/fast_check.ts";
import { testCensoredSample } from "../src/statistics/censored_sample.ts";
import type { Problem } from "../src/model/problem.ts";
import { densityError } from "../src/analysis/spikes/readout.ts";
import type { Restart } from "../src/analysis/spikes/restart.ts";
import { simulateSpikes } from "../src/simulation/simulate.ts";
import { spikeStatistics } from "../src/analysis/spikes/statistics.ts";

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

Deno.test("trains that restart at the minimum follow the computed densities", async () => {
  const tones = [{ amplitude: 0.55, omega: 3, phase: -1 }];
  const [problem, restart] = [{ noise: 1.5, drive: { offset: -0.1, tones } }, { refractory: 0.4 }];
  const sample = await draw(problem, restart, 36);
  assert.deepEqual(await verdicts(sample, problem, restart), RIGHT);
  assert.equal((await verdicts(sample, problem, { ...restart, reset: -1.5 })).intervals, false);
  assert.equal((await verdicts(sample, problem, {})).intervals, false);
});

Deno.test("trains with a fixed reset follow the computed densities under a square wave", async () => {
  const table = { t: [0, 1, 1, 2], value: [2.5, 2.5, 0.8, 0.8], period: 2 };
  const [problem, restart] = [{ noise: 0.3, drive: { table } }, { reset: 0, refractory: 0.2 }];
  const sample = await draw(problem, restart, 12);
  assert.deepEqual(await verdicts(sample, problem, restart), RIGHT);
  assert.equal((await verdicts(sample, problem, { ...restart, reset: 0.4 })).intervals, false);
});

const uniform = (low: number, high: number) =>
  fc.integer({ min: 0, max: 1000 }).map((i) => low + (high - low) * i / 1000);
const logUniform = (low: number, high: number) =>
  uniform(Math.log(low), Math.log(high)).map(Math.exp);

const neurons = fc.record({
  noise: logUniform(0.04, 1),
  offset: uniform(0.2, 1.8),
  amplitude: uniform(0.05, 0.5),
  omega: logUniform(0.2, 4),
  reset: uniform(-1, 0.5),
  refractory: uniform(0, 1),
});
type Neuron = typeof neurons extends fc.Arbitrary<infer T> ? T : never;

const RUNS = { seed: 20_040_701, numRuns: 2 };
const GRIDS = { tol: 1e-4, intervalMax: 10, step: 0.25, phases: 24 };

function statisticsOf(neuron: Neuron, phase = 0) {
  const { noise, offset, amplitude, omega, reset, refractory } = neuron;
  const drive = { offset, tones: [{ amplitude, omega, phase }] };
  return spikeStatistics({ noise, drive }, { reset, refractory, ...GRIDS });
}

Deno.test("advancing the drive turns the phases back and leaves the intervals alone", () =>
  fc.assert(
    fc.asyncProperty(neurons, fc.integer({ min: 1, max: 23 }), async (neuron, turn) => {
      const base = await statisticsOf(neuron);
      const turned = await statisticsOf(neuron, base.phase[turn]);
      const allowed = base.errorEstimate + turned.errorEstimate;
      const expected = base.phaseDensity.map((_, i, all) => all[(i + turn) % all.length]);
      assert.ok(base.converged && turned.converged);
      assert.ok(densityError(turned.phaseDensity, expected) <= allowed);
      assert.ok(densityError(turned.intervalDensity, base.intervalDensity) <= allowed);
      assert.ok(Math.min(...base.phaseDensity) >= -allowed * Math.max(...base.phaseDensity));
    }),
    RUNS,
  ));

Deno.test("a whole period more of refractory time only lengthens every interval", () =>
  fc.assert(
    fc.asyncProperty(neurons, async (neuron) => {
      const base = await statisticsOf(neuron);
      const later = await statisticsOf({ ...neuron, refractory: neuron.refractory + base.period! });
      const allowed = base.errorEstimate + later.errorEstimate;
      assert.ok(base.converged && later.converged);
      assert.ok(Math.abs((base.meanInterval + base.period!) / later.meanInterval - 1) <= allowed);
      assert.ok(densityError(later.phaseDensity, base.phaseDensity) <= allowed);
    }),
    { ...RUNS, numRuns: 1 },
  ));

Deno.test("the rate lies between those at the trough and at the crest of the drive", () =>
  fc.assert(
    fc.asyncProperty(neurons, async (neuron) => {
      const { offset, amplitude } = neuron;
      const held = (level: number) => statisticsOf({ ...neuron, offset: level, amplitude: 0 });
      const { firingRate } = await statisticsOf(neuron);
      assert.ok((await held(offset - amplitude)).firingRate < firingRate);
      assert.ok(firingRate < (await held(offset + amplitude)).firingRate);
    }),
    RUNS,
  ));
