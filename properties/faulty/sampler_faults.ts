/** Mistakes in simulators. */
import { seedrandom } from "../../src/deps/seedrandom.ts";
import { STEPPINGS } from "../../src/verify/fixtures.ts";
import { reduce } from "../../src/numerics/reduce.ts";
import { Mesh, type MeshStep } from "../../src/solvers/langevin/mesh.ts";
import {
  advance,
  crossingDelay,
  crossingProbability,
  SCHEMES,
  type StepDefinition,
} from "../../src/solvers/langevin/schemes.ts";
import { solve } from "../../src/solvers/methods.ts";
import type { SolveOptions } from "../../src/solvers/solver.ts";
import type { Fault, FaultyRequest } from "./fault.ts";

interface Times {
  times: Float64Array;
  lowerTimes?: Float64Array;
  paths: number;
}

/** The control: the built-in sampler, with nothing changed unless `changes` say so. */
export async function sampled(request: FaultyRequest, changes: SolveOptions = {}): Promise<Times> {
  const { problem, ...options } = request;
  const { sample } = await solve(problem, {
    ...options,
    method: "langevin",
    threads: 1,
    ...changes,
  });
  return { times: sample!.times!, lowerTimes: sample!.lowerTimes, paths: sample!.paths };
}

/** A plain sampler with any step. `wall` is the distance from the threshold at which paths reflect. */
export function walk(request: FaultyRequest, definition: StepDefinition, wall = Infinity): Times {
  const { problem, tMax, seed, paths, dt = 1 / 16 } = request;
  const reduced = reduce(problem, tMax);
  const mesh = new Mesh(reduced, definition, { dt, knownUntil: tMax });
  const steps: MeshStep[] = [];
  while (mesh.time < tMax) steps.push(mesh.next());
  const random = seedrandom.xor4096(`${seed}`);
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const times: number[] = [];
  for (let path = 0; path < paths; path++) {
    let before = reduced.distance;
    for (const step of steps) {
      const after = advance(step, before, normal());
      if (random() < crossingProbability(step, before, after)) {
        times.push(step.from + crossingDelay(step, before, after, normal(), random()));
        break;
      }
      before = Math.min(after, 2 * wall - after);
    }
  }
  return { times: Float64Array.from(times), paths };
}

const doubledBridge: StepDefinition = (...input) => {
  const step = SCHEMES.exact(...input);
  return { ...step, bridge: 2 * step.bridge };
};

let unseededRuns = 0;

export const SAMPLER_FAULTS: Fault[] = [
  {
    name: "no-p-out",
    mistake: "Euler steps of 0.001 that miss crossings between them",
    exposedBy: "large-sample",
    async solve(request): Promise<Times> {
      const dt = 1e-3;
      const { times, paths } = await sampled(request, { scheme: "naive", dt });
      // Such a simulator knows only in which step a path crossed.
      return { times: times.map((t) => dt * Math.ceil(t / dt)), paths };
    },
  },
  {
    name: "doubled-p-out",
    mistake: "2D for D in P_out",
    exposedBy: "p-out-images",
    stepping: { ...STEPPINGS.exact, definition: doubledBridge },
    solve: (request) => walk(request, doubledBridge),
  },
  {
    name: "euler-for-exact",
    mistake: "a sampler that takes Euler steps of 1/16 but is described as exact",
    exposedBy: "sampled-bias",
    stepping: STEPPINGS.exact,
    solve: (request) => sampled(request, { scheme: "paper", dt: request.dt ?? 1 / 16 }),
  },
  {
    name: "dropped-survivors",
    mistake: "paths that never crossed left out of the count",
    exposedBy: "longer-horizon",
    async solve(request): Promise<Times> {
      const { times } = await sampled(request);
      return { times, paths: Math.max(1, times.length) };
    },
  },
  {
    name: "near-wall",
    mistake: "a reflecting wall only √D below the start or the minimum",
    exposedBy: "agreement",
    solve(request): Times {
      const { noise, start, drive } = request.problem;
      return walk(request, SCHEMES.exact, 1 - Math.min(start, drive.offset) + Math.sqrt(noise));
    },
  },
  {
    name: "milliseconds",
    mistake: "times in ms at a membrane time of 10 ms",
    exposedBy: "siegert-mean",
    async solve(request): Promise<Times> {
      const { times, paths } = await sampled(request);
      return { times: times.map((t) => 10 * t), paths };
    },
  },
  {
    name: "unseeded",
    mistake: "a generator that runs on from one request to the next",
    exposedBy: "repeatable",
    solve: (request) => sampled(request, { seed: ++unseededRuns }),
  },
];
