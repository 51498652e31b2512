/** Which cycles of one tone stand for all phases of a second. The counts are guesses, which the passes test. */
import { problemRepetition, spectralGap } from "../../numerics/long_run.ts";
import { forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";
import { frequenciesOf, lateMean, lateNoise, SAME_FREQUENCY, settlingTime } from "../outlook.ts";
import { oddFrom, Section } from "../section.ts";

/** A tone of the drive or the threshold, in deviations of x. */
interface SizedTone {
  omega: number;
  /** How far it moves the free mean. */
  swing: number;
  /** How far a slow tone would, to change the hazard as much. */
  effect: number;
  /** A time at which it presses the paths to the threshold. */
  crest: number;
}

export interface Cycles {
  section: Section;
  length: number;
  /** When each of the section's cycles begins. */
  starts: number[];
}

/** Cycles for `volterra`, which follow the forgetting of the start. */
export interface EarlyCycles extends Cycles {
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
/** The harmonics that each factor of e in accuracy takes, against the effect: fitted to ordinary neurons. */
const HARMONICS = { least: 0.11, perRoot: 0.28, perEffect: 0.14 };
/** From one level to the next. */
const GROWTH = 1.3;
const MOST_CYCLES = 1500;
/** Cycles that are solved apart may as well lie almost exactly on their grid. */
const TIGHT_LEEWAY = 1e-3;
/** About the lead-in of the tube, in units of 1/gap. */
const TUBE_LEAD_IN = 2;
/** By then the lead-in of the tube, which is at most this many times 1/gap, sees no transient. */
const TUBE_MARGIN = 100;

/** The headroom that holds the free mean one deviation from the threshold. */
export function unitOf(problem: ReducedProblem): number {
  return Math.sqrt(lateNoise(problem) * spectralGap(problem));
}

export function sizedTones(problem: ReducedProblem): SizedTone[] {
  const [gap, unit] = [spectralGap(problem), unitOf(problem)];
  return frequenciesOf(forcingsOf(problem)).map((omega) => {
    const tone = problem.headroom.parts.tones.find((each) =>
      Math.abs(each.omega / omega - 1) <= SAME_FREQUENCY
    );
    const { amplitude = 0, phase = 0 } = tone ?? {};
    const [size, pace] = [Math.abs(amplitude) / unit, omega / gap];
    const crest = ((amplitude > 0 ? Math.PI : 0) - phase + Math.atan(pace) / 2) / omega;
    const swing = size / Math.hypot(1, pace);
    return { omega, swing, effect: Math.max(swing, size / (1 + pace) ** FILTERING), crest };
  });
}

/** The slower and the faster tone, if they are all that goes on changing. */
function pairOf(problem: ReducedProblem): SizedTone[] | undefined {
  const tones = sizedTones(problem);
  const hasTable = forcingsOf(problem).some(({ parts }) =>
    parts.tables.some(({ table }) => table.period !== undefined)
  );
  return tones.length === 2 && !hasTable ? tones : undefined;
}

/** About how many harmonics of a tone the hazard has. */
function harmonicsOf(effect: number, accuracy: number, level: number): number {
  const { least, perRoot, perEffect } = HARMONICS;
  const perFolding = least + perRoot * Math.sqrt(effect) + perEffect * effect;
  return (1 - Math.log(accuracy) * perFolding) * GROWTH ** level;
}

function sectionOf(
  problem: ReducedProblem,
  [own, other]: SizedTone[],
  count: number,
  leeway?: number,
): Section | undefined {
  const most = (problemRepetition(problem)?.period ?? Infinity) * own.omega / (2 * Math.PI);
  if (count > MOST_CYCLES) return;
  return Section.of(oddFrom(count), other.omega / own.omega, most, leeway);
}

/** Cycles of the faster tone from `origin` on, between which any function of the phases can be interpolated. */
export function earlyCycles(
  problem: ReducedProblem,
  origin: number,
  accuracy: number,
  level: number,
): EarlyCycles | undefined {
  const [slow, fast] = pairOf(problem) ?? [];
  if (!slow) return;
  const harmonics = harmonicsOf(slow.effect, accuracy, level);
  const section = sectionOf(problem, [fast, slow], 2 * harmonics);
  if (!section) return;
  const { cycles } = section;
  const length = 2 * Math.PI / fast.omega;
  const forgetting = origin - settlingTime(forcingsOf(problem));
  // Up to where it would cost more than a fresh start for each cycle, one law serves them all.
  const reach = cycles.length * (length + forgetting);
  const shared = cycles.findLastIndex((cycle, i) => i === 0 || cycle * length < reach);
  const followed = (cycles[shared] + 1) * length;
  const work = cycles.slice(shared + 1).reduce(
    (sum, cycle, i) => sum + Math.min((cycle - cycles[shared + i]) * length, length + forgetting),
    followed,
  );
  const starts = cycles.map((cycle) => origin + cycle * length);
  return { section, length, starts, problem, accuracy, origin, followed, work };
}

/**
 * Cycles from crest to crest of one tone, at which the paths are pressed to the threshold whatever the
 * other does. Undefined if there are none, or if the common period is less work.
 */
export function pressedCycles(
  problem: ReducedProblem,
  tol: number,
  level: number,
): Cycles | undefined {
  const pair = pairOf(problem);
  if (!pair) return;
  const [gap, height] = [spectralGap(problem), lateMean(problem.headroom) / unitOf(problem)];
  // Where even the troughs are far past the threshold, the hazard is nearly a parabola in the drive.
  const smoothing = Math.max(1, -(height + pair[0].swing + pair[1].swing));
  const choices = [pair, pair.toReversed()].map((tones) => {
    const [own, other] = tones;
    const length = 2 * Math.PI / own.omega;
    const count = harmonicsOf(other.effect / smoothing, tol, 0);
    const isPressed = height - own.swing + other.swing < 0;
    return {
      tones,
      length,
      count,
      work: isPressed ? count * (length + TUBE_LEAD_IN / gap) : Infinity,
    };
  });
  const { tones, length, count, work } = choices[choices[0].work < choices[1].work ? 0 : 1];
  if (!(GROWTH ** 3 * work < (problemRepetition(problem)?.period ?? Infinity))) return;
  const wanted = count * GROWTH ** level;
  const section = sectionOf(problem, tones, wanted + level, TIGHT_LEEWAY) ??
    sectionOf(problem, tones, 2 * wanted + level);
  if (!section) return;
  const settled = settlingTime(forcingsOf(problem)) + TUBE_MARGIN / gap;
  const origin = tones[0].crest + length * Math.ceil((settled - tones[0].crest) / length);
  return { section, length, starts: section.cycles.map((cycle) => origin + cycle * length) };
}
