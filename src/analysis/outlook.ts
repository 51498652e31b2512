/** What the form of a problem says about its late times, before anything is solved. */
import { lastingRange } from "../numerics/first_zero.ts";
import { Forcing, type TableTerm } from "../numerics/forcing.ts";
import { spectralGap } from "../numerics/long_run.ts";
import { forcingsOf, type ReducedProblem } from "../numerics/reduce.ts";

/** Frequencies this close, relatively, are one that was rounded in two ways. */
export const SAME_FREQUENCY = 1e-14;

/** The distinct angular frequencies of all tones and periodic tables, in rising order. */
export function frequenciesOf(forcings: readonly Forcing[]): number[] {
  const all = forcings.flatMap(({ parts: { tones, tables } }) => [
    ...tones.map(({ omega }) => omega),
    ...tables.flatMap(({ table: { period } }) => period ? 2 * Math.PI / period : []),
  ]).sort((a, b) => a - b);
  return all.filter((omega, i) => i === 0 || omega - all[i - 1] > SAME_FREQUENCY * omega);
}

/** The longest period of any part; 0 without one. */
export function slowestPeriod(problem: ReducedProblem): number {
  return 2 * Math.PI / (frequenciesOf(forcingsOf(problem))[0] ?? Infinity);
}

/** When the decays have faded, and the tables without a period have ended. */
export function settlingTime(forcings: readonly Forcing[]): number {
  const times = forcings.map(({ parts }) =>
    new Forcing({
      leak: parts.leak,
      offset: Math.max(...lastingRange(parts).map(Math.abs)),
      slope: 0,
      tones: [],
      decays: parts.decays.filter(({ rate }) => rate > 0),
      tables: parts.tables.filter(({ table }) => table.period === undefined),
    }).repetition!.from
  );
  return Math.max(...times);
}

/** The sign of the term that grows without bound; 0 if there is none. */
export function trendOf({ parts: { slope, decays } }: Forcing): number {
  const [fastest] = decays.filter(({ rate }) => rate < 0).sort((a, b) => a.rate - b.rate);
  return Math.sign(fastest?.amplitude ?? slope);
}

function tableMean(term: TableTerm): number {
  const { t, value, period } = term.table;
  if (period === undefined) return term.weight * value[value.length - 1];
  const alone = new Forcing({
    leak: 0,
    offset: 0,
    slope: 0,
    tones: [],
    decays: [],
    tables: [term],
  });
  return alone.evolve(0, t[0], t[0] + period) / period;
}

/** The mean over late times of a forcing without a trend. What is only rounding is 0. */
export function lateMean({ parts }: Forcing): number {
  const mean = parts.tables.reduce((sum, term) => sum + tableMean(term), parts.offset);
  const size = Math.max(...lastingRange({ ...parts, tones: [] }).map(Math.abs));
  return Math.abs(mean) > 16 * Number.EPSILON * size ? mean : 0;
}

/** Whether a positive forcing tends to 0. */
export function fadesAway(forcing?: Forcing): boolean {
  return forcing !== undefined && trendOf(forcing) === 0 && lateMean(forcing) <= 0;
}

/** Whether in the end there are only constants and oscillations, with some noise and some room. */
export function isRecurrent(problem: ReducedProblem): boolean {
  return forcingsOf(problem).every((forcing) => !forcing.parts.fit && trendOf(forcing) === 0) &&
    !fadesAway(problem.noiseScale) && !fadesAway(problem.lower?.width);
}

/** The mean of D over late times. */
export function lateNoise({ noise, noiseScale }: ReducedProblem): number {
  return noise * (noiseScale ? lateMean(noiseScale) : 1);
}

/**
 * When the survivors of a recurrent problem have forgotten their start to `accuracy`; Infinity if
 * never. It is an estimate: a finer pass waits longer, so that comparing two tests it.
 */
export function forgettingTime(problem: ReducedProblem, accuracy: number): number {
  const { distance, headroom } = problem;
  const gap = spectralGap(problem);
  if (gap === 0) return Infinity;
  const from = settlingTime(forcingsOf(problem));
  const deviation = Math.sqrt(lateNoise(problem) / gap);
  // The offset of the start fades as e^(−gap·t), and the rate feels it multiplied by the height.
  const height = 1 + Math.max(...lastingRange(headroom.parts).map(Math.abs)) / gap / deviation;
  const reached = problem.lower?.width.at(from) ?? headroom.evolve(distance, 0, from);
  const offset = height + Math.abs(reached) / deviation;
  return from + Math.log(height * offset / accuracy) / gap;
}
