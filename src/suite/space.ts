/** The table of fields laid over a domain: draws requests, measures them and moves them. */
import { roundToDigits } from "../model/digits.ts";
import { type FullProblem, levelAt } from "../model/problem.ts";
import { coordinateAt, corePlaces, type FieldAxis, placeOf } from "./axis.ts";
import { type Domain, OutOfDomain } from "./domain.ts";
import { clamp } from "./draws.ts";
import type { Field } from "./field.ts";
import { FIELDS } from "./fields.ts";
import { isWhole } from "./grid_fields.ts";
import type { Scenario } from "./scenarios.ts";

/** A field with its axis in one domain. */
export type Dimension = Omit<Field, "axis"> & { axis: FieldAxis };

/** Uniform on [0, 1). */
export type Random = () => number;

export function pick<T>(items: readonly T[], random: Random): T {
  return items[Math.floor(random() * items.length)];
}

/** The share of problems that are written with few digits, as if typed. */
const TYPED_SHARE = 0.3;
/** Typing moves a value by at most this share of its range. */
const TYPING_SHIFT = 0.02;
/** A coordinate that is computed back from a value is right to this, relative to its size. */
const ROUNDING = 1e-9;

/** After this many draws, the user's ranges are taken to hold no whole grid, or no problem at all. */
const MOST_DRAWS = { forGrid: 50, inAll: 2000 };

export function coordinateOf({ read, axis }: Dimension, scenario: Scenario): number | undefined {
  const value = read(scenario);
  return value === undefined ? value : axis.fromValue?.(value, scenario) ?? value;
}

export function valueAt({ axis }: Dimension, coordinate: number, scenario: Scenario): number {
  return axis.toValue?.(coordinate, scenario) ?? coordinate;
}

/** A deep copy of plain data. A draw makes dozens, and `structuredClone` takes ten times as long. */
function copyOf<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf) as T;
  const copy = { ...value };
  for (const key in copy) copy[key] = copyOf(copy[key]);
  return copy;
}

/** A copy with one field written. */
export function written(scenario: Scenario, write: Field["write"], value: number): Scenario {
  const copy = copyOf(scenario);
  write(copy, value);
  return copy;
}

/** How far a field lies outside its range. A range of a field's own value is kept to the last bit. */
function excess(dimension: Dimension, scenario: Scenario): number {
  const { range, fromValue } = dimension.axis;
  const x = coordinateOf(dimension, scenario);
  if (x === undefined) return 0;
  return Math.max(0, Math.abs(x - clamp(x, range)) - (fromValue ? ROUNDING * Math.abs(x) : 0));
}

export class Space {
  readonly dimensions: readonly Dimension[];
  /** All but the aliases. */
  readonly drawn: readonly Dimension[];

  constructor(domain: Domain) {
    this.dimensions = FIELDS
      .filter(({ features = [] }) => features.every((x) => domain.features.includes(x)))
      .map((field) => ({ ...field, axis: field.axis(domain) }));
    this.drawn = this.dimensions.filter(({ kind }) => kind !== "alias");
  }

  /**
   * A scenario with the k-th field at `placeAt(axis, k)`, a share of its range, unless it takes a
   * value that people choose. It has a seed and a number of paths if `sampling` has.
   */
  draw(
    random: Random,
    placeAt: (axis: FieldAxis, k: number) => number = random,
    sampling: Pick<Scenario, "seed" | "paths"> = {},
  ): Scenario {
    // A bound can begin on the wrong side of a start, if the user has given a range to either.
    for (let count = 0; count < MOST_DRAWS.inAll; count++) {
      const scenario = this.drawOnce(random, count === 0 ? placeAt : random, sampling);
      if (isSolvable(scenario) && (isWhole(scenario) || count > MOST_DRAWS.forGrid)) {
        return scenario;
      }
    }
    throw new OutOfDomain(
      "no problem in these ranges starts between its bounds; widen those of start, lower or startWidth",
    );
  }

  private drawOnce(
    random: Random,
    placeAt: (axis: FieldAxis, k: number) => number,
    sampling: Pick<Scenario, "seed" | "paths">,
  ): Scenario {
    const drive = { offset: 0, slope: 0, tones: [] };
    const problem = { noise: 1, start: 0, threshold: 1, drive };
    let scenario: Scenario = { problem, tMax: 1, step: 1, ...sampling };
    const isTyped = random() < TYPED_SHARE;
    for (const [k, dimension] of this.drawn.entries()) {
      const { axis, read, write } = dimension;
      if (read(scenario) === undefined) continue;
      const isPlain = random() < (axis.plainShare ?? 0);
      const coordinate = isPlain ? axis.plain : coordinateAt(axis, placeAt(axis, k));
      const value = valueAt(dimension, coordinate, scenario);
      const exact = written(scenario, write, value);
      const chosen = [
        ...landmark(dimension, exact, random),
        ...isTyped && !isPlain ? typed(dimension, exact) : [],
      ];
      const soFar = this.drawn.slice(0, k + 1);
      scenario = chosen.map((x) => written(exact, write, x))
        .find((form) => isWhole(form) && soFar.every((earlier) => excess(earlier, form) === 0)) ??
        exact;
    }
    return scenario;
  }

  /** Whether every coordinate lies in the core of its axis, if the user's range reaches that. */
  isUsual(scenario: Scenario): boolean {
    return this.drawn.every((dimension) => {
      const { axis } = dimension;
      const x = coordinateOf(dimension, scenario);
      if (!axis.core || x === undefined) return true;
      const place = placeOf(axis, x);
      return place === clamp(place, corePlaces(axis));
    });
  }

  /** Whether `changed` lies inside the domain, or at least no further out than `original`. */
  admits(changed: Scenario, original: Scenario): boolean {
    return isSolvable(changed) && (isWhole(changed) || !isWhole(original)) &&
      this.drawn.every((x) => excess(x, changed) <= excess(x, original) * (1 + ROUNDING));
  }

  /**
   * The scenario with each field at the coordinate that `target` gives for its present one. A field
   * that is to stay keeps its coordinate, so a start follows a change of the noise.
   */
  move(scenario: Scenario, target: (dimension: Dimension, now: number) => number): Scenario {
    const moved = copyOf(scenario);
    for (const dimension of this.drawn) {
      const now = coordinateOf(dimension, moved);
      if (now === undefined) continue;
      const wanted = target(dimension, coordinateOf(dimension, scenario) ?? now);
      if (wanted !== now) dimension.write(moved, valueAt(dimension, wanted, moved));
    }
    return moved;
  }

  /** The scenario's coordinates that bear on the answer, by the names of their axes. */
  coordinates(scenario: Scenario): Record<string, number> {
    const pairs = this.drawn.filter(({ kind }) => kind !== "label")
      .map((dimension) => [dimension.axis.name, coordinateOf(dimension, scenario)]);
    return Object.fromEntries(pairs.filter(([, x]) => x !== undefined));
  }
}

/** Whether every path starts between the bounds. */
export function isSolvable({ problem }: { problem: FullProblem }): boolean {
  const { start, startWidth = 0, threshold, lower = -Infinity } = problem;
  return startWidth / 2 < Math.min(levelAt(threshold, 0) - start, start - levelAt(lower, 0));
}

function landmark({ landmarks, read }: Dimension, exact: Scenario, random: Random): number[] {
  if (!landmarks || random() >= landmarks.share) return [];
  return [pick(landmarks.values(exact, read(exact)!), random)];
}

/** The field's value with two to four digits, as far as that leaves it about where it is. */
function typed(dimension: Dimension, exact: Scenario): number[] {
  const { axis, read, kind } = dimension;
  const value = read(exact);
  if (axis.choices || kind === "label" || value === undefined) return [];
  const place = (x: number): number => placeOf(axis, axis.fromValue?.(x, exact) ?? x);
  return [2, 3, 4].map((digits) => roundToDigits(value, digits))
    .filter((x) => Math.abs(place(x) - place(value)) <= TYPING_SHIFT).slice(0, 1);
}
