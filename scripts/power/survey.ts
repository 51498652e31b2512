/** Measures how wrong a solver is, on requests that share nothing with those of `verify`. */
import { curveErrors } from "../../src/model/grid.ts";
import { roundToDigits } from "../../src/model/digits.ts";
import { randomStream } from "../../src/numerics/random.ts";
import { solve } from "../../src/solvers/methods.ts";
import type { Solution } from "../../src/solvers/solver.ts";
import { isWhole } from "../../src/suite/grid_fields.ts";
import { parseReply, type SolverFunction, type SolverRequest } from "../../src/suite/protocol.ts";
import { pick, type Random } from "../../src/suite/space.ts";

export function logBetween(low: number, high: number, random: Random): number {
  return low * (high / low) ** random();
}

const ANSWERS_KEPT = 20_000;
const answers = new Map<string, Solution>();

/** The true curves. Runs with one seed ask much the same, so they share them. */
export async function truth({ problem, tMax, step }: SolverRequest): Promise<Solution> {
  const key = JSON.stringify([problem, tMax, step]);
  let answer = answers.get(key) ?? await solve(problem, { tMax, step });
  if (answer.errorEstimate === Infinity) {
    answer = await solve(problem, { tMax, step, method: "fokker-planck" });
  }
  answers.delete(key);
  answers.set(key, answer);
  if (answers.size > ANSWERS_KEPT) answers.delete(answers.keys().next().value!);
  return answer;
}

/** A request from the documented default ranges. */
function anyRequest(random: Random): SolverRequest {
  const between = (low: number, high: number): number => low + (high - low) * random();
  const noise = logBetween(0.02, 0.5, random);
  const deviation = Math.sqrt(noise);
  const omega = logBetween(0.05, 5, random);
  const swing = random() < 0.1 ? 0 : between(0, 1.5) * deviation;
  const amplitude = pick([1, 1, -1], random) * swing * Math.hypot(1, omega);
  const tones = swing === 0 ? [] : [{ amplitude, omega, phase: between(-Math.PI, Math.PI) }];
  const offset = 1 - between(-Math.sqrt(6), 4) * deviation - swing;
  const start = 1 - between(1.5, 8) * deviation;
  const step = pick([0.02, 0.03, 0.05, 0.0625, 0.1, 0.125, 0.2, 0.25], random);
  const tMax = roundToDigits(step * Math.round(between(2.2, 29.8) / step), 12);
  const problem = { noise, start, threshold: 1, drive: { offset, slope: 0, tones } };
  return { problem, tMax, step, seed: 1, paths: 10_000 };
}

/** The numbers of a request, by the name of the cause that misreads each. */
const NUMBERS = {
  noise: (x: SolverRequest) => [x.problem, "noise"],
  start: (x: SolverRequest) => [x.problem, "start"],
  offset: (x: SolverRequest) => [x.problem.drive, "offset"],
  amplitude: (x: SolverRequest) => [x.problem.drive.tones[0], "amplitude"],
  frequency: (x: SolverRequest) => [x.problem.drive.tones[0], "omega"],
  phase: (x: SolverRequest) => [x.problem.drive.tones[0], "phase"],
  tMax: (x: SolverRequest) => [x, "tMax"],
  step: (x: SolverRequest) => [x, "step"],
} satisfies Record<string, (request: SolverRequest) => [object | undefined, string]>;

export type NumberName = keyof typeof NUMBERS;
export const NUMBER_NAMES = Object.keys(NUMBERS) as NumberName[];

/** NaN if the request lacks it. */
export function numberOf(request: SolverRequest, name: NumberName): number {
  const [holder, key] = NUMBERS[name](request) as [Record<string, number> | undefined, string];
  return holder?.[key] ?? NaN;
}

export function changed(
  request: SolverRequest,
  name: NumberName,
  change: (value: number) => number,
): SolverRequest {
  const copy = structuredClone(request);
  const [holder, key] = NUMBERS[name](copy);
  if (holder) Object.assign(holder, { [key]: change(numberOf(copy, name)) });
  return copy;
}

const SURVEY_SIZE = 500;
const { uniform } = randomStream("survey");

export const SURVEY: SolverRequest[] = Array.from(
  { length: SURVEY_SIZE },
  () => anyRequest(uniform),
);

/** A user's sitting: sweeps of one number at a time, coarse and fine, each ending where it began. */
export const SWEEPS: SolverRequest[] = SURVEY.slice(0, SURVEY_SIZE / 5).flatMap((first, i) => {
  const name = NUMBER_NAMES[i % NUMBER_NAMES.length];
  const stride = logBetween(1e-4, 0.05, uniform);
  const sweep = [1, 2, 3].map((k) =>
    changed(first, name, (value) => {
      if (name === "tMax") return roundToDigits(value + k * first.step, 12);
      return name === "step" ? value / (k + 1) : value * (1 - k * stride);
    })
  );
  return [first, ...sweep, first];
});

async function errorOn(solver: SolverFunction, request: SolverRequest): Promise<number> {
  const expected = await truth(request);
  try {
    const reply = parseReply(await solver(structuredClone(request)), request);
    if (!("density" in reply)) return 0;
    const curves = { density: reply.density, survival: reply.survival ?? expected.survival };
    const { density, survival } = curveErrors(curves, expected, request.tMax);
    return Math.max(density, survival);
  } catch {
    // The protocol lets a solver give up where tMax/step misses its whole number.
    return isWhole(request) ? Infinity : 0;
  }
}

/** Whether a solver exceeds three times its tolerance on at least 1% of the requests. */
export async function matters(
  solver: SolverFunction,
  tol: number,
  requests: SolverRequest[],
): Promise<boolean> {
  let wrong = 0;
  for (const request of requests) {
    if (await errorOn(solver, request) > 3 * tol && ++wrong >= requests.length / 100) return true;
  }
  return false;
}
