/** Which cycles of one tone stand for all phases of a second. The counts are guesses, which the passes test. */
import type { Tone } from "../../model/signal.ts";
import type { Forcing } from "../../numerics/forcing.ts";
import { problemRepetition, spectralGap } from "../../numerics/long_run.ts";
import { forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";
import { frequenciesOf, lateNoise, SAME_FREQUENCY, settlingTime } from "../outlook.ts";
import { Section } from "../section.ts";

/** A tone of the drive or the threshold, in deviations of x. */
export interface SizedTone {
  omega: number;
  /** How far it moves the free mean. */
  swing: number;
  /** How far a slow tone would, to change the hazard as much. */
  effect: number;
  /** A time at which it has moved the free mean farthest towards the threshold. */
  crest: number;
}

/** Cycles for `volterra`, which follow the forgetting of the start. */
export interface EarlyCycles {
  section: Section;
  length: number;
  /** When each of the section's cycles begins. */
  starts: number[];
  problem: ReducedProblem;
  accuracy: number;
  /** The start of the cycle 0, and the time from there that is solved from the problem's own start. */
  origin: number;
  followed: number;
  /** All the time that has to be solved past the origin. */
  work: number;
}

/** The effect of a fast tone falls with this power of its frequency: between a filter's and a layer's. */
const FILTERING = 0.7;
/** The effect of a tone that modulates the noise in full, roughly. */
const NOISE_EFFECT = 4;
/** The harmonics that each factor of e in accuracy takes, against the effect: fitted to ordinary neurons. */
const HARMONICS = { least: 0.11, perRoot: 0.28, perEffect: 0.14 };
/** From one level to the next. */
const GROWTH = 1.3;
const MOST_CYCLES = 1500;

/** The headroom that holds the free mean one deviation from the threshold. */
export function unitOf(problem: ReducedProblem): number {
  return Math.sqrt(lateNoise(problem) * spectralGap(problem));
}

export function sizedTones(problem: ReducedProblem): SizedTone[] {
  const [gap, unit] = [spectralGap(problem), unitOf(problem)];
  return frequenciesOf(forcingsOf(problem)).map((omega) => {
    const toneOf = (forcing?: Forcing): Partial<Tone> =>
      forcing?.parts.tones.find((each) => Math.abs(each.omega / omega - 1) <= SAME_FREQUENCY) ?? {};
    const { amplitude = 0, phase = 0 } = toneOf(problem.headroom);
    const noise = Math.abs(toneOf(problem.noiseScale).amplitude ?? 0) * problem.noise;
    const [size, pace] = [Math.abs(amplitude) / unit, omega / gap];
    const crest = ((amplitude > 0 ? Math.PI : 0) - phase + Math.atan(pace)) / omega;
    const swing = size / Math.hypot(1, pace);
    const effect = Math.max(swing, size / (1 + pace) ** FILTERING) +
      NOISE_EFFECT * noise / lateNoise(problem);
    return { omega, swing, effect, crest };
  });
}

/** The slower and the faster tone, if they are all that goes on changing. */
export function pairOf(problem: ReducedProblem): SizedTone[] | undefined {
  const tones = sizedTones(problem);
  const hasTable = forcingsOf(problem).some(({ parts }) =>
    parts.tables.some(({ table }) => table.period !== undefined)
  );
  return tones.length === 2 && !hasTable ? tones : undefined;
}

/** About how many harmonics of a tone the hazard has. */
export function harmonicsOf(effect: number, accuracy: number, level: number): number {
  const { least, perRoot, perEffect } = HARMONICS;
  const perFolding = least + perRoot * Math.sqrt(effect) + perEffect * effect;
  return (1 - Math.log(accuracy) * perFolding) * GROWTH ** level;
}

/**
 * Cycles of the faster tone from `origin` on, between which any function of the phases can be
 * interpolated. They are more than those of a `coarser` level, even if it had more than it asked for.
 */
export function earlyCycles(
  problem: ReducedProblem,
  origin: number,
  accuracy: number,
  level: number,
  coarser?: EarlyCycles,
): EarlyCycles | undefined {
  const [slow, fast] = pairOf(problem) ?? [];
  if (!slow) return;
  const harmonics = harmonicsOf(slow.effect, accuracy, level);
  const least = Math.max(2 * harmonics, GROWTH * (coarser?.section.worth ?? 0));
  if (least > MOST_CYCLES) return;
  const length = 2 * Math.PI / fast.omega;
  const forgetting = origin - settlingTime(forcingsOf(problem));

  /** Up to where it would cost more than a fresh start for each cycle, one law serves them all. */
  function timesOf(cycles: readonly number[]): { followed: number; work: number } {
    const reach = cycles.length * (length + forgetting);
    const shared = cycles.findLastIndex((cycle, i) => i === 0 || cycle * length < reach);
    const followed = (cycles[shared] + 1) * length;
    const work = cycles.slice(shared + 1).reduce(
      (sum, cycle, i) => sum + Math.min((cycle - cycles[shared + i]) * length, length + forgetting),
      followed,
    );
    return { followed, work };
  }

  const most = Math.round((problemRepetition(problem)?.period ?? Infinity) / length);
  const turn = slow.omega / fast.omega;
  const section = Section.cheapest(least, turn, most, (cycles) => timesOf(cycles).work);
  if (!section) return;
  const starts = section.cycles.map((cycle) => origin + cycle * length);
  return { section, length, starts, problem, accuracy, origin, ...timesOf(section.cycles) };
}
