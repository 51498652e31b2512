/** Solvers that keep their claim, most of them only just, and in the ways that strain a relation most. */
import { sampled } from "../../properties/faulty/sampler_faults.ts";
import { densityPeak } from "../../src/model/grid.ts";
import { randomStream } from "../../src/numerics/random.ts";
import type { SolverFunction, SolverRequest } from "../../src/suite/protocol.ts";
import { pick, type Random } from "../../src/suite/space.ts";
import type { Specimen } from "./faults.ts";
import { truth } from "./survey.ts";

const USED = 0.9;

/** The sign and size of the error at point i of n. `side` is ±1, by the whole of the request. */
const PATTERNS: Record<string, (i: number, n: number, side: number) => number> = {
  "exact": () => 0,
  "high": () => 1,
  "low": () => -1,
  "high or low by the request": (_i, _n, side) => side,
  "alternating": (i, _n, side) => i % 2 ? side : -side,
  "turning halfway": (i, n, side) => 2 * i < n ? side : -side,
  "ragged": (i, _n, side) => Math.sign(Math.sin(side * i * i)),
};

function sideOf(request: SolverRequest): number {
  let sum = 0;
  for (const character of JSON.stringify(request)) sum += character.charCodeAt(0);
  return sum % 2 ? 1 : -1;
}

export function curveControl(random: Random): Specimen {
  const tol = pick([0.1, 1e-2, 1e-4, 1e-6], random);
  const name = pick(Object.keys(PATTERNS), random);
  // The error of P goes with that of g or against it, or there is no P.
  const sign = pick([1, -1, 0], random);
  const solver: SolverFunction = async (request) => {
    const { density, survival } = await truth(request);
    // The protocol allows a solver to truncate this quotient.
    const [n, side] = [Math.floor(request.tMax / request.step), sideOf(request)];
    const peak = densityPeak(density, 1 - survival[n] - 1e-12, request.tMax);
    const error = (i: number): number => USED * tol * PATTERNS[name](i, n, side);
    return {
      density: density.slice(0, n + 1).map((g, i) => g + peak * error(i)),
      ...sign !== 0 && { survival: survival.map((p, i) => p + sign * error(i)) },
    };
  };
  const description = `${name}, P by ${sign}`;
  return { description, tol, start: () => solver, causes: [], survey: [] };
}

/** A sampler in which a share of the paths never cross, or cross at once. */
export function samplerControl(random: Random): Specimen {
  const tol = pick([1e-2, 5e-2], random);
  const solver: SolverFunction = async (request) => {
    const { times, paths } = await sampled(request);
    const { uniform } = randomStream("control", request.seed);
    // The sampler's own bias takes up the rest.
    const isAstray = (): boolean => uniform() < USED * tol - 2.5e-3;
    const kept = [...times].filter(() => !isAstray());
    if (sideOf({ ...request, seed: 0, paths: 0 }) > 0) return { times: kept, paths };
    const survivorsAstray = Array.from({ length: paths - times.length }).filter(isAstray).length;
    const early = Array.from({ length: times.length - kept.length + survivorsAstray }, uniform);
    return { times: [...kept, ...early.map((t) => 1e-3 * t)], paths };
  };
  return { description: "a biased sampler", tol, start: () => solver, causes: [], survey: [] };
}
