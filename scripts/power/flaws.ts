/** Faulty solvers drawn at random, each with the names of the causes that are true of it. */
import type { JsonProblem } from "../../src/model/presets.ts";
import { levelAt } from "../../src/model/problem.ts";
import type { RandomStream } from "../../src/numerics/random.ts";
import { PassageLaw } from "../../src/solvers/volterra/passage_law.ts";
import type { SolverFunction, SolverRequest } from "../../src/suite/protocol.ts";
import { drawTimes } from "./samplers.ts";

export interface GeneratedFault {
  description: string;
  causes: string[];
  tol: number;
  solve: SolverFunction;
}

/** Changes the problem that is solved, and the time that is read for a reported one. */
interface Flaw extends Pick<GeneratedFault, "description" | "causes"> {
  misread?(problem: JsonProblem): JsonProblem;
  timeOf?(t: number, request: SolverRequest): number;
}

export function pick<T>(random: RandomStream, options: readonly T[]): T {
  return options[Math.floor(random.uniform() * options.length)];
}

/** From 0.001 to 0.5, of either sign. */
const sizeFrom = (random: RandomStream): number =>
  pick(random, [-1, 1]) * 0.5 * 500 ** -random.uniform();

/** The fields of a problem, under the names of their causes. */
function fieldsOf({ noise, start, threshold, drive }: JsonProblem): Record<string, number> {
  const { amplitude = 0, omega = 1, phase = 0 } = drive.tones[0] ?? {};
  const level = levelAt(threshold, 0);
  return {
    noise,
    start,
    threshold: level,
    offset: drive.offset,
    amplitude,
    frequency: omega,
    phase,
  };
}

const FIELDS = ["noise", "start", "threshold", "offset", "amplitude", "frequency", "phase"];

function withField(problem: JsonProblem, field: string, value: number): JsonProblem {
  const { noise, start, threshold, offset, amplitude, frequency, phase } = Object.assign(
    fieldsOf(problem),
    { [field]: value },
  );
  const tones = problem.drive.tones.map(() => ({ amplitude, omega: frequency, phase }));
  return {
    noise: Math.max(noise, problem.noise / 10),
    start: Math.min(start, threshold - 0.01),
    threshold,
    drive: { offset, slope: 0, tones },
  };
}

function inField(random: RandomStream): Flaw {
  const [field, other, size] = [pick(random, FIELDS), pick(random, FIELDS), sizeFrom(random)];
  const forms: [string, (x: number, y: number) => number][] = [
    [`plus ${size}`, (x) => x + size],
    [`times ${1 + size}`, (x) => x * (1 + size)],
    [`plus ${size} of ${other}`, (x, y) => x + size * y],
    [`rounded down to ${size}`, (x) => size * Math.floor(x / size)],
  ];
  const [words, change] = pick(random, forms);
  return {
    description: `${field} ${words}`,
    causes: [field],
    misread(problem): JsonProblem {
      const fields = fieldsOf(problem);
      return withField(problem, field, change(fields[field], fields[other]));
    },
  };
}

function inRegion(random: RandomStream): Flaw {
  const flaw = inField(random);
  const [field, edge] = pick(
    random,
    [
      ["noise", 0.02 * 25 ** random.uniform()],
      ["frequency", 0.05 * 100 ** random.uniform()],
      ["phase", 6 * random.uniform() - 3],
      ["offset", 2 * random.uniform() - 0.5],
      ["start", 2 * random.uniform() - 1.5],
    ] as const,
  );
  const side = pick(random, [-1, 1]);
  return {
    ...flaw,
    description: `${flaw.description} where ${field} is ${side > 0 ? "over" : "under"} ${edge}`,
    misread: (problem) =>
      side * (fieldsOf(problem)[field] - edge) > 0 ? flaw.misread!(problem) : problem,
  };
}

/** A field keeps its value from the first request, or from the one before. */
function inState(random: RandomStream): Flaw {
  const [field, isForGood] = [pick(random, FIELDS), pick(random, [true, false])];
  let kept: number | undefined;
  return {
    description: `${field} kept from the ${isForGood ? "first" : "last"} request`,
    causes: [field],
    misread(problem): JsonProblem {
      const own = fieldsOf(problem)[field];
      const used = kept ?? own;
      kept = isForGood ? used : own;
      return withField(problem, field, used);
    },
  };
}

function inGrid(random: RandomStream): Flaw {
  const [size, steps] = [sizeFrom(random), pick(random, [-1, -0.5, 0.5, 1])];
  const cell = Math.abs(size);
  const slips: [string, string[], Flaw["timeOf"]][] = [
    [`shifted by ${size}`, ["time-shift"], (t) => t + size],
    [`stretched by ${size}`, ["time-unit"], (t) => t * (1 + size)],
    [
      `shifted by ${steps} steps`,
      ["time-shift", "discretisation"],
      (t, { step }) => t + steps * step,
    ],
    [
      `stretched by ${steps} steps`,
      ["time-unit", "discretisation"],
      (t, { step, tMax }) => t * (1 + steps * step / tMax),
    ],
    [`rounded down to ${cell}`, ["time-shift"], (t) => cell * Math.floor(t / cell)],
    [`stretched by ${size} × the step`, ["discretisation"], (t, { step }) => t * (1 + size * step)],
  ];
  const [words, causes, timeOf] = pick(random, slips);
  return { description: `times ${words}`, causes, timeOf };
}

function mixed(random: RandomStream): Flaw {
  const [first, second] = [inField(random), pick(random, [inField, inField, inGrid])(random)];
  return {
    description: `${first.description}, and ${second.description}`,
    causes: [...first.causes, ...second.causes],
    misread: (problem) => (second.misread ?? ((same) => same))(first.misread!(problem)),
    timeOf: second.timeOf,
  };
}

export const FLAWS = { field: inField, region: inRegion, state: inState, grid: inGrid, mixed };

/** The flawed law at `count` + 1 even times. */
function curvesOf(flaw: Flaw, request: SolverRequest, count: number, accuracy: number) {
  const { problem, tMax } = request;
  const law = new PassageLaw(flaw.misread?.(problem) ?? problem, { horizon: 1.1 * tMax, accuracy });
  const labels = Array.from({ length: count + 1 }, (_, i) => i * tMax / count);
  const times = labels.map((t) => flaw.timeOf?.(t, request) ?? t);
  return { density: times.map((t) => law.density(t)), survival: times.map((t) => law.survival(t)) };
}

/** Curves with the flaw, and with an error of their own of up to 0.9 of their tolerance. */
export function flawedCurves(flaw: Flaw, random: RandomStream): GeneratedFault {
  const tol = pick(random, [1e-2, 1e-3, 1e-4, 1e-6]);
  const ripple = pick(random, [0, 0.1, 0.9]) * tol;
  const hasSurvival = pick(random, [true, false]);
  const solve: SolverFunction = (request) => {
    const { density, survival } = curvesOf(
      flaw,
      request,
      Math.round(request.tMax / request.step),
      tol,
    );
    const rippled = density.map((g, i) => g * (1 + ripple * Math.cos(i * request.step)));
    return { density: rippled, ...hasSurvival && { survival } };
  };
  return { ...flaw, tol, solve };
}

/** Times drawn by inverting the flawed survival curve, and at will rounded up to a grid. */
export function flawedTimes(flaw: Flaw, random: RandomStream): GeneratedFault {
  const grid = pick(random, [0, 0, 1e-3, 1e-2]);
  const cells = 2000;
  const solve: SolverFunction = (request) => {
    const exact = drawTimes(curvesOf(flaw, request, cells, 1e-6).survival, request);
    const times = exact.map((t) => grid ? grid * Math.ceil(t / grid) : t);
    return { times, paths: request.paths };
  };
  return { ...flaw, tol: 1e-4, solve };
}
