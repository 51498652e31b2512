/** Mistakes by which another problem is solved than the one asked. */
import type { JsonProblem } from "../model/presets.ts";
import { levelAt } from "../model/problem.ts";
import type { FullSignal } from "../model/signal.ts";
import { raiseThreshold } from "../model/transform.ts";
import {
  type Change,
  FACTOR,
  factorFigure,
  misread,
  type Mistake,
  type MistakeName,
  SHIFT,
  SIGNED_FACTOR,
  type SizeRange,
  tooMuch,
} from "./mistake.ts";

/** A mistake with nothing to fit. */
function slip(name: MistakeName, message: string, change: Change): Mistake {
  return { name, message: () => message, account: misread(change) };
}

function inOffset(change: (problem: JsonProblem, size: number) => number): Change {
  return (problem, size) => ({ drive: { ...problem.drive, offset: change(problem, size) } });
}

const gapOf = ({ threshold, start }: JsonProblem): number => levelAt(threshold, 0) - start;
const raised = (problem: JsonProblem, rise: number): Partial<JsonProblem> => ({
  threshold: raiseThreshold(problem, rise).threshold,
});

const NOISE: Mistake[] = [
  {
    name: "noise",
    size: {
      ...FACTOR,
      landmarks: [
        [2, "σ² taken for D, where it is 2D?"],
        [1 / 2, "√D written for √(2D)?"],
        [4, "σ twice too large?"],
        [1 / 4, "σ half what it should be?"],
        [Math.SQRT2, "A factor √2 meant for σ?"],
        [Math.SQRT1_2, "A factor 1/√2 meant for σ?"],
      ],
    },
    account: misread(({ noise }, factor) => ({ noise: noise * factor })),
    message: (factor) => `The noise D acts as ${factorFigure(factor)} times the stated value.`,
    value: (factor) => factor,
  },
  {
    name: "noise",
    size: { ...SHIFT, nudge: 0.002 },
    account: misread(({ noise }, rise) => ({ noise: noise + rise })),
    message: (rise) => `The noise D acts as if it were ${tooMuch(rise, "large", "small")}.`,
    value: (rise, { problem }) => 1 + rise / problem.noise,
  },
  ...([
    ["D²: it is taken for the deviation of x", (noise) => noise ** 2],
    ["D²/2: it is taken for σ", (noise) => noise ** 2 / 2],
    ["2D²: the root of √(2D) is missing", (noise) => 2 * noise ** 2],
  ] as [string, (noise: number) => number][]).map(([words, change]): Mistake => ({
    ...slip("noise", `The noise D acts as ${words}.`, ({ noise }) => ({ noise: change(noise) })),
    value: (_, { problem: { noise } }) => change(noise) / noise,
  })),
];

function scaled(signal: FullSignal, factor: number): FullSignal {
  const { offset, slope, tones, decays, table } = signal;
  const each = <Part extends { amplitude: number }>(parts: Part[]): Part[] =>
    parts.map((part) => ({ ...part, amplitude: factor * part.amplitude }));
  return {
    ...signal,
    offset: factor * offset,
    slope: factor * slope,
    tones: each(tones),
    ...decays && { decays: each(decays) },
    ...table && { table: { ...table, value: table.value.map((value) => factor * value) } },
  };
}

const OFFSET: Mistake[] = [
  {
    name: "offset",
    size: SHIFT,
    account: misread(inOffset(({ drive }, rise) => drive.offset + rise)),
    message: (rise) => `The mean input acts as if it were ${tooMuch(rise, "high", "low")}.`,
    value: (rise) => rise,
  },
  {
    name: "offset",
    size: SIGNED_FACTOR,
    account: misread(inOffset(({ drive }, factor) => drive.offset * factor)),
    message: (factor) => `The mean input acts as ${factorFigure(factor)} times the stated offset.`,
    value: (factor, { problem }) => (factor - 1) * problem.drive.offset,
  },
  {
    name: "offset",
    size: SIGNED_FACTOR,
    account: misread(({ drive }, factor) => ({ drive: scaled(drive, factor) })),
    message: (factor) => `The whole input acts as ${factorFigure(factor)} times the stated drive.`,
    value: (factor, { problem }) => (factor - 1) * problem.drive.offset,
  },
  {
    ...slip(
      "offset",
      "The start is added to the mean input: does the leak pull towards the reset, not towards 0?",
      inOffset(({ drive, start }) => drive.offset + start),
    ),
    value: (_, { problem }) => problem.start,
  },
];

const LEAK: Mistake = {
  name: "leak",
  size: { ...SIGNED_FACTOR, min: -2 },
  account: misread(({ leak = 1 }, factor) => ({ leak: leak * factor })),
  message: (factor) => `The leak acts as ${factorFigure(factor)} times what it should be.`,
  value: (factor) => factor,
};

const THRESHOLD: Mistake[] = [
  {
    name: "threshold",
    size: SHIFT,
    account: misread(raised),
    message: (rise) => `The threshold acts as if it were ${tooMuch(rise, "high", "low")}.`,
    value: (rise) => rise,
  },
  {
    name: "threshold",
    only: "curves",
    size: SHIFT,
    account: misread((problem, rise) => raised(problem, rise * Math.sqrt(problem.noise))),
    message: (rise) =>
      `The threshold acts as if it were ${tooMuch(rise, "high", "low", "·√D")}. Is it a cell ` +
      "off on a grid in x, or do the curves come from paths that are tested only after each step?",
    value: (rise, { problem }) => rise * Math.sqrt(problem.noise),
  },
  {
    // Any test for crossings within a step that fires too often acts like this.
    only: "times",
    size: { ...SHIFT, nudge: -0.02, max: 0 },
    account: misread((problem, rise) => raised(problem, rise * Math.sqrt(problem.noise))),
    message: () => "Too many crossings between time steps are counted.",
  },
  slip("threshold", "The threshold is 1, whatever is stated.", () => ({ threshold: 1 })),
];

/** The start for which the paper's S(t), as printed, is the right boundary. */
function printedStart({ start, drive }: JsonProblem): number {
  let moved = start;
  for (const { amplitude, omega, phase } of drive.tones) {
    moved += amplitude * (Math.cos(phase) + omega * Math.sin(phase) - 1) / (1 + omega ** 2);
  }
  return moved;
}

/** The `value` of any mistake in the start is the factor on its distance from the threshold. */
function inStart(
  message: Mistake["message"],
  startOf: (problem: JsonProblem, size: number) => number,
  size?: SizeRange,
): Mistake {
  return {
    name: "start",
    size,
    message,
    account: misread((problem, x) => ({ start: startOf(problem, x) })),
    value: (x, { problem }) => gapOf({ ...problem, start: startOf(problem, x) }) / gapOf(problem),
  };
}

const START: Mistake[] = [
  inStart(
    (x) => `The start acts as if it were ${factorFigure(x)} times as far from the threshold.`,
    (problem, factor) => problem.start - (factor - 1) * gapOf(problem),
    FACTOR,
  ),
  inStart(
    (rise) => `The start acts as if it were ${tooMuch(rise, "high", "low")}.`,
    ({ start }, rise) => start + rise,
    SHIFT,
  ),
  inStart(
    (factor) => `The start acts as ${factorFigure(factor)} times the stated value.`,
    ({ start }, factor) => start * factor,
    SIGNED_FACTOR,
  ),
  inStart(() => "Paths start at I(0), whatever is stated.", ({ drive }) => levelAt(drive, 0)),
  inStart(
    () => "The start is that of the paper's S(t) as printed, whose e^(−t) lacks cos φ + ω sin φ.",
    printedStart,
  ),
];

export const MISTAKES_IN_PROBLEM: Mistake[] = [NOISE, OFFSET, LEAK, THRESHOLD, START].flat();
