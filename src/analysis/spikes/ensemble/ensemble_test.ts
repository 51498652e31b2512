import { assert } from "../../../deps/assert.ts";
import type { Problem } from "../../../model/problem.ts";
import { assertClose } from "../../../testing/assert_close.ts";
import { slow } from "../../../testing/slow.ts";
import { Comparison } from "../comparison.ts";
import { exactWays } from "../passes.ts";
import { densityError } from "../readout.ts";
import type { SpikeStatisticsOptions } from "../statistics.ts";
import { prepare } from "../task.ts";
import { Effort } from "./effort.ts";
import { latticeMixtures } from "./lattice.ts";
import { OpenDensity } from "./open_density.ts";
import { GOLDEN, Orbit } from "./orbit.ts";
import { ensemblePasses } from "./passes.ts";
import { needsSections, sectionTrains } from "./sections.ts";
import { spikeDensity } from "./spike_density.ts";

const TOL = 1e-6;
const square = (high: number, low: number, period: number) => ({
  table: { t: [0, period / 2, period / 2, period], value: [high, high, low, low], period },
});

/** The first result of this way alone, so that the general one cannot cover for it. */
async function firstPass(problem: Problem, options: SpikeStatisticsOptions) {
  const task = prepare(problem, { ...options, phases: 6 });
  const { value: { readout, pairs: [[coarse]], floor } } = await ensemblePasses(task, TOL).next();
  const { all } = await new Comparison(task, TOL).distance(coarse, readout, true);
  assert.ok(all + floor <= TOL, `the passes differ by ${all}, with the floor ${floor}`);
  return readout;
}

/** From one `volterra` solve for each restart, which takes seconds. */
const BY_SEPARATE_SOLVES = [{
  problem: { noise: 0.1, drive: square(1.3, 0.4, 3) },
  options: { reset: 0, refractory: 0.3 },
  scalars: [0.382800928, 0.503792145, 0.482503965],
  phases: [0.0410981117, 0.316844365, 0.280774919, 0.266352599, 0.050722199, 0.0418488482],
  intervals: [[2, 0.279798694], [4, 0.0671385131], [8, 0.00276444756], [16, 3.75182392e-6]],
}, {
  problem: { noise: 0.004, leak: 2, drive: square(4, 3, 0.7) },
  options: { reset: 0.1, refractory: 0.9 },
  scalars: [0.761531951, 0.0392557902, 0.34880722],
  phases: [0.227362476, 0.231174542, 0.102862154, 0.109775186, 0.0816487674, 0.135510211],
  intervals: [[0.5, 0], [1.2, 1.1845654], [1.3, 5.61620548], [1.4, 1.58989374], [1.5, 6.58116e-5]],
}, {
  problem: { noise: 0.1, drive: square(0.5, 0.1, 2) },
  options: {},
  scalars: [0.0724277235, 1.00750302, 0.323829081],
  phases: [0.0626899477, 0.171404544, 0.250233898, 0.308595475, 0.118696284, 0.0802845193],
  intervals: [[8, 0.0486122696], [16, 0.0273734264], [48, 0.00275264586]],
}, {
  problem: {
    noise: 0.02,
    leak: 0.5,
    drive: { offset: 0.1, tones: [{ amplitude: 0.15, omega: 1.5, phase: 1 }] },
    threshold: { offset: 1, tones: [{ amplitude: 0.1, omega: 3 }] },
  },
  options: { refractory: 5 },
  scalars: [0.000711896772, 0.994571586, 0.396442746],
  phases: [0.0413299665, 0.634772687, 0.0274679416, 0.000437090108, 0.0755030049, 0.181425543],
  intervals: [[20, 0.000227811971], [40, 0.000829856685], [120, 0.000507926845]],
}];

Deno.test("restarts solved together agree with restarts solved one by one", async () => {
  for (const { problem, options, scalars, phases, intervals } of BY_SEPARATE_SOLVES) {
    const intervalMax = intervals.at(-1)![0];
    const grid = { intervalMax, step: intervalMax / 30 };
    const { state, phaseDensity } = await firstPass(problem, { ...options, ...grid });
    assertClose(1 / state.meanInterval, scalars[0], TOL);
    assertClose(state.cv, scalars[1], TOL);
    assertClose(Math.hypot(...state.resultant), scalars[2], TOL);
    assert.ok(densityError(phaseDensity, Float64Array.from(phases)) < TOL);
    const densities = Float64Array.from(intervals, ([t]) => state.intervalDensity(t));
    assert.ok(densityError(densities, Float64Array.from(intervals, ([, g]) => g)) < TOL);
  }
});

slow.test("intervals just off a whole number of periods of a square wave are as right as others", async () => {
  const table = { t: [0, 0.03, 0.03, 0.21], value: [0.24, 0.24, -0.24, -0.24], period: 0.21 };
  const task = prepare({ noise: 0.00365, drive: { offset: 0.98, table } }, { reset: 0 });
  const lags = Float64Array.from([-2e-4, -2e-5, 2e-5, 2e-4], (off) => 29 * table.period + off);
  const [coarse, fine] = await Promise.all([TOL, TOL / 100].map(async (goal) => {
    const { value: { readout: { state } } } = await ensemblePasses(task, goal).next();
    return lags.map(state.intervalDensity);
  }));
  assert.ok(densityError(coarse, fine) < TOL / 10, `${densityError(coarse, fine)}`);
});

Deno.test("no path is lost in a long silence, though restarts there hardly count", async () => {
  const drive = square(1.44, 0.54, 150);
  const { state } = await firstPass({ noise: 1e-3, drive }, { reset: 0, densities: false });
  // Without noise the neuron fires every ln(1.44/0.44) for half of the time.
  assertClose(state.meanInterval, 2 * Math.log(1.44 / 0.44), 0.02);
});

Deno.test("two tones under weak noise converge at once, with their densities", async () => {
  const tones = [{ amplitude: 0.1, omega: 0.24 * Math.PI }, {
    amplitude: 0.05,
    omega: 2.6 * Math.PI,
  }];
  const options = { reset: 0, refractory: 0.3, intervalMax: 240, step: 0.2 };
  const { state } = await firstPass({ noise: 0.003, drive: { offset: 0.84, tones } }, options);
  const moment = (power: number) => {
    let sum = 0;
    for (let t = 0.1; t < 500; t += 0.1) sum += 0.1 * t ** power * state.intervalDensity(t);
    return sum;
  };
  assertClose(moment(0), 1, 1e-5);
  assertClose(moment(1), state.meanInterval, 1e-5);
});

/** The tones all but repeat after 89 and 55 cycles. The values are from that whole period. */
async function assertTwoTones(
  noise: number,
  offset: number,
  scalars: number[],
  intervals: number[][],
) {
  const tones = [
    { amplitude: 0.1, omega: 2, phase: 1 },
    { amplitude: 0.1, omega: 2 * 89 / 55 * (1 + 1e-12) },
  ];
  const intervalMax = intervals.at(-1)![0];
  const options = { reset: 0, refractory: 0.3, intervalMax, step: intervalMax / 40 };
  const { state } = await firstPass({ noise, drive: { offset, tones } }, options);
  assertClose(1 / state.meanInterval, scalars[0], 1e-7);
  assertClose(state.cv, scalars[1], 1e-7);
  for (const [t, density] of intervals) assertClose(state.intervalDensity(t), density, TOL);
}

Deno.test("two tones without a common period have their tail from a few cycles", () =>
  assertTwoTones(0.04, 0.5, [0.0377229008, 0.911124032], [
    [5, 0.0290104179],
    [25, 0.0198847735],
    [200, 1.14887773e-5],
  ]));

slow.test("a regular neuron under them is marched until it has forgotten its start", () =>
  assertTwoTones(0.004, 1.1, [0.386134356, 0.200480761], [
    [2, 0.561521245],
    [3.25, 0.324871831],
    [5, 9.42550873e-4],
  ]));

Deno.test("a section gives the phases and intervals of a long common period", async () => {
  const tones = [{ amplitude: 0.03, omega: 2, phase: 1 }, { amplitude: 0.1, omega: 2 * 201 / 200 }];
  const problem = { noise: 0.04, drive: { offset: 0.6, tones } };
  const options = { reset: 0, refractory: 0.3, intervalMax: 40, step: 1 };
  const task = prepare(problem, options);
  const effort = new Effort(Orbit.of(task)!, TOL / 10, task.progress);
  assert.ok(needsSections(effort));
  const { state } = await firstPass(problem, options);

  const spikes = (await new OpenDensity(effort).overPeriod())!;
  const { moments, densities } = await latticeMixtures(TOL / 10)(effort, spikes);
  assertClose(state.meanInterval, moments[1] + options.refractory, TOL);
  assertClose(state.intervalDensity(5.3), densities(Float64Array.of(5))[0], TOL);
  // The beat of the tones is the first harmonic of their period.
  assert.ok(Math.hypot(...spikes.resultant) > 0.01);
  spikes.resultant.forEach((mean, i) => assert.ok(Math.abs(state.resultant[i] - mean) < TOL));
  for (let t = 0; t < task.period; t += 3.7) {
    assert.ok(Math.abs(state.phaseDensity(t) * task.period - spikes.at(t)) < TOL * spikes.peak);
  }
});

Deno.test("a section may take all cycles of a period, and still has their tail", async () => {
  const tones = [{ amplitude: 0.05, omega: 0.7 }, { amplitude: 0.03, omega: 0.1 }];
  const task = prepare({ noise: 0.01, drive: { offset: 0.68, tones } }, { reset: 0 });
  const effort = new Effort(Orbit.of(task)!, TOL, task.progress);
  const { mixture: { moments, defect } } = await sectionTrains()(effort);
  const whole = await latticeMixtures(TOL)(effort, await spikeDensity(effort));
  assert.ok(defect < TOL, `${defect}`);
  assertClose(moments[2], whole.moments[2], 10 * TOL);
});

Deno.test("tones in the golden ratio are seen at all their phases", () => {
  const tones = [{ amplitude: 0.27, omega: 0.1 / GOLDEN }, { amplitude: 0.03, omega: 0.1 }];
  for (const phase of [0, Math.PI]) {
    const drive = { offset: 1, tones: tones.map((tone) => ({ ...tone, phase })) };
    const { rate } = Orbit.of(prepare({ noise: 5e-4, drive }, { reset: 0 }))!;
    // The mean is past the threshold for half of the time, and the rate then counts as 0.4.
    assertClose(rate, 0.21, 0.2);
  }
});

slow.test("a seam of the kernel does not stop the march under two strong tones", async () => {
  const tones = [
    { amplitude: 0.38668504122448016, omega: 20.16003053410066, phase: 0.10906129343238068 },
    { amplitude: 0.209329765964111, omega: 1.0996380291327632, phase: 3.7588688872896356 },
  ];
  const problem = { noise: 7.592108440929452e-5, drive: { offset: 0.9690773355027102, tones } };
  const task = prepare(problem, { reset: 0, refractory: 0.11520359481779986, densities: false });
  const { value: { readout: { state } } } = await ensemblePasses(task, TOL).next();
  // It all but locks to the slower tone.
  assertClose(state.meanInterval, 2 * Math.PI / tones[1].omega, 1e-5);
});

Deno.test("the spike density that is marched over a long period is that of the balance", async () => {
  const tones = [{ amplitude: 0.2, omega: 0.15 }, { amplitude: 0.2, omega: 3 }];
  const task = prepare({ noise: 0.05, drive: { offset: 0.6, tones } }, {
    reset: 0,
    refractory: 0.2,
  });
  const effort = new Effort(Orbit.of(task)!, TOL, task.progress);
  const marched = (await new OpenDensity(effort).overPeriod())!;
  const balanced = await spikeDensity(effort);
  for (let t = 0; t < task.period; t += 0.37) {
    assert.ok(Math.abs(marched.at(t) - balanced.at(t)) < TOL * balanced.peak);
  }
});

slow.test("a neuron that fires at the crests is not rare, however high its mean barrier", async () => {
  const problem = {
    noise: 0.0025,
    drive: { offset: 0.6, tones: [{ amplitude: 0.4, omega: 0.5 }] },
  };
  const options = { reset: 0, refractory: 0.1, densities: false };
  const { state } = await firstPass(problem, options);
  const task = prepare(problem, options);
  const comparison = new Comparison(task, TOL);
  for await (const { readout, pairs: [[coarse]] } of exactWays(task, comparison)[1]()) {
    if ((await comparison.distance(coarse, readout)).all > TOL) continue;
    assertClose(state.meanInterval, readout.state.meanInterval, TOL);
    return assertClose(state.cv, readout.state.cv, TOL);
  }
  assert.fail("the separate solves do not converge");
});

Deno.test("other neurons are left to the separate solves", async () => {
  const tones = [{ amplitude: 0.1, omega: Math.PI }];
  const others = [
    { drive: { table: { t: [0, 1], value: [0, 0.5], period: 2 } } },
    { drive: { ...square(0.5, 0, 2), tones } },
    { drive: { tones }, noiseScale: { offset: 1, tones } },
    { drive: { tones }, threshold: { offset: 1, decays: [{ amplitude: 1, rate: 1 }] } },
    { drive: { offset: 1, tones }, leak: 0 },
    { drive: { tones }, threshold: 0.001 },
    { drive: { tones }, threshold: 2 },
  ];
  for (const other of others) {
    const task = prepare({ noise: 0.1, ...other }, { reset: 0 });
    assert.ok((await ensemblePasses(task, TOL).next()).done, JSON.stringify(other));
  }
});
