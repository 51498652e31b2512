/** Mistakes in the tones of the drive. Each is made in all of them alike. */
import type { Tone } from "../model/signal.ts";
import { FACTOR, factorFigure, figure, misread, type Mistake, SHIFT, tooMuch } from "./mistake.ts";

function inTones(
  change: (tone: Required<Tone>, size: number) => Partial<Tone>,
): Mistake["account"] {
  return misread(({ drive }, size) => ({
    drive: { ...drive, tones: drive.tones.map((tone) => ({ ...tone, ...change(tone, size) })) },
  }));
}

export const MISTAKES_IN_TONES: Mistake[] = [
  {
    name: "phase",
    size: {
      starts: [0],
      nudge: 0.05,
      min: -Math.PI,
      max: Math.PI,
      landmarks: [
        [Math.PI, "Has the drive the opposite sign?"],
        [-Math.PI / 2, "A sine, where the problem has a cosine?"],
        [Math.PI / 2, "Minus a sine, where the problem has a cosine?"],
      ],
    },
    account: inTones(({ phase }, shift) => ({ phase: phase + shift })),
    message: (shift) => `The phase of the drive is off by ${figure(shift)}.`,
  },
  {
    name: "phase",
    size: {
      ...FACTOR,
      min: -100,
      max: 100,
      landmarks: [
        [-1, "cos(ωt − φ) for cos(ωt + φ)?"],
        [0, "Is it ignored?"],
        [Math.PI / 180, "Is it read as degrees?"],
        [2 * Math.PI, "Is it read as a part of a cycle?"],
      ],
    },
    account: inTones(({ phase }, factor) => ({ phase: phase * factor })),
    message: (factor) => `The phase acts as ${factorFigure(factor)} times the stated value.`,
  },
  {
    name: "frequency",
    size: {
      ...FACTOR,
      starts: [1, 0.75, 1.25],
      landmarks: [[2 * Math.PI, "ω taken for f?"], [0.5 / Math.PI, "f taken for ω?"]],
    },
    account: inTones(({ omega }, factor) => ({ omega: omega * factor })),
    message: (factor) => `The drive runs at ${factorFigure(factor)} times the stated ω.`,
    value: (factor) => factor,
  },
  {
    name: "frequency",
    size: SHIFT,
    account: inTones(({ omega }, rise) => ({ omega: omega + rise })),
    message: (rise) => `ω acts as if it were ${tooMuch(rise, "high", "low")}.`,
  },
  {
    name: "amplitude",
    size: {
      ...FACTOR,
      min: 0,
      landmarks: [[0, "Are they ignored?"], [1 / 2, "Is it taken as from trough to crest?"]],
    },
    account: inTones(({ amplitude }, factor) => ({ amplitude: amplitude * factor })),
    message: (factor) => `The tones have ${factorFigure(factor)} times the stated amplitude.`,
    value: (factor) => factor,
  },
  {
    name: "amplitude",
    size: SHIFT,
    account: inTones(({ amplitude }, rise) => ({ amplitude: amplitude + rise })),
    message: (rise) => `The amplitude acts as if it were ${tooMuch(rise, "high", "low")}.`,
  },
];
