/**
 * The periodic mean of a free path, as its depth below the threshold. Throughout this folder, times
 * are in units of 1/leak and distances in stationary deviations of x.
 */
import { lastAtOrBefore } from "../../../model/table.ts";
import type { Forcing } from "../../../numerics/forcing.ts";
import { randomStream } from "../../../numerics/random.ts";
import { frequenciesOf } from "../../outlook.ts";
import { breaksOf, wrap } from "../cells.ts";
import { RARE_BARRIER, runningParts, type Task } from "../task.ts";
import { GAUSSIAN_PEAK } from "./gaussians.ts";
import { delayed, responseTo, swingOf, valueOf, type Wave, waveOf } from "./wave.ts";

/** The neuron from some time on, up to the next jump. */
export interface Course {
  headroom: Wave;
  gap: Wave;
  /** The depth that the headroom would give if it had never jumped. */
  settled: Wave;
  /** What the depth has beyond that at first. */
  excess: number;
}

/** Each jump costs at least one span in every period. */
const MAX_JUMPS = 16;
/**
 * The work grows with the period, or under two tones with the refractory time. Beyond these, a solve
 * for each restart is cheaper, though less so for several tones.
 */
const LONGEST = { period: 500, periodOfSeveral: 4000, refractory: 20 };
/** So it is for a nearer restart, whose bursts need very short spans throughout. */
const LEAST_GAP = 0.1;
/** Times this near to a jump, as a part of the period or of themselves, are on it. */
const ON_JUMP = 1e-12;

const DEPTH_SAMPLES = 257;
/** Steps of this part of a cycle visit its phases evenly. */
export const GOLDEN = (Math.sqrt(5) - 1) / 2;

export function depthOf({ settled, excess }: Course, time: number): number {
  return valueOf(settled, time) + (excess === 0 ? 0 : excess * Math.exp(-time));
}

export class Orbit {
  /** The largest drift towards the threshold, at the threshold. */
  readonly speed: number;
  /** The order of magnitude of the hazard of settled paths, or less. */
  readonly rate: number;
  /** How much the hazard feels of a restart, before that fades as e^(−t). */
  private readonly memory: number;

  /** `jumps` are those of one period, each with the course that it begins. Tones have one course. */
  private constructor(
    /** Infinite for two tones that have none in common. */
    readonly period: number,
    /** Of the tones, in rising order. */
    readonly omegas: readonly number[],
    /** Less whole periods, which change no phase. */
    readonly refractory: number,
    readonly leastGap: number,
    readonly jumps: readonly number[],
    readonly courses: readonly Course[],
    /** Whether a few cycles of one tone can stand for all, whatever the period. */
    readonly hasSections: boolean,
  ) {
    this.speed = Math.max(0, ...courses.map(({ headroom }) => swingOf(headroom) - headroom.level));
    // Even steps could keep time with one of several tones, and see it at a single phase.
    const random = randomStream("depths", 1);
    const step = period < Infinity ? period / DEPTH_SAMPLES : 2 * Math.PI / omegas[0];
    const depths = Array.from(
      { length: DEPTH_SAMPLES },
      (_, i) =>
        depthOf(this.courseFrom((i + (omegas.length > 1 ? random.uniform() : 0)) * step), 0),
    );
    const sum = depths.reduce((sum, depth) => sum + Math.exp(-(Math.max(0, depth) ** 2) / 2), 0);
    this.rate = sum / DEPTH_SAMPLES * GAUSSIAN_PEAK;
    const farthest = Math.max(...courses.map(({ gap }) => gap.level)) +
      Math.max(...depths.map(Math.abs));
    this.memory = (1 + farthest) * (1 + Math.max(0, Math.min(...depths)));
  }

  /** Undefined unless the neuron is leaky and not rare, and either tones or steps are all that changes. */
  static of({ firing, period, leastGap }: Task): Orbit | undefined {
    const { leak, noise, noiseScale, relaxing, headroom, gap, refractory } = firing;
    if (!(leak > 0) || noiseScale || relaxing) return;
    const omegas = frequenciesOf(runningParts(firing)).map((omega) => omega / leak);
    const isShort = period > 0 &&
      leak * period <= (omegas.length > 1 ? LONGEST.periodOfSeveral : LONGEST.period);
    const hasTables = runningParts(firing).some(({ parts }) => parts.tables.length > 0);
    const hasSections = omegas.length === 2 && !hasTables &&
      leak * refractory <= LONGEST.refractory;
    const deviation = Math.sqrt(noise / leak);
    if (!(isShort || hasSections) || leastGap < LEAST_GAP * deviation) return;
    const jumps = breaksOf(firing, period);
    const isStepped = ({ parts: { tones, tables } }: Forcing): boolean =>
      (jumps.length === 0 || tones.length === 0) &&
      tables.every(({ table: { t, value, period } }) =>
        jumps.length > 0 &&
        t.every((time, i) =>
          value[i] === (value[i + 1] ?? value[0]) || time === (t[i + 1] ?? t[0] + period!)
        )
      );
    if (jumps.length > MAX_JUMPS || !isStepped(headroom) || !isStepped(gap)) return;

    const scaled = (forcing: Forcing, unit: number, inside: number): Wave =>
      waveOf(
        (jumps.length > 0 ? forcing.at(inside) : forcing.parts.offset) / unit,
        forcing.parts.tones.map(({ amplitude, omega, phase }) => (
          { amplitude: amplitude / unit, omega: omega / leak, phase }
        )),
      );
    const courses = (jumps.length > 0 ? jumps : [0]).map((from, i): Course => {
      const inside = (from + (jumps[i + 1] ?? jumps[0] + period)) / 2;
      const wave = scaled(headroom, leak * deviation, inside);
      const depth = headroom.evolve(0, from, from + period) / -Math.expm1(-leak * period);
      const excess = jumps.length > 0 ? depth / deviation - wave.level : 0;
      const restart = scaled(gap, deviation, inside);
      return { headroom: wave, gap: restart, settled: responseTo(wave), excess };
    });
    const orbit = new Orbit(
      leak * period || Infinity,
      jumps.length > 0 ? [] : omegas,
      leak * (period > 0 ? wrap(refractory, period) : refractory),
      leastGap / deviation,
      jumps.map((t) => leak * t),
      courses,
      hasSections,
    );
    // It is the crests that count, which can make a neuron fire often under a high mean barrier.
    return orbit.rate >= GAUSSIAN_PEAK * Math.exp(-RARE_BARRIER) ? orbit : undefined;
  }

  /** The time after which the paths have forgotten their restart to this accuracy. */
  forgetting(accuracy: number): number {
    return Math.log(this.memory / accuracy);
  }

  /** The jumps on either side of `t`, with the number of the course between them. */
  around(t: number): { last: number; next: number; index: number; isOnJump: boolean } {
    const { jumps, period } = this;
    if (jumps.length === 0) return { last: 0, next: Infinity, index: 0, isOnJump: false };
    const slack = ON_JUMP * Math.max(period, t);
    const origin = period * Math.floor((t + slack - jumps[0]) / period);
    const index = Math.max(0, lastAtOrBefore(jumps, t + slack - origin));
    const [last, next] = [origin + jumps[index], origin + (jumps[index + 1] ?? jumps[0] + period)];
    return { last, next, index, isOnJump: t - last <= slack };
  }

  courseFrom(t: number): Course {
    const { last, index } = this.around(t);
    const { headroom, gap, settled, excess } = this.courses[index];
    return {
      headroom: delayed(headroom, t),
      gap: delayed(gap, t),
      settled: delayed(settled, t),
      excess: excess && excess * Math.exp(last - t),
    };
  }
}
