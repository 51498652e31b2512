/** Random problems with their grids. */
import { fc } from "../deps/fast_check.ts";
import { fromBarrierRange, type JsonProblem } from "../model/presets.ts";
import { type Bounds, type Domain, type Feature, OutOfDomain, type Range } from "./domain.ts";
import { logUniform, phases, uniform } from "./draws.ts";
import { simplerForms } from "./simplify.ts";
import { Space } from "./space.ts";
import type { Question } from "./subject.ts";

/** A problem and the grid on which it is asked for. */
export interface Scenario {
  problem: JsonProblem;
  tMax: number;
  step: number;
  /** The sampling settings, if they are not to be those of the case. */
  seed?: number;
  paths?: number;
}

/** The scenario that asks a question; undefined if it is not plain JSON. */
export function scenarioOf({ problem, tMax, step, seed, paths }: Question): Scenario | undefined {
  const { drive } = problem;
  if (typeof drive === "function") return;
  return { problem: { ...problem, drive }, tMax, step, seed, paths };
}

export { OutOfDomain };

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
  const [low, high] = wanted;
  const span = low === high ? `= ${low}` : `between ${low} and ${high}`;
  throw new OutOfDomain(`needs ${name} ${span}`);
}

/** To be without the feature `leak` is to have a leak of 1, not none. */
function needsNo(feature: Feature): OutOfDomain {
  const wanted = { leak: "a leak of 1", lower: "no lower bound" }[feature as string];
  return new OutOfDomain(`needs problems ${wanted ? `with ${wanted}` : `without ${feature}`}`);
}

const RANDOM_STEPS = 2 ** 53;

/** The parameter space as a generator for fast-check. It can shrink any scenario. */
class Scenarios extends fc.Arbitrary<Scenario> {
  constructor(private readonly space: Space) {
    super();
  }

  generate(source: fc.Random): fc.Value<Scenario> {
    const random = (): number => source.nextInt(0, RANDOM_STEPS - 1) / RANDOM_STEPS;
    return new fc.Value(this.space.draw(random), 0);
  }

  canShrinkWithoutContext(value: unknown): value is Scenario {
    return typeof (value as Scenario)?.problem?.drive === "object";
  }

  /** The context is the stage that shrinking has reached. */
  shrink(scenario: Scenario, stage: unknown): IteratorObject<fc.Value<Scenario>> {
    return simplerForms(this.space, scenario, Number(stage ?? 0))
      .map(([form, next]) => new fc.Value(form, next));
  }
}

/** All problems of the domain, features included, or those of them that are `wanted`. */
export function scenarios(domain: Domain, wanted: Partial<Bounds> = {}): fc.Arbitrary<Scenario> {
  const bounds = { ...domain.bounds };
  for (const name of Object.keys(wanted) as (keyof Bounds)[]) {
    bounds[name] = overlap(name, bounds[name], wanted[name]);
  }
  return new Scenarios(new Space({ ...domain, bounds }));
}

/** The domain's problems that have these features and no others, further narrowed to `wanted`. */
export function scenariosWith(
  domain: Domain,
  features: readonly Feature[],
  wanted: Partial<Bounds> = {},
): fc.Arbitrary<Scenario> {
  const other = domain.required.find((feature) => !features.includes(feature));
  if (other) throw needsNo(other);
  return scenarios({ ...domain, features, required: features }, wanted);
}

/** The domain's problems with at most one tone, leak 1 and threshold 1, further narrowed to `wanted`. */
export function plainScenarios(
  domain: Domain,
  wanted: Partial<Bounds> = {},
): fc.Arbitrary<Scenario> {
  return scenariosWith(domain, [], wanted);
}

/** All problems of the domain that have no lower bound. */
export function oneBoundScenarios(domain: Domain): fc.Arbitrary<Scenario> {
  if (domain.required.includes("lower")) throw needsNo("lower");
  return scenarios({ ...domain, features: domain.features.filter((x) => x !== "lower") });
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
