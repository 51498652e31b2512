/** The steps by which a failing request is shrunk to a plain one with tidy numbers. */
import { roundToDigits } from "../model/digits.ts";
import { coordinateAt, placeOf } from "./axis.ts";
import { clamp } from "./draws.ts";
import type { Scenario } from "./scenarios.ts";
import { coordinateOf, type Dimension, type Space, written } from "./space.ts";

/** Offers simpler forms of a scenario, the simplest first. */
type Stage = (scenario: Scenario) => Scenario[];

const MOST_DIGITS = 6;

const plainOf = ({ axis }: Dimension): number => clamp(axis.plain, axis.range);

/** The numbers next to `value` that have fewer digits than it, the shortest first. */
function shorter(value: number): number[] {
  const found = new Set<number>();
  for (let digits = 1; digits <= MOST_DIGITS; digits++) {
    const nearest = roundToDigits(value, digits);
    if (nearest === value) break;
    // A failure that sets in at some value may hold on one side only.
    const unit = 10 ** (Math.floor(Math.log10(Math.abs(value))) + 1 - digits);
    found.add(nearest).add(roundToDigits(nearest + Math.sign(value - nearest) * unit, digits));
  }
  return [...found];
}

/** All fields are made plain, then each; one that matters goes part of the way; all are rounded. */
function stagesOf(space: Space): Stage[] {
  const moveOne = (scenario: Scenario, dimension: Dimension, to: number): Scenario =>
    space.move(scenario, (other, now) => other === dimension ? to : now);
  const toPlain = (dimension: Dimension): Stage => (scenario) => {
    const [now, plain] = [coordinateOf(dimension, scenario), plainOf(dimension)];
    const isThere = now === undefined || Math.abs(now - plain) <= 1e-9 * Math.abs(plain);
    return isThere ? [] : [moveOne(scenario, dimension, plain)];
  };
  const partWay = (dimension: Dimension): Stage => (scenario) => {
    const { axis } = dimension;
    if (toPlain(dimension)(scenario).length === 0) return [];
    const [from, to] = [coordinateOf(dimension, scenario)!, plainOf(dimension)]
      .map((x) => placeOf(axis, x));
    return [0.75, 0.5, 0.25]
      .map((part) => moveOne(scenario, dimension, coordinateAt(axis, from + part * (to - from))));
  };
  const round = ({ read, write }: Dimension): Stage => (scenario) =>
    shorter(read(scenario) ?? 0).map((value) => written(scenario, write, value));
  const ordered = space.drawn.filter(({ axis, kind }) => !axis.choices && kind !== "label");
  return [
    (scenario) => [space.move(scenario, plainOf)],
    ...space.drawn.map(toPlain),
    ...ordered.map(partWay),
    ...ordered.map(round),
  ];
}

/** Simpler forms from stage `first` on. Each comes with the stage to go on from if it is kept. */
export function* simplerForms(
  space: Space,
  scenario: Scenario,
  first: number,
): Generator<[Scenario, number]> {
  const text = JSON.stringify(scenario);
  for (const [k, stage] of stagesOf(space).entries()) {
    if (k < first) continue;
    for (const form of stage(scenario)) {
      if (JSON.stringify(form) !== text && space.admits(form, scenario)) yield [form, k + 1];
    }
  }
}
