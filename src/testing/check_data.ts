/** Data for the tests of `check`. Simulated paths share no code with the oracle. */
import { seedrandom } from "../deps/seedrandom.ts";
import { levelAt, parseProblem, type Problem } from "../model/problem.ts";
import { lastAtOrBefore } from "../model/table.ts";
import { volterra } from "../solvers/volterra/volterra.ts";
import type { CurveData, SpikeData, TimesData } from "../check/data.ts";

/** The true density and survival on an even grid. */
export async function trueCurve(
  problem: Problem,
  tMax: number,
  step: number,
): Promise<CurveData & Record<"t" | "density" | "survival", Float64Array>> {
  const { t, density, survival } = await volterra.solve(problem, { tMax, step });
  return { kind: "curve", t, density, survival };
}

/** Passage times drawn from the true distribution. */
export async function trueTimes(
  problem: Problem,
  paths: number,
  tMax: number,
  seed = "times",
): Promise<TimesData & { times: number[] }> {
  const { t, survival } = await trueCurve(problem, tMax, tMax / 4000);
  const escaped = survival.map((p) => 1 - p);
  const random = seedrandom.alea(seed);
  const times = Array.from({ length: paths }, random).flatMap((level) => {
    const i = lastAtOrBefore(escaped, level);
    if (i === t.length - 1) return [];
    return t[i] + (t[i + 1] - t[i]) * (level - escaped[i]) / (escaped[i + 1] - escaped[i]);
  });
  return { kind: "times", times, paths, tMax };
}

/** How neurons are simulated. */
interface Simulation {
  neurons: number;
  tMax: number;
  dt: number;
  /** `bridge` is right to second order; the others do not look for crossings within a step. */
  scheme: "bridge" | "exact" | "euler";
  reset: number;
  refractory: number;
}

/** Spike trains at threshold 1, stamped at the end of their step. */
export function simulateSpikes(
  input: Problem,
  { neurons, tMax, dt, scheme, reset, refractory }: Simulation,
  seed = "spikes",
): SpikeData & Record<"times" | "senders", number[]> {
  const { noise, start, drive } = parseProblem(input);
  const random = seedrandom.alea(seed);
  const leak = scheme === "euler" ? dt : -Math.expm1(-dt);
  const spread = Math.sqrt(scheme === "euler" ? 2 * noise * dt : -noise * Math.expm1(-2 * dt));
  const lead = scheme === "euler" ? 0 : 0.5;
  const levels = Array.from(
    { length: Math.round(tMax / dt) },
    (_, k) => levelAt(drive, (k + lead) * dt),
  );
  const bridge = scheme === "bridge" ? noise * Math.sinh(dt) : 0;
  const [times, senders]: number[][] = [[], []];
  for (let sender = 1; sender <= neurons; sender++) {
    for (let k = 0, x = start; k < levels.length; k++) {
      const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
      const before = x;
      x += (levels[k] - x) * leak + spread * normal;
      if (x < 1 && !(bridge && random() < Math.exp(-(1 - before) * (1 - x) / bridge))) continue;
      times.push(Math.min((k + 1) * dt, tMax));
      senders.push(sender);
      x = reset;
      k += Math.round(refractory / dt);
    }
  }
  return { kind: "spikes", times, senders, reset, refractory, tMax };
}

/** The first spike of each of `paths` neurons. */
export function simulateTimes(
  problem: Problem,
  paths: number,
  run: Pick<Simulation, "tMax" | "dt" | "scheme">,
): TimesData & { times: number[] } {
  const { times } = simulateSpikes(problem, {
    ...run,
    neurons: paths,
    reset: 0,
    refractory: run.tMax,
  });
  return { kind: "times", times, paths, tMax: run.tMax };
}
