/** Mistakes with another leak, a second bound, changing noise, a spread start or logarithms. */
import { levelAt } from "../../src/model/problem.ts";
import { toSignal } from "../../src/model/signal.ts";
import { inverseGaussian } from "../exact_laws.ts";
import { correctCurves, misread, spoil } from "./curve_faults.ts";
import type { Fault, FaultyRequest } from "./fault.ts";
import { solve } from "../../src/solvers/methods.ts";
import { sampled } from "./sampler_faults.ts";
import type { SolverReply } from "../../src/suite/protocol.ts";

/** Each bound as if the other were not there: the first image alone. */
async function firstImages(request: FaultyRequest): Promise<SolverReply> {
  const curves = await correctCurves(request);
  const { problem, problem: { lower, start, drive } } = request;
  if (lower === undefined || problem.leak !== 0) return curves;
  const opposed = { ...drive, offset: -drive.offset };
  const mirrored = { ...problem, start: -start, threshold: -levelAt(lower, 0), drive: opposed };
  const [density, lowerDensity] = [problem, mirrored].map(inverseGaussian)
    .map(({ logDensity }) => curves.t.map((t) => t && Math.exp(logDensity(t))));
  return { density, lowerDensity };
}

/** Right curves, with a `logDensity` that is made from the true one. */
function withLogs(change: (logDensity: number) => number): Fault["solve"] {
  return async ({ problem, tMax, step }) => {
    const { density, survival, logDensity } = await solve(problem, { tMax, step, log: true });
    return { density, survival, logDensity: logDensity!.map(change) };
  };
}

/** The control of the faults in logarithms. */
export const correctLogs: Fault["solve"] = withLogs((value) => value);

export const MODEL_FAULTS: Fault[] = [
  {
    name: "least-leak",
    mistake: "a leak of 0 replaced by 0.001, to avoid a division by it",
    exposedBy: "inverse-gaussian",
    features: ["leak"],
    solve: misread(({ leak = 1 }) => ({ leak: leak || 1e-3 })),
  },
  {
    name: "first-image",
    mistake: "the series of images cut off after its first term",
    exposedBy: "image-series",
    features: ["leak", "lower"],
    solve: firstImages,
  },
  {
    name: "swapped-bounds",
    mistake: "the densities of the two bounds swapped",
    exposedBy: "exit-probability",
    features: ["lower"],
    solve: spoil(({ density, lowerDensity }) =>
      lowerDensity ? { density: lowerDensity, lowerDensity: density } : {}
    ),
  },
  {
    name: "swapped-choices",
    mistake: "the same in a sampler",
    exposedBy: "exit-probability",
    features: ["lower"],
    async solve(request): Promise<SolverReply> {
      const { times, lowerTimes, paths } = await sampled(request);
      return { times: lowerTimes ?? times, lowerTimes: times, paths };
    },
  },
  {
    name: "lower-cell-off",
    mistake: "the lower bound alone one cell of 0.01·√D too low",
    exposedBy: "mirror",
    features: ["lower"],
    solve: misread(({ lower, noise }) =>
      lower === undefined ? {} : { lower: levelAt(lower, 0) - 0.01 * Math.sqrt(noise) }
    ),
  },
  {
    name: "cut-off-domain",
    mistake: "the lower bound never more than 2·√D under the start",
    exposedBy: "far-bound",
    features: ["lower"],
    solve: misread(({ lower, noise, start }) =>
      lower === undefined
        ? {}
        : { lower: Math.max(levelAt(lower, 0), start - 2 * Math.sqrt(noise)) }
    ),
  },
  {
    name: "mean-noise",
    mistake: "changing noise replaced by its mean",
    exposedBy: "change-of-time",
    features: ["noiseScale"],
    solve: misread(({ noiseScale = 1 }) => ({ noiseScale: toSignal(noiseScale).offset })),
  },
  {
    name: "frozen-function",
    mistake: "a drive function read only at t = 0",
    exposedBy: "daniels-boundary",
    features: ["leak", "function"],
    solve: misread(({ drive }) =>
      typeof drive === "function" ? { drive: toSignal(levelAt(drive, 0)) } : {}
    ),
  },
  {
    name: "point-start",
    mistake: "the width of the start ignored",
    exposedBy: "agreement",
    features: ["startWidth"],
    solve: misread(() => ({ startWidth: 0 })),
  },
  {
    name: "rate-as-time",
    mistake: "the rate of a decay taken for its time constant",
    exposedBy: "agreement",
    features: ["decays"],
    solve: misread(({ drive }) => {
      const decays = drive.decays?.map(({ amplitude, rate }) => ({ amplitude, rate: 1 / rate }));
      return { drive: { ...drive, decays } };
    }),
  },
  {
    name: "floored-log",
    mistake: "ln g never under ln 1e-10",
    exposedBy: "log-closed-forms",
    solve: withLogs((value) => Math.max(value, Math.log(1e-10))),
  },
  {
    name: "offset-log",
    mistake: "ln(g + 1e-8) for ln g",
    exposedBy: "log-agreement",
    solve: withLogs((value) => Math.log(Math.exp(value) + 1e-8)),
  },
];
