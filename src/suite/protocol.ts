/** What the property suite asks of a solver, and the replies that it accepts. */
import { InputError } from "../model/errors.ts";
import type { JsonProblem } from "../model/presets.ts";
import { show } from "../model/validate.ts";

/** One problem to solve. Every default is filled in. */
export interface SolverRequest {
  /** The problem. */
  problem: JsonProblem;
  /** The horizon, a whole number of steps. Round tMax/step: 2.3/0.1 is just under 23. */
  tMax: number;
  /** Curves are wanted at 0, step, … tMax. */
  step: number;
  /** For a sampler: the seed, a whole number from 1 to 2³¹ − 1. */
  seed: number;
  /** For a sampler: the number of paths. */
  paths: number;
  /** The solver's own measure of fineness, if the option `resolutions` was given. */
  resolution?: number;
}

/** Curves on the grid, or passage times (paths without one survived), or why there are neither. */
export type SolverReply =
  | { density: ArrayLike<number>; survival?: ArrayLike<number> }
  | { times: ArrayLike<number>; paths: number }
  | { unsupported: string };

/** A solver as a plain function of the protocol. */
export type SolverFunction = (request: SolverRequest) => SolverReply | Promise<SolverReply>;

/**
 * Why a request was sent. `spread`: to cover the ranges evenly. `corner`: several parameters are at
 * an edge. `neighbour`: it differs from the last request in one field. `again`: it was sent before.
 * `steered`: it is near the largest errors so far. `property`: a property asked its own question.
 * `inquiry`: to shrink or explain a failure.
 */
export type Purpose =
  | "spread"
  | "corner"
  | "neighbour"
  | "again"
  | "steered"
  | "property"
  | "inquiry";

/** A solver that crashed, hung or broke the protocol, as opposed to giving a wrong number. */
export class SolverFault extends Error {
  override name = "SolverFault";
  /** `isCostly`: provoking it again takes long, so the input is not shrunk. */
  constructor(message: string, readonly isCostly: boolean = false) {
    super(message);
  }
}

/** A command that does not exist is the user's slip, not a finding about a solver. */
export class CannotStart extends InputError {}

function numberList(name: string, value: unknown): Float64Array {
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) {
    throw new SolverFault(`"${name}" is ${show(value)}; send a list of numbers`);
  }
  const list = value as ArrayLike<unknown>;
  for (let i = 0; i < list.length; i++) {
    if (Number.isFinite(list[i])) continue;
    const found = list[i] === null ? "null, which is how JSON writes NaN" : show(list[i]);
    const remedy = name === "times" ? "leave out the paths that survived" : "send finite numbers";
    throw new SolverFault(`${name}[${i}] is ${found}; ${remedy}`);
  }
  return Float64Array.from(list as ArrayLike<number>);
}

function curve(name: string, value: unknown, points: number): Float64Array {
  const list = numberList(name, value);
  if (list.length === points) return list;
  throw new SolverFault(
    `"${name}" has the wrong length: ${list.length} values for a grid of ${points} times; ` +
      "send one for each of 0, step, ... tMax, both ends included, and round tMax/step",
  );
}

function sample(times: Float64Array, paths: unknown): SolverReply {
  if (times[0] < 0) throw new SolverFault(`a passage time is ${times[0]}; times start at 0`);
  if (Number.isSafeInteger(paths) && (paths as number) >= Math.max(1, times.length)) {
    return { times, paths: paths as number };
  }
  throw new SolverFault(
    `"paths" is ${show(paths)} for ${times.length} times; ` +
      "send the number of paths started, survivors included",
  );
}

/**
 * Checks the form of a reply, and sorts its times. Unknown keys are ignored.
 *
 * @throws {SolverFault} if it is malformed.
 */
export function parseReply(
  reply: unknown,
  { tMax, step }: Pick<SolverRequest, "tMax" | "step">,
): SolverReply {
  const { unsupported, times, paths, density, survival } = Object(reply);
  if (unsupported) return { unsupported: String(unsupported) };
  if (times !== undefined && times !== null) {
    return sample(numberList("times", times).sort(), paths);
  }
  if (density === undefined) {
    throw new SolverFault(
      `the reply is ${show(reply)} without "density", "times" or "unsupported"; send one of them`,
    );
  }
  const points = Math.round(tMax / step) + 1;
  return {
    density: curve("density", density, points),
    survival: (survival ?? undefined) && curve("survival", survival, points),
  };
}
