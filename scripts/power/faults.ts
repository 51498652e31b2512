/** Faults that nobody chose: a random effect in a random region, a kind of state, a slip of the grid. */
import { roundToDigits } from "../../src/model/digits.ts";
import { PassageLaw } from "../../src/solvers/volterra/passage_law.ts";
import type { SolverFunction, SolverRequest } from "../../src/suite/protocol.ts";
import { pick, type Random } from "../../src/suite/space.ts";
import {
  changed,
  logBetween,
  NUMBER_NAMES,
  type NumberName,
  numberOf,
  SURVEY,
  SWEEPS,
  truth,
} from "./survey.ts";

/** A solver to put to `verify`. */
export interface Specimen {
  description: string;
  tol: number;
  /** A solver that has been asked nothing yet. */
  start(): SolverFunction;
  /** For a sampler: one that gives the curves from which it draws. */
  startWithoutNoise?(): SolverFunction;
  /** The names of the causes that are true of it. */
  causes: string[];
  /** The requests on which its error is measured. */
  survey: SolverRequest[];
}

type Curves = Record<"density" | "survival", Float64Array>;
type Solve = (request: SolverRequest) => Promise<Curves> | Curves;
type Effect = [description: string, causes: string[], solve: Solve];

const stepsOf = ({ tMax, step }: SolverRequest): number => Math.round(tMax / step);

/** The true curves, read at other times than those asked for. */
function readAt(time: (t: number, request: SolverRequest) => number): Solve {
  return (request) => {
    const law = new PassageLaw(request.problem, { horizon: 1.1 * request.tMax, accuracy: 1e-7 });
    const times = Float64Array.from(
      { length: stepsOf(request) + 1 },
      (_, i) => time(i * request.step, request),
    );
    return {
      density: times.map((t) => law.density(t)),
      survival: times.map((t) => law.survival(t)),
    };
  };
}

/** The true curves with one of them changed; `at` runs from 0 to 1 over the horizon. */
function spoil(curve: keyof Curves, change: (value: number, at: number) => number): Solve {
  return async (request) => {
    const curves = await truth(request);
    return { ...curves, [curve]: curves[curve].map((x, i) => change(x, i / stepsOf(request))) };
  };
}

function anyEffect(size: number, random: Random): Effect {
  const name = pick(NUMBER_NAMES.slice(0, 6), random);
  const misread = (change: (x: number) => number): Solve => (x) => truth(changed(x, name, change));
  const from = random();
  const effects: Effect[] = [
    [`${name} times ${1 + size}`, [name], misread((x) => x * (1 + size))],
    [`${name} plus ${size / 10}`, [name], misread((x) => x + size / 10)],
    [`${name} times ${1 + size}`, [name], misread((x) => x * (1 + size))],
    [`g times ${1 + size}`, [], spoil("density", (g) => g * (1 + size))],
    [`g times ${1 + size} late`, [], spoil("density", (g, at) => at > from ? g * (1 + size) : g)],
    [`P drifts by ${size}`, [], spoil("survival", (p, at) => p + size * at)],
    [`times shifted by ${size}`, ["time-shift"], readAt((t) => t + size)],
    [`times stretched by ${size}`, ["time-unit"], readAt((t) => t * (1 + size))],
  ];
  return pick(effects, random);
}

type Region = [description: string, holds: (request: SolverRequest) => boolean];

/** A stretch of one number, at an end or inside, that holds about this share of the survey. */
function anyStretch(share: number, random: Random): Region {
  const name = pick(NUMBER_NAMES, random);
  const values = SURVEY.map((x) => numberOf(x, name)).filter(Number.isFinite).sort((a, b) => a - b);
  const first = pick([0, 1, random()], random) * (1 - share);
  const [low, high] = [first, first + share].map((at) =>
    values[Math.round(at * (values.length - 1))]
  );
  return [
    `${name} in ${roundToDigits(low, 3)}..${roundToDigits(high, 3)}`,
    (request) => numberOf(request, name) >= low && numberOf(request, name) <= high,
  ];
}

/** One to three stretches at once, which together hold 1% to 100% of the survey. */
function anyRegion(random: Random): Region {
  if (random() < 0.2) return ["everywhere", () => true];
  const count = pick([1, 2, 2, 3], random);
  const share = logBetween(0.01, 0.5, random) ** (1 / count);
  const parts = Array.from({ length: count }, () => anyStretch(share, random));
  return [parts.map(([text]) => text).join(" and "), (x) => parts.every(([, holds]) => holds(x))];
}

const anyTolerance = (random: Random): number => pick([1e-3, 1e-4, 1e-6], random);

function anySize(tol: number, random: Random): number {
  return pick([1, -1], random) *
    roundToDigits(logBetween(3 * tol, Math.min(0.2, 1e3 * tol), random), 2);
}

export function regionalFault(random: Random, tol: number = anyTolerance(random)): Specimen {
  const [effect, causes, solve] = anyEffect(anySize(tol, random), random);
  const [region, holds] = anyRegion(random);
  // An error within the tolerance draws steering away from the region.
  const decoy = pick([0, 0.5], random) * tol;
  const nearlyRight: Solve = (x) =>
    spoil("density", (g) => g * (1 + decoy * Math.sin(x.problem.start + x.tMax / 10)))(x);
  const start = (): Solve => (request) => holds(request) ? solve(request) : nearlyRight(request);
  return { description: `${effect}, ${region}`, tol, causes, start, survey: SURVEY };
}

export function gridFault(random: Random): Specimen {
  const tol = anyTolerance(random);
  const inner = 2 ** -pick([4, 6, 8, 10], random);
  const part = pick([1, 0.5, -0.5, -1, 0.1], random);
  const [limit, period] = [pick([256, 500, 1000, 1024], random), pick([2, 3, 4, 8], random)];
  const remainder = Math.floor(random() * period);
  const rounding = pick(["floor", "ceil"] as const, random);
  const counted = ({ tMax, step }: SolverRequest): number => Math[rounding](tMax / step);
  const lastLost = spoil("density", (g, at) => at === 1 ? 0 : g);
  const slips: Effect[] = [
    [`times rounded to ${inner}`, ["discretisation"], readAt((t) => inner * Math.round(t / inner))],
    [
      `times ${part} steps off`,
      ["time-shift", "discretisation"],
      readAt((t, x) => t + part * x.step),
    ],
    [
      "a point too many",
      ["time-unit", "discretisation"],
      readAt((t, x) => t / (1 + 1 / stepsOf(x))),
    ],
    [
      "the step with two decimals",
      ["time-unit"],
      readAt((t, x) => t * +x.step.toFixed(2) / x.step),
    ],
    [
      `tMax/step by ${rounding}, and the last value kept`,
      [],
      readAt((t, x) => Math.min(t, counted(x) * x.step)),
    ],
    [
      `tMax/step by ${rounding}, and the horizon cut into that many`,
      [],
      readAt((t, x) => t * stepsOf(x) / counted(x)),
    ],
    [`a buffer of ${limit}`, [], readAt((t, x) => Math.min(t, limit * x.step))],
    [
      `the last point lost at ${remainder} modulo ${period} steps`,
      [],
      (x) => stepsOf(x) % period === remainder ? lastLost(x) : truth(x),
    ],
  ];
  const [description, causes, solve] = pick(slips, random);
  return { description, tol, causes, start: () => solve, survey: SURVEY };
}

function cached(name: NumberName, blur: (x: number) => number, capacity: number): Solve {
  const cache = new Map<string, Curves>();
  return async (request) => {
    const key = JSON.stringify({ ...changed(request, name, blur), seed: 0, paths: 0 });
    if (!cache.has(key)) cache.set(key, await truth(request));
    if (cache.size > capacity) cache.delete(cache.keys().next().value!);
    return cache.get(key)!;
  };
}

/** Wrong whenever `isWrong`, which sees the number of the request and whether it came before. */
function moody(wrong: Solve, isWrong: (count: number, isKnown: boolean) => boolean): Solve {
  const known = new Set<string>();
  let count = 0;
  return (request) => {
    const key = JSON.stringify(request);
    const isKnown = known.has(key);
    known.add(key);
    return isWrong(++count, isKnown) ? wrong(request) : truth(request);
  };
}

export function stateFault(random: Random, tol: number = anyTolerance(random)): Specimen {
  const name = pick(NUMBER_NAMES, random);
  const [capacity, decimals] = [pick([1, 8, Infinity], random), pick([1, 2, 3, 4], random)];
  const count = Math.round(logBetween(5, 450, random));
  const [effect, , wrong] = anyEffect(anySize(tol, random), random);
  const cache = `a cache of ${capacity}`;
  const kinds: [string, () => Solve][] = [
    [`${cache} without ${name}`, () => cached(name, () => 0, capacity)],
    [`${cache} without ${name}`, () => cached(name, () => 0, capacity)],
    [
      `${cache} with ${decimals} decimals of ${name}`,
      () => cached(name, (x) => +x.toFixed(decimals), capacity),
    ],
    [
      `${cache} with ${decimals} digits of ${name}`,
      () => cached(name, (x) => roundToDigits(x, decimals), capacity),
    ],
    [`${effect} after ${count} requests`, () => moody(wrong, (k) => k > count)],
    [`${effect} at every ${count}th request`, () => moody(wrong, (k) => k % count === 0)],
    [`${effect} when asked again`, () => moody(wrong, (_, isKnown) => isKnown)],
  ];
  const [description, start] = pick(kinds, random);
  return { description, tol, causes: [], start, survey: SWEEPS };
}
