/** Random problems with their grids. */
import { fc } from "../deps/fast_check.ts";
import { fromBarrierRange, type JsonProblem } from "../model/presets.ts";
import { levelAt } from "../model/problem.ts";
import { barrierHeight, type Bounds, type Domain, type Range } from "./domain.ts";
import { around, clamp, logUniform, phases, tidy, uniform } from "./draws.ts";
import { extras, withExtras } from "./extras.ts";

/** A problem and the grid on which it is asked for. */
export interface Scenario {
  problem: JsonProblem;
  tMax: number;
  step: number;
}

/** Thrown when a property needs problems that the user's ranges or features rule out. */
export class OutOfDomain extends Error {}

const FEWEST_STEPS = 100;
const MOST_STEPS = 4000;
const STEPS_PER_PERIOD = 16;

/** A power of two, so that a fixed-step solver can land on every output time. */
export function gridFor(horizon: number, omega: number): Pick<Scenario, "tMax" | "step"> {
  const resolving = Math.max(2 * Math.PI / omega / STEPS_PER_PERIOD, 2 * horizon / MOST_STEPS);
  const step = 2 ** Math.floor(Math.log2(Math.min(horizon / FEWEST_STEPS, resolving)));
  // An even number of steps lets a property halve the horizon.
  return { tMax: 2 * step * Math.floor(horizon / step / 2), step };
}

function overlap(name: string, allowed: Range, wanted: Range = allowed): Range {
  const range = [Math.max(allowed[0], wanted[0]), Math.min(allowed[1], wanted[1])] as const;
  if (range[0] <= range[1]) return range;
  throw new OutOfDomain(`needs ${name} between ${wanted[0]} and ${wanted[1]}`);
}

/** The domain's problems with at most one tone, further narrowed to `wanted`. */
export function plainScenarios(
  { bounds, ranges }: Domain,
  wanted: Partial<Bounds> = {},
): fc.Arbitrary<Scenario> {
  const range = (name: keyof Bounds): Range => overlap(name, bounds[name], wanted[name]);
  const [lowest, highest] = range("barrier").map(barrierHeight);
  const given = (name: "offset" | "amplitude" | "start", plain: number) =>
    ranges[name] ? uniform(ranges[name], plain) : fc.constant(undefined);
  return fc.record({
    noise: logUniform(range("noise"), 0.1),
    height: around([lowest, highest], 2, 1.5),
    swing: uniform(range("swing"), 0),
    omega: logUniform(range("omega"), 1),
    phase: phases,
    // Starts very near and very far are drawn too, but not at the cost of the usual ones.
    gap: fc.oneof(
      logUniform(
        range("gap").map((x) => clamp(clamp(x, [1, 8]), range("gap"))) as [number, number],
        3,
      ),
      logUniform(range("gap"), 3),
    ),
    horizon: around(range("tMax"), 4, 8),
    offset: given("offset", 0),
    amplitude: wanted.swing?.[1] === 0 ? fc.constant(0) : given("amplitude", 0),
    start: given("start", 0),
  }).map(({ noise, height, swing, omega, phase, gap, horizon, ...raw }) => {
    const deviation = Math.sqrt(noise);
    const damping = Math.hypot(1, omega);
    const amplitude = raw.amplitude ?? tidy(swing * deviation * damping, deviation);
    const offset = raw.offset ?? tidy(1 - height * deviation - amplitude / damping, deviation);
    const tones = amplitude === 0 ? [] : [{ amplitude, omega, phase }];
    const start = raw.start ?? tidy(1 - gap * deviation, 10 * Math.min(gap, 1) * deviation);
    const problem = { noise, start, threshold: 1, drive: { offset, slope: 0, tones } };
    return { problem, ...gridFor(horizon, amplitude === 0 ? 0 : omega) };
  });
}

/** All problems of the domain, features included. */
export function scenarios(domain: Domain): fc.Arbitrary<Scenario> {
  return fc.tuple(plainScenarios(domain), extras(domain)).map(([scenario, extra]) => {
    const problem = withExtras(scenario.problem, extra, scenario.tMax);
    // The start keeps its distance from the threshold, wherever that has gone.
    const moved = levelAt(problem.threshold, 0) - 1;
    const start = moved === 0 ? problem.start : tidy(problem.start + moved, 1 - problem.start);
    return { ...scenario, problem: { ...problem, start } };
  });
}

/** Problems of the paper's form: one tone, and a barrier that never falls below `low`. */
export function paperLike(low: Range, omega: Range): fc.Arbitrary<JsonProblem> {
  return fc.record({
    low: uniform(low, 5),
    width: uniform([0.5, 5], 1),
    omega: logUniform(omega, 0.5),
    phase: phases,
  }).map(({ low, width, ...tone }) => fromBarrierRange({ low, high: low + width, ...tone }));
}
