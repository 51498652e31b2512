import { assert } from "../deps/assert.ts";
import { fromNeuron, toModelTime } from "../model/units.ts";
import { toPhysicalTime } from "./physical_time.ts";
import { volterra } from "./volterra/volterra.ts";

Deno.test("NEST's Siegert neuron fires at its published rate", async () => {
  const neuron = fromNeuron({
    tau: "10ms",
    rest: "-70mV",
    threshold: "-55mV",
    reset: "-70mV",
    refractory: "2ms",
    input: { offset: "15mV" },
    noise: { sigma: `${Math.sqrt(1.5)}mV` },
  });
  const grid = { tMax: toModelTime(neuron, "0.4s"), step: toModelTime(neuron, "0.5ms") };
  const solution = await volterra.solve(neuron.problem, { ...grid, tol: 1e-12 });
  const { t, density, rate } = toPhysicalTime(solution, neuron, "s");
  assert.deepEqual([t[3], t.at(-1)], [0.0015, 0.4]);
  // The trapezoid rule is exact to rounding for a smooth density that vanishes at both ends.
  const mean = density.reduce((sum, g, i) => sum + t[i] * g * t[1], 0);
  const refractory = neuron.refractory * neuron.tauMs / 1000;
  assert(Math.abs(1 / (mean + refractory) - 27.1095934379) < 1e-9);
  // With the mean at the threshold, the escape rate tends to 1/τ.
  assert(Math.abs(rate[240] - 100) < 1e-3);
});
