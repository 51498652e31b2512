/** The whole tail of a recurrent problem, from one stretch of time after its start is forgotten. */
import {
  gaussRule,
  legendreIntegral,
  legendreSeries,
  legendreSum,
} from "../../numerics/legendre.ts";
import { problemRepetition, spectralGap } from "../../numerics/long_run.ts";
import { forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";
import type { PassageLaw } from "../../solvers/volterra/passage_law.ts";
import { massesOf } from "../masses.ts";
import { forgettingTime, frequenciesOf, SAME_FREQUENCY } from "../outlook.ts";
import { sectionRate, sectionTail } from "./section_tail.ts";
import { type EarlyCycles, earlyCycles } from "./two_tones.ts";
import type { Lump } from "./moments.ts";
import { fallOver, LEAST_LOG_SURVIVAL } from "./passes.ts";

/** The stretch that stands for all later time. */
export interface Sample {
  start: number;
  length: number;
  /** For a stretch that is no whole period: the window over it falls by e to this power. */
  taper?: number;
  /** Or its cycles that stand for all, of which later ones may lie beyond it. */
  cycles?: EarlyCycles;
}

/** All passages from the start of a sample on, and the rate at which they become fewer. */
export interface Tail {
  lumps: Lump[];
  rate: number;
}

/** Beats between multiples of two frequencies are allowed for up to this sum of the multipliers. */
const BEAT_ORDER = 6;
/** A window misses beats of a higher order, so a section is better even at this many times the work. */
const WINDOW_RISK = 8;
const WINDOW_TERMS = 96;
/** The window is a low polynomial over each of this many parts. */
const WINDOW_PARTS = 32;
/** The rate g/P is not a polynomial, so it gets this many more points than g. */
const RATE_POINTS = 16;

/** The least angular frequency that the rate is likely to have. */
function slowestBeat(omegas: readonly number[]): number {
  let slowest = omegas[0];
  for (const [i, fast] of omegas.entries()) {
    for (const slow of omegas.slice(0, i)) {
      for (let k = 1; k < BEAT_ORDER; k++) {
        const multiple = Math.round(k * fast / slow);
        const beat = Math.abs(k * fast - multiple * slow);
        if (k + multiple > BEAT_ORDER || beat < SAME_FREQUENCY * k * fast) continue;
        slowest = Math.min(slowest, beat);
      }
    }
  }
  return slowest;
}

/** One period, a section or a window, whichever is least work. The last two grow with the `level`, past the `coarser`. */
export function sampleOf(
  problem: ReducedProblem,
  accuracy: number,
  level: number,
  coarser?: Sample,
): Sample {
  const start = forgettingTime(problem, accuracy);
  const { period = Infinity } = problemRepetition(problem) ?? {};
  if (period === 0) return { start, length: 1 / spectralGap(problem) };
  const taper = -Math.log(accuracy);
  // The window's spectrum has fallen by its taper at the frequency 2·taper/length.
  const length = 2 ** level * 2 * taper / slowestBeat(frequenciesOf(forcingsOf(problem)));
  // Those need a second and often a third pass, each longer, where a period needs none longer.
  const cycles = earlyCycles(problem, start, accuracy, level, coarser?.cycles);
  if (period <= 2 * Math.min(length, cycles?.work ?? Infinity)) {
    return { start, length: period };
  }
  return cycles && cycles.work < WINDOW_RISK * length
    ? { start, length: cycles.followed, cycles }
    : { start, length, taper };
}

/** Every later period is this one times a factor, so the number of further periods is geometric. */
function periodicTail(law: PassageLaw, { start, length }: Sample): Tail {
  const masses = massesOf(law.panels, start, start + length);
  const decay = fallOver(law, start, start + length);
  const repeats = 1 / Math.expm1(decay);
  const spread = length * Math.sqrt(repeats) * Math.sqrt(1 + repeats);
  const lumps = masses.map(({ t, upper, lower }) => ({
    t: t + repeats * length,
    spread,
    upper: upper * (1 + repeats),
    lower: lower * (1 + repeats),
  }));
  return { lumps, rate: decay / length };
}

/**
 * g is e^(−rate·t) times a function that only oscillates. Across the window that function is faded
 * into its mean, which changes no moment by more than the window's spectrum has at its frequencies.
 */
function windowedTail(law: PassageLaw, { start, length }: Sample, taper: number): Tail {
  const shape = gaussRule(WINDOW_TERMS).nodes
    .map((x) => Math.exp(taper * (2 * Math.sqrt(x * (1 - x)) - 1)));
  const series = legendreSeries(shape);
  const window = series.map((c) => c / series[0]);
  const faded = legendreIntegral(window);
  const factor = { longest: length / WINDOW_PARTS, points: RATE_POINTS };
  const masses = massesOf(law.panels, start, start + length, factor);
  const shares = masses.map(({ t }) => legendreSum(window, (t - start) / length) / length);
  const rate = masses.reduce(
    (sum, { t, upper, lower }, i) => sum + shares[i] * (upper + lower) / law.survival(t),
    0,
  );
  const fall = (t: number): number => Math.exp(rate * (start - t));
  const [upper, lower] = (["upper", "lower"] as const).map((side) =>
    masses.reduce((sum, mass, i) => sum + shares[i] * mass[side] / fall(mass.t), 0)
  );
  const lumps = masses.map((mass): Lump => {
    const part = legendreSum(faded, (mass.t - start) / length);
    const even = part * mass.weight * fall(mass.t);
    return {
      t: mass.t,
      upper: (1 - part) * mass.upper + even * upper,
      lower: (1 - part) * mass.lower + even * lower,
    };
  });
  const [end, wait] = [start + length, 1 / rate];
  const rest = fall(end) * wait;
  lumps.push({ t: end + wait, spread: wait, upper: rest * upper, lower: rest * lower });
  return { lumps, rate };
}

/** The law must reach the end of the sample. */
export function tailOf(law: PassageLaw, sample: Sample): Tail | undefined {
  if (sample.cycles) return sectionTail(law, sample.cycles);
  return sample.taper ? windowedTail(law, sample, sample.taper) : periodicTail(law, sample);
}

/** The rate alone, which needs no path to be left in a double. NaN if the law has not got that far. */
export function rateOf(law: PassageLaw, sample: Sample): number {
  const { start, length, taper, cycles } = sample;
  if (cycles) return sectionRate(law, cycles);
  if (law.end < start + length) return NaN;
  if (!taper) return fallOver(law, start, start + length) / length;
  return law.survival(start + length) > LEAST_LOG_SURVIVAL
    ? windowedTail(law, sample, taper).rate
    : NaN;
}
