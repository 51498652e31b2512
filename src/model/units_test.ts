import { assert } from "../deps/assert.ts";
import { InputError } from "./errors.ts";
import type { Neuron } from "./neuron.ts";
import { fromNeuron, toModelTime } from "./units.ts";

const NEURON: Neuron = {
  tau: "10ms",
  rest: "-65mV",
  threshold: "-50mV",
  reset: "-70mV",
  noise: { freeStd: "2mV" },
};

function assertNear(actual: number, expected: number) {
  assert(Math.abs(actual - expected) <= 1e-14 * Math.abs(expected), `${actual} for ${expected}`);
}

Deno.test("voltages are scaled from reset to threshold, and times by tau", () => {
  const input = { offset: "0.005V", amplitude: "4 mV", frequency: "8Hz", phase: "90deg" };
  const neuron = fromNeuron({ ...NEURON, input, start: "−60mV", refractory: "0.002s" });
  const { start, drive } = neuron.problem;
  assertNear(start, 0.5);
  assertNear(drive.offset, 0.5);
  assertNear(drive.tones[0].amplitude, 0.2);
  assertNear(drive.tones[0].omega, 0.16 * Math.PI);
  assertNear(drive.tones[0].phase, Math.PI / 2);
  assertNear(neuron.refractory, 0.2);
  assertNear(toModelTime(neuron, "1.5s"), 150);
});

Deno.test("one noise in every convention and unit gives one D", () => {
  for (
    const noise of [
      { freeStd: "2000µV" },
      { sigma: `${2 * Math.SQRT2}mV` },
      { diffusion: "0.4mV^2/ms" },
      { diffusion: "400mV²/s" },
      { diffusion: "4e-4V^2/s" },
      { dw: `${Math.sqrt(0.8)}mV/sqrt(ms)` },
      { dw: `${Math.sqrt(800)}mV/sqrt(s)` },
      { dw: `${Math.sqrt(8e-4)}V/sqrt(s)` },
      { intensity: "40mV^2*ms" },
      { intensity: "0.04mV^2*s" },
      { intensity: "4e-8V^2*s" },
    ]
  ) assertNear(fromNeuron({ ...NEURON, noise }).problem.noise, 0.01);
});

Deno.test("a current acts through the resistance or the capacitance", () => {
  for (const membrane of [{ capacitance: "250pF" }, { resistance: "40MΩ" }]) {
    const neuron = fromNeuron({ ...NEURON, ...membrane, input: { offset: "0.375nA" } });
    assertNear(neuron.problem.drive.offset, 1);
  }
});

Deno.test("a leak factor scales the pull to rest, and keeps the free deviation", () => {
  const input = { offset: "10mV" };
  const { drive, leak, noise } = fromNeuron({ ...NEURON, input, leak: 0.5 }).problem;
  // V settles at rest + 10mV/0.5 = −45mV, with a deviation of 2mV.
  assertNear(drive.offset / leak!, 25 / 20);
  assertNear(noise / leak!, (2 / 20) ** 2);
});

Deno.test("a perfect integrator rises at I/C, whatever its rest and tau", () => {
  for (const [tau, rest] of [["10ms", "-65mV"], ["1s", "0mV"]]) {
    const physical = { tau, rest, leak: 0, capacitance: "200pF", input: { offset: "100pA" } };
    const { problem, tauMs } = fromNeuron({
      ...NEURON,
      ...physical,
      noise: { dw: "1mV/sqrt(ms)" },
    });
    assertNear(problem.drive.offset * 20 / tauMs, 0.5);
    assertNear(2 * problem.noise * 400 / tauMs, 1);
  }
});

Deno.test("modulated noise, a relaxing threshold and a spread start are scaled too", () => {
  const { problem } = fromNeuron({
    ...NEURON,
    input: { frequency: "50Hz" },
    noiseModulation: { depth: 0.4, phase: 1 },
    thresholdDecay: { amplitude: "10mV", tau: "40ms" },
    startWidth: "2mV",
  });
  const { noiseScale, threshold, startWidth, drive } = problem;
  const tones = [{ amplitude: 0.4, omega: 2 * Math.PI * 10 * 0.05, phase: 1 }];
  const decays = [{ amplitude: 0.5, rate: 0.25 }];
  assert.deepEqual(noiseScale, { offset: 1, slope: 0, tones });
  assert.deepEqual(threshold, { offset: 1, slope: 0, tones: [], decays });
  assert.deepEqual([startWidth, drive.tones], [0.1, []]);
});

Deno.test("nothing is guessed", () => {
  const refusals: [object, RegExp][] = [
    [{ tau: 10 }, /tau is 10; .* as in 10ms/],
    [{ tau: "10" }, /with its unit/],
    [{ tau: "10mV" }, /\(ms, s, us\)/],
    [{ tau: "0ms" }, /above 0/],
    [{ rest: undefined }, /rest is missing/],
    [{ rest: "-65MV" }, /rest is "-65MV"/],
    [{ reset: "-50mV" }, /below the threshold/],
    [{ refractory: "-1ms" }, /at least 0/],
    [{ noise: "2mV" }, /exactly one of noise.freeStd, noise.sigma/],
    [{ noise: { freeStd: "2mV", sigma: "2mV" } }, /in 2 named conventions/],
    [{ input: { amplitude: "1mV" } }, /input.frequency is missing/],
    [{ input: { frequency: "8Hz" } }, /input.amplitude is missing/],
    [{ input: { offset: "100pA" } }, /give capacitance or resistance/],
    [{ capacitance: "1nF", resistance: "1GOhm" }, /give one/],
    [{ leak: 0 }, /has no noise.freeStd; give noise.sigma/],
    [{ leak: "none" }, /leak is "none"/],
    [{ noiseModulation: { depth: 1, frequency: "8Hz" } }, /depth is 1; .* below 1/],
    [{ noiseModulation: { depth: 0.5 } }, /noiseModulation.frequency is missing/],
    [{ thresholdDecay: { amplitude: "5mV" } }, /thresholdDecay.tau is missing/],
    [{ thresholdDecay: { amplitude: "-25mV", tau: "1s" } }, /reset .* starts at -75mV/],
    [{ startWidth: "40mV" }, /less than 40mV/],
    [{ tau_m: "10ms" }, /unknown key "tau_m"/],
  ];
  for (const [changes, message] of refusals) {
    assert.throws(() => fromNeuron({ ...NEURON, ...changes }), { name: InputError.name, message });
  }
});
