/** Other people's solvers, where they are installed. */
import { pythonWith } from "../../src/testing/programs.ts";
import { densityError, GRID, histogram, type Measurement, outputOf, PROBLEM } from "./measure.ts";

interface PeerReply {
  version: string;
  seconds: number;
  density: number[];
  lowerDensity?: number[];
  times: number[];
}

/** Runs `NAME_peer.py` with the first Python that has `module`. Empty if none has. */
export async function runPeer(
  module: string,
  request: object,
  settings: string[] = [],
  name: string = module,
): Promise<PeerReply[]> {
  const python = pythonWith(module);
  if (python) {
    const script = `${import.meta.dirname}/${name}_peer.py`;
    const text = await outputOf(python, [
      script,
      JSON.stringify({ problem: PROBLEM, ...request }),
      ...settings,
    ]);
    if (text === undefined) throw new Error(`${module} is installed, but ${script} failed`);
    return text.trim().split("\n").map((line) => JSON.parse(line));
  }
  console.error(
    `${module} is not installed, so it is left out; set PYTHON to an interpreter with it`,
  );
  return [];
}

/** Cells from the start to the threshold, and the time step; each pair balances the two errors. */
const PYDDM_SETTINGS = [[40, 0.0125], [90, 0.25 / 64], [200, 0.001]];

export async function pyddm(): Promise<Measurement[]> {
  const replies = await runPeer("pyddm", GRID, PYDDM_SETTINGS.map((pair) => pair.join()));
  return replies.map(({ version, seconds, density }, i) => ({
    method: `PyDDM ${version}`,
    setting: `${PYDDM_SETTINGS[i][0]} cells, δt ${Number(PYDDM_SETTINGS[i][1].toPrecision(2))}`,
    seconds,
    error: densityError(density),
  }));
}

export const EULER_RUNS = [{ paths: 10_000, dt: 0.01 }, { paths: 50_000, dt: 0.005 }];

/** Brian2 steps every neuron to the end, so all those steps count. */
export async function brian2(): Promise<(Measurement & { pathSteps: number })[]> {
  const measurements = [];
  for (const { paths, dt } of EULER_RUNS) {
    const tMax = GRID.tMax + GRID.step / 2;
    const [reply] = await runPeer("brian2", { tMax, paths, dt });
    if (!reply) break;
    measurements.push({
      method: `Brian2 ${reply.version}, C++`,
      setting: `${paths} paths, δt ${dt}`,
      seconds: reply.seconds,
      error: densityError(histogram(reply.times, paths)),
      pathSteps: paths * tMax / dt,
    });
  }
  return measurements;
}
