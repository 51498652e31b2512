/**
 * The periodic mean of a free path, as its depth below the threshold. Throughout this folder, times
 * are in units of 1/leak and distances in stationary deviations of x.
 */
import type { Tone } from "../../../model/signal.ts";
import { lastAtOrBefore } from "../../../model/table.ts";
import type { Forcing } from "../../../numerics/forcing.ts";
import { breaksOf, wrap } from "../cells.ts";
import { isRare, type Task } from "../task.ts";

type Tones = readonly Required<Tone>[];

/** A constant with tones. */
interface Wave {
  level: number;
  tones: Tones;
}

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
/** The work grows with the period, and beyond this one a solve for each restart is cheaper. */
const MAX_PERIOD = 500;
/** So it is for a nearer restart, whose bursts need very short spans throughout. */
const LEAST_GAP = 0.1;
/** Times this near to a jump, as a part of the period or of themselves, are on it. */
const ON_JUMP = 1e-12;

export function valueOf({ level, tones }: Wave, time: number): number {
  let sum = level;
  for (let i = 0; i < tones.length; i++) {
    sum += tones[i].amplitude * Math.cos(tones[i].omega * time + tones[i].phase);
  }
  return sum;
}

export function depthOf({ settled, excess }: Course, time: number): number {
  return valueOf(settled, time) + (excess === 0 ? 0 : excess * Math.exp(-time));
}

function delayed({ level, tones }: Wave, time: number): Wave {
  const turned = tones.map(({ amplitude, omega, phase }) => (
    { amplitude, omega, phase: (phase + omega * time) % (2 * Math.PI) }
  ));
  return { level, tones: turned };
}

/** The response to a wave in dy/dt = −y + wave. */
function responseTo({ level, tones }: Wave): Wave {
  const filtered = tones.map(({ amplitude, omega, phase }) => (
    { amplitude: amplitude / Math.hypot(1, omega), omega, phase: phase - Math.atan(omega) }
  ));
  return { level, tones: filtered };
}

export class Orbit {
  /** The largest drift towards the threshold, at the threshold. */
  readonly speed: number;
  /** Of the fastest tone. */
  readonly omega: number;

  /** `jumps` are those of one period, each with the course that it begins. Tones have one course. */
  private constructor(
    readonly period: number,
    /** Less whole periods, which change no phase. */
    readonly refractory: number,
    readonly leastGap: number,
    readonly jumps: readonly number[],
    readonly courses: readonly Course[],
  ) {
    const swing = ({ tones }: Wave): number =>
      tones.reduce((sum, { amplitude }) => sum + Math.abs(amplitude), 0);
    this.speed = Math.max(0, ...courses.map(({ headroom }) => swing(headroom) - headroom.level));
    const [{ headroom, gap }] = courses;
    this.omega = Math.max(0, ...[...headroom.tones, ...gap.tones].map(({ omega }) => omega));
  }

  /** Undefined unless the neuron is leaky and not rare, and either tones or steps are all that changes. */
  static of({ firing, period, leastGap }: Task): Orbit | undefined {
    const { leak, noise, noiseScale, relaxing, headroom, gap, refractory } = firing;
    if (!(leak > 0 && period > 0) || noiseScale || relaxing || isRare(firing)) return;
    const deviation = Math.sqrt(noise / leak);
    if (leak * period > MAX_PERIOD || leastGap < LEAST_GAP * deviation) return;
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

    const waveOf = (forcing: Forcing, unit: number, inside: number): Wave => ({
      level: (jumps.length > 0 ? forcing.at(inside) : forcing.parts.offset) / unit,
      tones: forcing.parts.tones.map(({ amplitude, omega, phase }) => (
        { amplitude: amplitude / unit, omega: omega / leak, phase }
      )),
    });
    const courses = (jumps.length > 0 ? jumps : [0]).map((from, i): Course => {
      const inside = (from + (jumps[i + 1] ?? jumps[0] + period)) / 2;
      const wave = waveOf(headroom, leak * deviation, inside);
      const depth = headroom.evolve(0, from, from + period) / -Math.expm1(-leak * period);
      const excess = jumps.length > 0 ? depth / deviation - wave.level : 0;
      const restart = waveOf(gap, deviation, inside);
      return { headroom: wave, gap: restart, settled: responseTo(wave), excess };
    });
    const scaled = jumps.map((t) => leak * t);
    const delay = leak * wrap(refractory, period);
    return new Orbit(leak * period, delay, leastGap / deviation, scaled, courses);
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
