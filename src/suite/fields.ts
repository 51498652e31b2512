/**
 * The parameter space, as one table. Draws, corners, neighbours, steering, shrinking and the trends
 * of a grade all come from it. A row's axis may depend only on the rows before it.
 */
import { levelAt } from "../model/problem.ts";
import { choice, type FieldAxis, LOGARITHMIC, scaleAround } from "./axis.ts";
import { barrierHeight, type Domain } from "./domain.ts";
import { deviation, type Field, inUnitsOf, ownAxis } from "./field.ts";
import { GRID_FIELDS } from "./grid_fields.ts";
import { LEAK_FIELD, LOWER_FIELDS, NOISE_SCALE_FIELDS, START_WIDTH_FIELD } from "./model_fields.ts";
import type { Scenario } from "./scenarios.ts";
import {
  ABSENT_SHARE,
  decayFields,
  editSignal,
  furtherToneFields,
  movingBoundFields,
  signalOf,
  slopeField,
  tableFields,
  timingFields,
  toneCountField,
} from "./signal_fields.ts";

export const LARGEST_SEED = 2 ** 31 - 1;

const firstTone = ({ problem }: Scenario) => problem.drive.tones.at(0);
const level = (scenario: Scenario): number => signalOf(scenario, "threshold").offset;
const firstLevel = ({ problem }: Scenario): number => levelAt(problem.threshold, 0);
/** The factor by which the free mean swings less than the drive. */
const damping = (scenario: Scenario): number => Math.hypot(1, firstTone(scenario)?.omega ?? 0);

/** The offset at which the crest of the free mean just reaches the threshold, or stands still there. */
function grazingOffset(scenario: Scenario): number {
  const { leak = 1 } = scenario.problem;
  return leak * level(scenario) - Math.abs(firstTone(scenario)?.amplitude ?? 0) / damping(scenario);
}

const HEIGHTS = scaleAround(2, 3);
const barrierOf = (height: number): number => height * Math.abs(height) / 2;

const BARRIER_AXIS: Omit<FieldAxis, "range"> = {
  name: "barrier",
  plain: 2,
  scale: {
    warp: (barrier) => HEIGHTS.warp(barrierHeight(barrier)),
    unwarp: (y) => barrierOf(HEIGHTS.unwarp(y)),
  },
  toValue: (barrier, s) => grazingOffset(s) - barrierHeight(barrier) * deviation(s),
  fromValue: (offset, s) => barrierOf((grazingOffset(s) - offset) / deviation(s)),
};

function driveToneCounts({ bounds, ranges, features }: Domain): number[] {
  const [least, most] = ranges.amplitude ?? bounds.swing;
  if (most === 0 || bounds.swing[1] === 0) return [0];
  const second = features.includes("tones") ? 2 : 1;
  return [least > 0 ? 1 : 0, 1, 1, 1, 1, 1, 1, second, second, second];
}

const PROBLEM_FIELDS: Field[] = [
  {
    read: ({ problem }) => problem.noise,
    write: ({ problem }, value) => problem.noise = value,
    axis: ({ bounds }) => ({ name: "noise", range: bounds.noise, plain: 0.1, scale: LOGARITHMIC }),
  },
  LEAK_FIELD,
  {
    features: ["threshold"],
    read: level,
    write: (s, value) => editSignal(s, "threshold", (signal) => signal.offset = value),
    axis: ({ bounds, ranges }) => ({
      name: "threshold",
      // A start, offset or lower bound that the user has bounded cannot follow it far.
      range: ranges.start || ranges.offset || ranges.lower ? [1, 1.5] : bounds.threshold,
      plain: 1,
      plainShare: ABSENT_SHARE,
    }),
    landmarks: { share: 0.03, values: () => [0] },
  },
  ...movingBoundFields("threshold"),
  toneCountField("drive", driveToneCounts),
  ...timingFields("drive", 0, ""),
  {
    read: (s) => firstTone(s) && Math.abs(firstTone(s)!.amplitude),
    write: (s, size) => firstTone(s)!.amplitude = firstTone(s)!.amplitude < 0 ? 0 - size : size,
    axis: ({ bounds, ranges }) =>
      ownAxis("amplitude", ranges.amplitude) ?? {
        name: "swing",
        range: bounds.swing,
        plain: 0.5,
        ...inUnitsOf((s) => deviation(s) * damping(s)),
      },
  },
  {
    read: (s) => Math.sign(firstTone(s)?.amplitude ?? 0) || undefined,
    write: (s, sign) => firstTone(s)!.amplitude = sign * Math.abs(firstTone(s)!.amplitude),
    axis: () => choice("sign of amplitude", [1, 1, -1]),
  },
  ...furtherToneFields("drive", 1, "second "),
  slopeField("drive", "slope", 4),
  ...tableFields("drive", "table"),
  ...decayFields("drive"),
  {
    read: ({ problem }) => problem.drive.offset,
    write: ({ problem }, value) => problem.drive.offset = value,
    axis: ({ bounds, ranges }) =>
      ownAxis("offset", ranges.offset) ?? { ...BARRIER_AXIS, range: bounds.barrier },
    landmarks: { share: 0.1, values: (s) => [0, 0, level(s)] },
  },
  {
    read: ({ problem }) => problem.start,
    write: ({ problem }, value) => problem.start = value,
    axis: ({ bounds, ranges }) =>
      ownAxis("start", ranges.start) ?? {
        name: "gap",
        range: bounds.gap,
        core: [0.3, 10],
        plain: 3,
        scale: LOGARITHMIC,
        toValue: (gap, s) => firstLevel(s) - gap * deviation(s),
        fromValue: (start, s) => (firstLevel(s) - start) / deviation(s),
      },
    landmarks: { share: 0.1, values: ({ problem }) => [0, 0, problem.drive.offset] },
  },
  ...LOWER_FIELDS,
  START_WIDTH_FIELD,
  ...NOISE_SCALE_FIELDS,
];

const SAMPLING_FIELDS: Field[] = [
  {
    kind: "label",
    isForSamples: true,
    read: ({ seed }) => seed,
    write: (scenario, value) => scenario.seed = Math.round(value),
    axis: () => ({ name: "seed", range: [1, LARGEST_SEED], plain: 1 }),
  },
  {
    isForSamples: true,
    read: ({ paths }) => paths,
    write: (scenario, value) => scenario.paths = Math.round(value),
    axis: ({ paths }) => ({
      name: "paths",
      range: [Math.min(100, paths / 2), paths],
      plain: paths,
      // A small sample shows little.
      plainShare: 0.85,
      scale: LOGARITHMIC,
    }),
  },
];

export const FIELDS: readonly Field[] = [...GRID_FIELDS, ...PROBLEM_FIELDS, ...SAMPLING_FIELDS];
