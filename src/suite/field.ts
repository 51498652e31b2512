/** What a row of the table of fields holds. */
import type { FieldAxis } from "./axis.ts";
import type { Domain, Feature, Range } from "./domain.ts";
import type { Scenario } from "./scenarios.ts";

/** One number of a request that can be varied. */
export interface Field {
  /** Undefined if the scenario lacks it, as one without a tone lacks ω. */
  read(scenario: Scenario): number | undefined;
  write(scenario: Scenario, value: number): void;
  /** Writes it and nothing else, where `write` would adjust another field to it. */
  writeAlone?(scenario: Scenario, value: number): void;
  axis(domain: Domain): FieldAxis;
  /** It is varied only if the user opted in to all of these. */
  features?: Feature[];
  /** Values that people choose, such as 0, and the share of draws that take one of them. */
  landmarks?: { share: number; values(scenario: Scenario, drawn: number): number[] };
  /** A `label` has no order and no bearing on the true answer. An `alias` varies only in neighbours. */
  kind?: "label" | "alias";
  /** Only a sampler reads it. */
  isForSamples?: boolean;
}

/** The deviation √D of the free process, which is the unit of most lengths. */
export function deviation({ problem }: Scenario): number {
  return Math.sqrt(problem.noise);
}

/** The part of an axis whose coordinate is the field's value in units of `unit`. */
export function inUnitsOf(
  unit: (scenario: Scenario) => number,
): Pick<FieldAxis, "toValue" | "fromValue"> {
  return {
    toValue: (coordinate, scenario) => coordinate * unit(scenario),
    fromValue: (value, scenario) => value / unit(scenario),
  };
}

/** The user's range of a field's own value takes the place of its usual axis. */
export function ownAxis(name: string, range: Range | undefined): FieldAxis | undefined {
  return range && { name, range, plain: 0 };
}
