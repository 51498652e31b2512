/** The known mistakes in the model's parameters, each as a hypothesis that can be tested. */
import { levelAt } from "../model/problem.ts";
import type { Tone } from "../model/signal.ts";
import { brief } from "./evidence.ts";
import type { Examination } from "./examine.ts";
import type { Search } from "./fit.ts";
import type { Hypothesis } from "./oracle.ts";
import { changeTones, raiseThreshold } from "../model/transform.ts";
import type { Cause } from "./verdict.ts";

/** A mistake with the data that it would produce. */
export interface Suspect {
  cause: Cause;
  hypothesis: Hypothesis;
  /** A good fit tells less if the size was chosen to suit the data, and more if other signs agree. */
  standing?: "fitted" | "corroborated";
}

/** A failed check. */
export interface Inquiry extends Examination {
  /** The member of a family of suspects that fits best. */
  fit(family: (x: number) => Suspect, search: Search): Suspect;
}

const NOISE_FACTORS: [number, string][] = [
  [2, "twice the stated value, so σ is √2 too large: σ² taken for D where it is 2D?"],
  [1 / 2, "half the stated value, so σ is √2 too small: √D written for √(2D)?"],
  [4, "four times the stated value, so σ is twice too large"],
  [1 / 4, "a quarter of the stated value, so σ is half what it should be"],
  [Math.SQRT2, "√2 times the stated value: a factor meant for σ?"],
  [Math.SQRT1_2, "the stated value over √2: a factor meant for σ?"],
];

/** Noise that is off by a factor between conventions, or by any other. */
export function noiseSuspects({ stated, fit }: Inquiry): Suspect[] {
  const scaled = (factor: number, words: string): Suspect => ({
    cause: {
      name: "noise",
      value: factor,
      message: `The noise D acts as ${words}${words.endsWith("?") ? "" : "."}`,
    },
    hypothesis: { ...stated, problem: { ...stated.problem, noise: stated.problem.noise * factor } },
  });
  const anyFactor = (log: number): Suspect =>
    scaled(Math.exp(log), `${brief(Math.exp(log), 4)} times the stated value`);
  return [
    ...NOISE_FACTORS.map(([factor, words]) => scaled(factor, words)),
    fit(anyFactor, { starts: [0], nudge: 0.1, min: -5, max: 5 }),
  ];
}

const TONE_SLIPS: [Cause, (tone: Required<Tone>) => Tone][] = [
  [
    { name: "phase", message: "The drive has the opposite sign: its phase is off by π." },
    (tone) => ({ ...tone, phase: tone.phase + Math.PI }),
  ],
  [
    { name: "phase", message: "The phase has the opposite sign: cos(ωt − φ) for cos(ωt + φ)." },
    (tone) => ({ ...tone, phase: -tone.phase }),
  ],
  [
    { name: "phase", message: "The drive is a sine, where the problem has a cosine." },
    (tone) => ({ ...tone, phase: tone.phase - Math.PI / 2 }),
  ],
  [
    { name: "frequency", value: 2 * Math.PI, message: "The drive is 2π too fast: ω taken for f." },
    (tone) => ({ ...tone, omega: tone.omega * 2 * Math.PI }),
  ],
  [
    {
      name: "frequency",
      value: 0.5 / Math.PI,
      message: "The drive is 2π too slow: f taken for ω.",
    },
    (tone) => ({ ...tone, omega: tone.omega / (2 * Math.PI) }),
  ],
];

/** Slips in the phase or frequency of the tones. A start at I(0) may or may not have moved along. */
export function toneSuspects({ kind, stated }: Inquiry): Suspect[] {
  const { start, drive, threshold } = stated.problem;
  const followsDrive = kind !== "spikes" && Math.abs(start - levelAt(drive, 0)) < 1e-9;
  return TONE_SLIPS.flatMap(([cause, change]) => {
    const problem = changeTones(stated.problem, change);
    if (!problem || JSON.stringify(problem) === JSON.stringify(stated.problem)) return [];
    const starts = new Set([start, followsDrive ? levelAt(problem.drive, 0) : start]);
    return [...starts].filter((x) => x < levelAt(threshold, 0))
      .map((x) => ({ cause, hypothesis: { ...stated, problem: { ...problem, start: x } } }));
  });
}

/** A start or reset in the wrong place. With the mean at the threshold, it looks like other noise. */
export function startSuspect({ kind, stated, fit }: Inquiry): Suspect {
  const { problem } = stated;
  const threshold = levelAt(problem.threshold, 0);
  const suspect = (log: number): Suspect => ({
    cause: {
      name: "start",
      value: Math.exp(log),
      message: `The ${kind === "spikes" ? "reset" : "start"} acts as if it were ` +
        `${brief(Math.exp(log))} times as far from the threshold.`,
    },
    hypothesis: {
      ...stated,
      problem: { ...problem, start: threshold - (threshold - problem.start) * Math.exp(log) },
    },
  });
  return fit(suspect, { starts: [0], nudge: 0.1, min: -3, max: 3 });
}

/** A threshold in the wrong place. It looks much like missed crossings, so it must be ruled out. */
export function thresholdSuspect({ stated, fit }: Inquiry): Suspect {
  const { noise, start, threshold } = stated.problem;
  const distance = levelAt(threshold, 0) - start;
  const suspect = (rise: number): Suspect => ({
    cause: {
      name: "threshold",
      value: rise,
      message: `The threshold acts as if it were ${rise > 0 ? "higher" : "lower"} by ` +
        `${brief(Math.abs(rise) / distance * 100, 2)}% of its distance from the start.`,
    },
    hypothesis: { ...stated, problem: raiseThreshold(stated.problem, rise) },
  });
  const nudge = 0.05 * Math.sqrt(noise);
  return fit(suspect, { starts: [0], nudge, min: -distance / 2, max: distance + Math.sqrt(noise) });
}
