/** The rows for the keys beyond the paper's model. A key at its default is left out of the request. */
import { levelAt } from "../model/problem.ts";
import { choice, type FieldAxis, LOGARITHMIC } from "./axis.ts";
import type { Domain } from "./domain.ts";
import { deviation, type Field, inUnitsOf, ownAxis } from "./field.ts";
import type { Scenario } from "./scenarios.ts";
import {
  decayFields,
  editSignal,
  furtherToneFields,
  movingBoundFields,
  signalOf,
  tableFields,
  toneCountField,
} from "./signal_fields.ts";

/** The share of problems in which a key is at its default, unless every problem must have it. */
function usualShare({ required }: Domain, key: "leak" | "noiseScale" | "startWidth"): number {
  return required.includes(key) ? 0 : 0.5;
}

export const LEAK_FIELD: Field = {
  features: ["leak"],
  read: ({ problem }) => problem.leak ?? 1,
  write: ({ problem }, value) => value === 1 ? delete problem.leak : problem.leak = value,
  axis: (domain) => (
    { name: "leak", range: domain.bounds.leak, plain: 1, plainShare: usualShare(domain, "leak") }
  ),
  landmarks: { share: 0.2, values: () => [0] },
};

/** The offset with which the lower bound would begin at the start. */
function touchingOffset(scenario: Scenario): number {
  const lower = signalOf(scenario, "lower");
  return scenario.problem.start - levelAt({ ...lower, offset: 0 }, 0);
}

const lowerLevel: Field = {
  read: (scenario) => signalOf(scenario, "lower").offset,
  write: (scenario, value) => editSignal(scenario, "lower", (signal) => signal.offset = value),
  axis: ({ bounds, ranges }): FieldAxis =>
    ownAxis("lower", ranges.lower) ?? {
      name: "lowerGap",
      range: bounds.lowerGap,
      core: [0.3, 10],
      plain: 2,
      scale: LOGARITHMIC,
      toValue: (gap, s) => touchingOffset(s) - gap * deviation(s),
      fromValue: (offset, s) => (touchingOffset(s) - offset) / deviation(s),
    },
  landmarks: {
    share: 0.2,
    // At 0, opposite the threshold, or with the start midway.
    values(scenario): number[] {
      const { offset } = signalOf(scenario, "threshold");
      return [0, 0 - offset, 2 * scenario.problem.start - offset];
    },
  },
};

export const LOWER_FIELDS: Field[] = [
  {
    features: ["lower"],
    read: ({ problem }) => problem.lower === undefined ? 1 : 2,
    write(scenario, count): void {
      if (count === 1) delete scenario.problem.lower;
      else scenario.problem.lower ??= scenario.problem.start - 2 * deviation(scenario);
    },
    axis: ({ required }) => choice("bounds", required.includes("lower") ? [2] : [1, 2]),
  },
  ...[...movingBoundFields("lower"), lowerLevel].map((field): Field => ({
    ...field,
    features: ["lower", ...field.features ?? []],
    read: (scenario) => scenario.problem.lower === undefined ? undefined : field.read(scenario),
  })),
];

/** The width at which the start would reach a bound. */
function roomForStart({ problem: { start, threshold, lower = -Infinity } }: Scenario): number {
  return 2 * Math.min(levelAt(threshold, 0) - start, start - levelAt(lower, 0));
}

export const START_WIDTH_FIELD: Field = {
  features: ["startWidth"],
  read: ({ problem }) => problem.startWidth ?? 0,
  write: ({ problem }, value) =>
    value === 0 ? delete problem.startWidth : problem.startWidth = value,
  axis: (domain) => ({
    ...ownAxis("startWidth", domain.ranges.startWidth) ??
      { name: "start spread", range: [0, 0.8], plain: 0, ...inUnitsOf(roomForStart) },
    plainShare: usualShare(domain, "startWidth"),
  }),
};

const noiseLevel: Field = {
  read: (scenario) => signalOf(scenario, "noiseScale").offset,
  write: (scenario, value) => editSignal(scenario, "noiseScale", (signal) => signal.offset = value),
  axis: (domain) => ({
    name: "noiseScale",
    range: domain.bounds.noiseScale,
    plain: 1,
    plainShare: usualShare(domain, "noiseScale"),
    scale: LOGARITHMIC,
  }),
};

export const NOISE_SCALE_FIELDS: Field[] = [
  noiseLevel,
  toneCountField(
    "noiseScale",
    ({ required }) => required.includes("noiseScale") ? [0, 1, 1] : [0, 0, 1],
  ),
  ...furtherToneFields("noiseScale", 0, "noiseScale "),
  ...tableFields("noiseScale", "table"),
  ...decayFields("noiseScale"),
].map((field): Field => ({ ...field, features: ["noiseScale", ...field.features ?? []] }));
