import type { FullSignal, Tone } from "../model/signal.ts";
import type { ForcingParts } from "./forcing.ts";

/** `weight` times a signal s; or, if it is a bound, times leak·s + ds/dt. */
export interface SignalTerm {
  signal: FullSignal;
  weight: number;
  isBound?: boolean;
}

/** Slower tones are constant for any horizon, and their squares would underflow. */
const SLOWEST_OMEGA = 1e-100;

/** The sum of the terms, as the parts of a forcing with this leak. */
export function combineSignals(leak: number, terms: readonly SignalTerm[]): ForcingParts {
  const parts: ForcingParts = { leak, offset: 0, slope: 0, tones: [], decays: [], tables: [] };
  const tones: Required<Tone>[] = [];
  const decays = new Map<number, number>();
  let velocity = 0;
  for (const { signal, weight, isBound } of terms) {
    const [valueWeight, slopeWeight] = isBound ? [weight * leak, weight] : [weight, 0];
    parts.offset += valueWeight * signal.offset;
    parts.slope += valueWeight * signal.slope;
    velocity += slopeWeight * signal.slope;
    for (const { amplitude, omega, phase } of signal.tones) {
      // A tone plus its derivative is again a tone.
      const [gain, lead] = isBound ? [Math.hypot(leak, omega), Math.atan2(omega, leak)] : [1, 0];
      tones.push({ amplitude: weight * amplitude * gain, omega, phase: phase + lead });
    }
    for (const { amplitude, rate } of signal.decays ?? []) {
      decays.set(rate, (decays.get(rate) ?? 0) + amplitude * (valueWeight - slopeWeight * rate));
    }
    if (signal.table) parts.tables.push({ table: signal.table, weight: valueWeight, slopeWeight });
  }
  parts.offset += velocity;
  for (const { amplitude, omega, phase } of tones) {
    if (Math.abs(omega) < SLOWEST_OMEGA) parts.offset += amplitude * Math.cos(phase);
    else if (amplitude !== 0) {
      parts.tones.push({ amplitude, omega: Math.abs(omega), phase: Math.sign(omega) * phase });
    }
  }
  for (const [rate, amplitude] of decays) {
    if (rate === 0) parts.offset += amplitude;
    else if (amplitude !== 0) parts.decays.push({ amplitude, rate });
  }
  return parts;
}
