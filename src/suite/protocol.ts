/** What the property suite asks of a solver, and the replies that it accepts. */
import { InputError } from "../model/errors.ts";
import type { JsonProblem } from "../model/presets.ts";
import { show } from "../model/validate.ts";

/** One problem to solve. Every default is filled in. */
export interface SolverRequest {
  /** The problem. */
  problem: JsonProblem;
  /** The horizon, a whole number of steps. Round tMax/step to count them: 0.3/0.1 is just under 3. */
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

/**
 * Curves on the grid, or passage times (paths without one survived), or why there are neither. A
 * problem with a lower bound needs `lowerDensity` or `lowerTimes` too. `logDensity` is ln g, with
 * NaN, null or −Infinity where it is not known.
 */
export type SolverReply =
  | {
    density: ArrayLike<number>;
    survival?: ArrayLike<number>;
    lowerDensity?: ArrayLike<number>;
    logDensity?: ArrayLike<number | null>;
  }
  | { times: ArrayLike<number>; paths: number; lowerTimes?: ArrayLike<number> }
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
    const remedy = /times$/i.test(name)
      ? "leave out the paths that survived"
      : "send finite numbers";
    throw new SolverFault(`${name}[${i}] is ${found}; ${remedy}`);
  }
  return Float64Array.from(list as ArrayLike<number>);
}

function curve(name: string, value: unknown, points: number): Float64Array {
  const list = numberList(name, value);
  if (list.length === points) return list;
  throw new SolverFault(
    `"${name}" has the wrong length: ${list.length} values for a grid of ${points} times; ` +
      "send one for each of 0, step, ... tMax, both ends included",
  );
}

/** A logarithm may be missing, so all that is not a finite number becomes NaN. */
function logCurve(value: unknown, points: number): Float64Array {
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  const given = isList ? Array.from(value as ArrayLike<unknown>) : [];
  const isGap = (x: unknown): boolean => x === null || x === -Infinity || Number.isNaN(x);
  return curve("logDensity", isList ? given.map((x) => isGap(x) ? 0 : x) : value, points)
    .map((x, i) => isGap(given[i]) ? NaN : x);
}

function timeList(name: string, value: unknown): Float64Array {
  const times = numberList(name, value).sort();
  if (times[0] < 0) throw new SolverFault(`a passage time is ${times[0]}; times start at 0`);
  return times;
}

function pathCount(paths: unknown, passages: number): number {
  if (Number.isSafeInteger(paths) && (paths as number) >= Math.max(1, passages)) {
    return paths as number;
  }
  throw new SolverFault(
    `"paths" is ${show(paths)} for ${passages} times; ` +
      "send the number of paths started, survivors included",
  );
}

const isGiven = (value: unknown): boolean => value !== undefined && value !== null;

function atLowerBound(name: string, value: unknown): unknown {
  if (isGiven(value)) return value;
  throw new SolverFault(
    `the problem has a lower bound, but the reply has no "${name}"; send the passages there ` +
      'under that name, or reply "unsupported"',
  );
}

/**
 * Checks the form of a reply, and sorts its times. Unknown keys are ignored, and so are those of a
 * lower bound that the problem lacks.
 *
 * @throws {SolverFault} if it is malformed.
 */
export function parseReply(
  reply: unknown,
  { tMax, step, problem }: Pick<SolverRequest, "tMax" | "step"> & { problem?: { lower?: unknown } },
): SolverReply {
  const given = Object(reply);
  if (given.unsupported) return { unsupported: String(given.unsupported) };
  const hasLower = problem?.lower !== undefined;
  if (isGiven(given.times)) {
    const times = timeList("times", given.times);
    if (!hasLower) return { times, paths: pathCount(given.paths, times.length) };
    const lowerTimes = timeList("lowerTimes", atLowerBound("lowerTimes", given.lowerTimes));
    return { times, lowerTimes, paths: pathCount(given.paths, times.length + lowerTimes.length) };
  }
  const { density, survival, lowerDensity, logDensity } = given;
  if (density === undefined) {
    throw new SolverFault(
      `the reply is ${show(reply)} without "density", "times" or "unsupported"; send one of them`,
    );
  }
  const points = Math.round(tMax / step) + 1;
  return {
    density: curve("density", density, points),
    survival: (survival ?? undefined) && curve("survival", survival, points),
    ...hasLower &&
      { lowerDensity: curve("lowerDensity", atLowerBound("lowerDensity", lowerDensity), points) },
    ...isGiven(logDensity) && { logDensity: logCurve(logDensity, points) },
  };
}

/** The passage times at both bounds together, in rising order. */
export function allTimes(reply: Extract<SolverReply, { times: unknown }>): Float64Array {
  const { times, lowerTimes = [] } = reply;
  const all = new Float64Array(times.length + lowerTimes.length);
  all.set(times);
  all.set(lowerTimes, times.length);
  return all.sort();
}
