/** How the statistics of a periodically driven neuron answer to a change of the neuron. */
import { densityError } from "../src/analysis/spikes/readout.ts";
import { type SpikeStatistics, spikeStatistics } from "../src/analysis/spikes/statistics.ts";
import { fc } from "../src/deps/fast_check.ts";
import { logUniform, uniform } from "../src/suite/draws.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import type { TestCase } from "../src/suite/test_case.ts";

type Neuron = Record<"noise" | "offset" | "amplitude" | "omega" | "reset" | "refractory", number>;

const neurons = (): fc.Arbitrary<Neuron> =>
  fc.record({
    noise: logUniform([0.04, 1], 0.1),
    offset: uniform([0.2, 1.8], 1),
    amplitude: uniform([0.05, 0.5], 0.1),
    omega: logUniform([0.2, 4], 1),
    reset: uniform([-1, 0.5], 0),
    refractory: uniform([0, 1], 0),
  });

const GRIDS = { tol: 1e-4, intervalMax: 10, step: 0.25, phases: 24 };

async function statisticsOf(neuron: Neuron, test: TestCase, phase = 0): Promise<SpikeStatistics> {
  const { noise, offset, amplitude, omega, reset, refractory } = neuron;
  const drive = { offset, tones: [{ amplitude, omega, phase }] };
  const statistics = await spikeStatistics({ noise, drive }, { reset, refractory, ...GRIDS });
  test.hold("error estimate", statistics.errorEstimate, GRIDS.tol);
  return statistics;
}

const shared = { role: "theory", cost: "dear", tolerance: "the two error estimates" } as const;

export const SPIKE_TRAINS: Property[] = [
  defineProperty({
    ...shared,
    name: "spike-phase-shift",
    statement: "Advancing the drive turns the spike phases back and leaves the intervals alone.",
    cases: () => fc.tuple(neurons(), fc.integer({ min: 1, max: GRIDS.phases - 1 })),
    async check([neuron, turn], test): Promise<void> {
      const base = await statisticsOf(neuron, test);
      const turned = await statisticsOf(neuron, test, base.phase[turn]);
      const allowed = base.errorEstimate + turned.errorEstimate;
      const expected = base.phaseDensity.map((_, i, all) => all[(i + turn) % all.length]);
      test.hold("error of the turned phases", densityError(turned.phaseDensity, expected), allowed);
      const change = densityError(turned.intervalDensity, base.intervalDensity);
      test.hold("change of the intervals", change, allowed);
      const depth = -Math.min(...base.phaseDensity) / Math.max(...base.phaseDensity);
      test.hold("depth of the phase density below 0", depth, allowed);
    },
  }),
  defineProperty({
    ...shared,
    name: "refractory-period",
    statement: "A whole period more of refractory time only lengthens every interval.",
    cases: neurons,
    async check(neuron, test): Promise<void> {
      const base = await statisticsOf(neuron, test);
      const refractory = neuron.refractory + base.period!;
      const later = await statisticsOf({ ...neuron, refractory }, test);
      const allowed = base.errorEstimate + later.errorEstimate;
      const ratio = (base.meanInterval + base.period!) / later.meanInterval;
      test.hold("relative error of the mean interval", Math.abs(ratio - 1), allowed);
      const change = densityError(later.phaseDensity, base.phaseDensity);
      test.hold("change of the phases", change, allowed);
    },
  }),
  defineProperty({
    ...shared,
    name: "firing-rate-between",
    statement: "The firing rate lies between those at the trough and at the crest of the drive.",
    tolerance: "none: both ratios must be under 1",
    cases: neurons,
    async check(neuron, test): Promise<void> {
      const rateAt = async (offset: number, amplitude: number): Promise<number> =>
        (await statisticsOf({ ...neuron, offset, amplitude }, test)).firingRate;
      const { offset, amplitude } = neuron;
      const [rate, most] = [await rateAt(offset, amplitude), 1 - Number.EPSILON];
      test.hold(
        "the trough's rate over the rate",
        await rateAt(offset - amplitude, 0) / rate,
        most,
      );
      test.hold("the rate over the crest's", rate / await rateAt(offset + amplitude, 0), most);
    },
  }),
];
