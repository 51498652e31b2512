/**
 * The boundary that the undriven process must reach, eq. (27) of the paper:
 *
 *     S(t) = a − A/(1 + ω²)·[cos(ωt + φ) + ω·sin(ωt + φ) − e^(−t)].
 *
 * S(0) = a needs the factor cos φ + ω·sin φ on e^(−t), which the paper omits; see docs/theory.md.
 */
import type { Tone } from "../model/signal.ts";

/** S(t) − a: its two tones, and its coefficient of e^(−t) as printed and as corrected. */
export function movingBoundary(
  { amplitude, omega, phase }: Required<Tone>,
): { tones: Required<Tone>[]; printed: number; corrected: number } {
  const size = amplitude / (1 + omega * omega);
  const tones = [
    { amplitude: -size, omega, phase },
    { amplitude: -size * omega, omega, phase: phase - Math.PI / 2 },
  ];
  return { tones, printed: size, corrected: size * (Math.cos(phase) + omega * Math.sin(phase)) };
}
