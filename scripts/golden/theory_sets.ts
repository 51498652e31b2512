/** Periodic rates, whole-tail statistics and interval densities, each held against fokker-planck. */
import {
  type JsonProblem,
  preset,
  PRESET_NAMES,
  type PresetName,
} from "../../src/model/presets.ts";
import { levelAt } from "../../src/model/problem.ts";
import { solve } from "../../src/solvers/methods.ts";
import {
  approximateRate,
  RATE_APPROXIMATIONS,
} from "../../src/analysis/floquet/approximate_rate.ts";
import { coupledModes } from "../../src/analysis/floquet/coupled_modes.ts";
import { passageStatistics } from "../../src/analysis/moments/passage_statistics.ts";
import { floquetExponents, periodicRate } from "../../src/analysis/floquet/periodic_rate.ts";
import type { Restart } from "../../src/analysis/spikes/restart.ts";
import { spikeStatistics } from "../../src/analysis/spikes/statistics.ts";
import { type Columns, type Dataset, largestGap, SOLVER_TOLERANCE as tol } from "./dataset.ts";

const witness = "fokker-planck";
const PHASES = 64;
/** The start is forgotten to e^(−40) by then. */
const SETTLED = 40;

function periodOf(problem: JsonProblem): number {
  return 2 * Math.PI / problem.drive.tones[0].omega;
}

function rates(name: PresetName): Dataset {
  const problem = preset(name);
  const period = periodOf(problem);
  const t = Array.from({ length: PHASES + 1 }, (_, i) => i / PHASES * period);
  return {
    file: `${name}-rates.csv`,
    problem,
    method: "periodicRate, approximateRate and coupledModes with 4 modes, over one period",
    witness: `${witness}, for the column rate`,
    tolerance: tol,
    // One is a numerical derivative, and the other is integrated to 1e-7.
    columnTolerance: { "linear-response": 1e-6, "coupled-modes": 1e-6 },
    compute: () => ({
      t,
      rate: t.map(periodicRate(problem, { tol }).rate),
      ...Object.fromEntries(
        RATE_APPROXIMATIONS.map((x) => [x, t.map(approximateRate(problem, x))]),
      ),
      "coupled-modes": t.map(coupledModes(problem, 4).rate),
    }),
    async disagreement({ rate }): Promise<number> {
      const tMax = period * (Math.ceil(SETTLED / period) + 1);
      const late = await solve(problem, { method: witness, tMax, step: period / PHASES, tol });
      return largestGap(late.rate.slice(-t.length), rate);
    },
  };
}

function statistics(name: PresetName): Dataset {
  const problem = preset(name);
  return {
    file: `${name}-statistics.csv`,
    problem,
    method: "passageStatistics and floquetExponents",
    witness: `the moments of ${witness}'s density, for mean and variance`,
    tolerance: tol,
    compute(): Columns {
      const { mean, variance, cv, decayRate } = passageStatistics(problem, { tol });
      const { gap } = floquetExponents(problem, { tol });
      return { mean: [mean], variance: [variance], cv: [cv], decayRate: [decayRate], gap: [gap] };
    },
    async disagreement({ mean, variance, decayRate }): Promise<number> {
      // g vanishes smoothly at both ends, so a plain sum converges faster than any power of the step.
      const [tMax, step] = [Math.ceil(SETTLED / decayRate[0]), 1 / 128];
      const { t, density } = await solve(problem, { method: witness, tMax, step, tol });
      const moment = (f: (t: number) => number): number[] => [
        step * density.reduce((sum, g, i) => sum + g * f(t[i]), 0),
      ];
      const spread = moment((time) => (time - mean[0]) ** 2);
      return Math.max(largestGap(moment((time) => time), mean), largestGap(spread, variance));
    },
  };
}

function intervals(file: string, restart: Restart): Dataset {
  const problem = preset("paper-fast");
  const [intervalMax, step, refractory] = [32, 0.5, restart.refractory ?? 0];
  const options = { ...restart, intervalMax, step, phases: PHASES, tol };
  return {
    file,
    problem: { ...problem, ...restart },
    method: "spikeStatistics",
    witness: `${witness}'s densities from every phase, weighted by the phase density`,
    tolerance: tol,
    async compute(): Promise<Columns> {
      const { interval, intervalDensity, phase, phaseDensity } = await spikeStatistics(
        problem,
        options,
      );
      // Closing the cycle gives both grids one length.
      return {
        interval,
        intervalDensity,
        phase: [...phase, 2 * Math.PI],
        phaseDensity: [...phaseDensity, phaseDensity[0]],
      };
    },
    async disagreement({ intervalDensity, phase, phaseDensity }): Promise<number> {
      const mixed = new Float64Array(intervalDensity.length);
      const [tone] = problem.drive.tones;
      for (let k = 0; k < PHASES; k++) {
        const drive = {
          ...problem.drive,
          tones: [{ ...tone, phase: phase[k] + tone.omega * refractory }],
        };
        const start = typeof restart.reset === "number" ? restart.reset : levelAt(drive, 0);
        const grid = { tMax: intervalMax - refractory, step };
        const { density } = await solve({ ...problem, drive, start }, {
          method: witness,
          ...grid,
          tol,
        });
        density.forEach((g, i) =>
          mixed[i + refractory / step] += g * phaseDensity[k] * 2 * Math.PI / PHASES
        );
      }
      return largestGap(mixed, intervalDensity);
    },
  };
}

export const THEORY_SETS: Dataset[] = [...PRESET_NAMES.map(rates), ...PRESET_NAMES.map(statistics)];

export const SPIKE_SETS: Dataset[] = [
  intervals("spikes-minimum.csv", {}),
  intervals("spikes-reset.csv", { reset: -0.2, refractory: 1 }),
];
