/** A constant with tones, in the form that is quickest to read shortly after the time 0. */
import type { Tone } from "../../../model/signal.ts";
import { sineAndVersine } from "../../../numerics/fast_math.ts";

interface Harmonic extends Required<Tone> {
  /** The amplitude times the cosine and the sine of the phase. */
  cos: number;
  sin: number;
}

export interface Wave {
  level: number;
  tones: readonly Harmonic[];
}

const TURN = 2 * Math.PI;

function harmonic(amplitude: number, omega: number, phase: number): Harmonic {
  const [cos, sin] = [amplitude * Math.cos(phase), amplitude * Math.sin(phase)];
  return { amplitude, omega, phase, cos, sin };
}

export function waveOf(level: number, tones: readonly Required<Tone>[]): Wave {
  return { level, tones: tones.map((tone) => harmonic(tone.amplitude, tone.omega, tone.phase)) };
}

export function valueOf({ level, tones }: Wave, time: number): number {
  let sum = level;
  for (let i = 0; i < tones.length; i++) {
    const { omega, cos, sin } = tones[i], angle = omega * time;
    sum += cos - sineAndVersine(angle - TURN * Math.floor(angle / TURN), sin, cos);
  }
  return sum;
}

/** Adds `sign` times the wave at each of the times. */
export function addValues(
  { level, tones }: Wave,
  sign: number,
  times: ArrayLike<number>,
  out: Float64Array,
): void {
  for (let k = 0; k < times.length; k++) out[k] += sign * level;
  for (let i = 0; i < tones.length; i++) {
    const omega = tones[i].omega, cos = sign * tones[i].cos, sin = sign * tones[i].sin;
    for (let k = 0; k < times.length; k++) {
      out[k] += cos - sineAndVersine(omega * times[k], sin, cos);
    }
  }
}

/** The same wave on a clock that starts at this time. */
export function delayed(wave: Wave, time: number): Wave {
  if (wave.tones.length === 0) return wave;
  const tones = wave.tones.map(({ amplitude, omega, phase }) =>
    harmonic(amplitude, omega, phase + omega * time)
  );
  return { level: wave.level, tones };
}

/** The response to a wave in dy/dt = −y + wave. */
export function responseTo({ level, tones }: Wave): Wave {
  const filtered = tones.map(({ amplitude, omega, phase }) =>
    harmonic(amplitude / Math.hypot(1, omega), omega, phase - Math.atan(omega))
  );
  return { level, tones: filtered };
}

/** How far the wave can get from its level. */
export function swingOf({ tones }: Wave): number {
  return tones.reduce((sum, { amplitude }) => sum + Math.abs(amplitude), 0);
}
