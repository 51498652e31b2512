/** Mistakes in the keys beyond the paper's model. In a problem without its key, one changes nothing. */
import type { JsonProblem } from "../model/presets.ts";
import { SIGNAL_KEYS } from "../model/problem.ts";
import { type Decay, toSignal } from "../model/signal.ts";
import {
  type Change,
  FACTOR,
  factorFigure,
  misread,
  type Mistake,
  SHIFT,
  SIGNED_FACTOR,
  tooMuch,
} from "./mistake.ts";

function inKey(key: keyof JsonProblem, change: Change): Mistake["account"] {
  return (setting, size) =>
    misread(setting.problem[key] === undefined ? () => ({}) : change)(setting, size);
}

function inLower(
  change: (offset: number, size: number, problem: JsonProblem) => number,
): Mistake["account"] {
  return inKey("lower", (problem, size) => {
    const lower = toSignal(problem.lower!);
    return { lower: { ...lower, offset: change(lower.offset, size, problem) } };
  });
}

function inDecays(change: (decay: Decay, size: number) => Partial<Decay>): Mistake["account"] {
  return misread((problem, size) =>
    Object.fromEntries(SIGNAL_KEYS.flatMap((key) => {
      const signal = problem[key];
      if (typeof signal !== "object" || !signal.decays) return [];
      const decays = signal.decays.map((decay) => ({ ...decay, ...change(decay, size) }));
      return [[key, { ...signal, decays }]];
    }))
  );
}

const itself = (size: number): number => size;

export const MISTAKES_IN_MODEL: Mistake[] = [
  {
    name: "leak",
    account: misread(() => ({ leak: 1 })),
    message: () => "The leak is 1, whatever is stated.",
  },
  {
    name: "lower",
    size: SHIFT,
    account: inLower((offset, rise) => offset + rise),
    message: (rise) => `The lower bound acts as if it were ${tooMuch(rise, "high", "low")}.`,
    value: itself,
  },
  {
    name: "lower",
    size: { ...SIGNED_FACTOR, landmarks: [[0, "Is it taken to be 0?"]] },
    account: inLower((offset, factor) => offset * factor),
    message: (factor) => `The lower bound acts as ${factorFigure(factor)} times the stated level.`,
    value: (factor, { problem }) => (factor - 1) * toSignal(problem.lower ?? 0).offset,
  },
  {
    name: "lower",
    account: inLower((_offset, _size, { threshold }) => -toSignal(threshold).offset),
    message: () => "The lower bound is minus the threshold, whatever is stated.",
  },
  {
    name: "lower",
    account: misread(() => ({ lower: undefined })),
    message: () => "The lower bound is ignored.",
  },
  {
    name: "noise-scale",
    account: misread(() => ({ noiseScale: undefined })),
    message: () => "noiseScale is ignored.",
  },
  {
    name: "noise-scale",
    account: inKey(
      "noiseScale",
      ({ noiseScale }) => ({ noiseScale: toSignal(noiseScale!).offset }),
    ),
    message: () => "Only the offset of noiseScale is used, so the noise does not change in time.",
  },
  {
    name: "start-width",
    size: {
      ...FACTOR,
      min: 0,
      landmarks: [[0, "Is it ignored?"], [2, "Is it taken for the half width?"], [
        0.5,
        "Is it halved twice?",
      ]],
    },
    account: inKey(
      "startWidth",
      ({ startWidth }, factor) => ({ startWidth: startWidth! * factor }),
    ),
    message: (factor) => `The start acts as ${factorFigure(factor)} times as wide as stated.`,
    value: itself,
  },
  {
    name: "decays",
    size: SIGNED_FACTOR,
    account: inDecays(({ amplitude }, factor) => ({ amplitude: amplitude * factor })),
    message: (factor) => `The decays have ${factorFigure(factor)} times the stated amplitude.`,
    value: itself,
  },
  {
    name: "decays",
    size: FACTOR,
    account: inDecays(({ rate }, factor) => ({ rate: rate * factor })),
    message: (factor) => `The decays run at ${factorFigure(factor)} times the stated rate.`,
    value: itself,
  },
  {
    name: "decays",
    account: inDecays(({ rate }) => ({ rate: 1 / rate })),
    message: () => "The rate of a decay is taken for its time constant.",
  },
];
