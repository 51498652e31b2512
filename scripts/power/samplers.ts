/** Samplers that draw their times from a faulty survival curve. */
import { lastAtOrBefore } from "../../src/model/table.ts";
import { randomStream } from "../../src/numerics/random.ts";
import type { SolverFunction, SolverRequest } from "../../src/suite/protocol.ts";
import { pick, type Random } from "../../src/suite/space.ts";
import { regionalFault, type Specimen, stateFault } from "./faults.ts";
import { truth } from "./survey.ts";

/** Three times this is six standard deviations of a sample of the default size. */
const TOLERANCE = 1e-2;
/** Interpolating P between so many times errs by about a tenth of that tolerance. */
const CELLS = 1024;

/** The passages of the request's paths, by inverting P, which is given at even times from 0 to tMax. */
export function drawTimes(
  survival: ArrayLike<number>,
  { seed, paths, tMax }: SolverRequest,
): number[] {
  const escaped = Float64Array.from(survival, (p, i) => i && 1 - p);
  const cells = escaped.length - 1;
  const { uniform } = randomStream(seed);
  const times: number[] = [];
  for (let path = 0; path < paths; path++) {
    const level = uniform();
    const i = lastAtOrBefore(escaped, level);
    if (i === cells) continue;
    times.push((i + (level - escaped[i]) / (escaped[i + 1] - escaped[i])) * tMax / cells);
  }
  return times;
}

const onCells = (request: SolverRequest): SolverRequest => (
  { ...request, step: request.tMax / CELLS }
);

/** The solver's P, made the law of a sample: from 1 it never rises, nor falls under 0. */
async function lawOf(solver: SolverFunction, request: SolverRequest): Promise<Float64Array> {
  const { survival } = await solver(request) as { survival: ArrayLike<number> };
  let lowest = 1;
  return Float64Array.from(survival, (p) => lowest = Math.max(0, Math.min(lowest, p)));
}

/** A fault of a region or of state, in a sampler. */
export function samplerFault(random: Random): Specimen {
  const fault = pick([regionalFault, regionalFault, stateFault], random)(random, TOLERANCE);
  return {
    ...fault,
    description: `${fault.description}, in a sampler`,
    survey: fault.survey.map(onCells),
    start(): SolverFunction {
      const solver = fault.start();
      return async (request) => {
        const law = await lawOf(solver, onCells(request));
        return { times: drawTimes(law, request), paths: request.paths };
      };
    },
    startWithoutNoise(): SolverFunction {
      const solver = fault.start();
      return async (request) => ({
        ...await truth(request),
        survival: await lawOf(solver, request),
      });
    },
  };
}
