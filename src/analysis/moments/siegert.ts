/**
 * The moments under constant drive, as integrals over z = (x − I)/√(2D) from the start to the threshold:
 * mean = √π ∫ erfcx(−z) dz (Siegert), and variance = 2π ∫ dz ∫ e^(z² − v²)·erfcx(−v)² dv over v < z.
 */
import { erfcx } from "../../numerics/erfcx.ts";
import { integral } from "../../numerics/quadrature.ts";
import type { Moments } from "./moments.ts";

/** The inner integrand has fallen by e^(−45) after this many of its decay lengths. */
const INNER_REACH = 48;

/**
 * ∫f from 0 to `length` on panels that double from `first`. Both integrands fall off from 0, fast at
 * first and then as a power, so each panel is either resolved or negligible.
 */
function gradedIntegral(
  f: (s: number) => number,
  first: number,
  length: number,
  points: number,
): number {
  const edges = [0];
  for (let edge = 0; edge < length;) {
    edge = Math.min(length, Math.max(first, 2 * edge));
    edges.push(edge);
  }
  return integral(edges, points, f);
}

/** The moments at a height β = b/√D from a start `distance` below the threshold, also in units of √D. */
export function siegertMoments(height: number, distance: number, points: number): Moments {
  const [top, length] = [height / Math.SQRT2, distance / Math.SQRT2];
  // Both moments are carried divided by e^barrier, which keeps the squares finite.
  const barrier = Math.max(top, 0) ** 2;
  const scaled = (z: number, logFactor: number): number =>
    z > 0
      ? 2 * Math.exp(z * z + logFactor - barrier) - erfcx(z) * Math.exp(logFactor - barrier)
      : erfcx(-z) * Math.exp(logFactor - barrier);
  const decayLength = (z: number): number => 1 / (1 + 2 * Math.abs(z));
  const inner = (z: number): number => {
    const integrand = (s: number): number => scaled(z - s, s * (z - s / 2)) ** 2;
    return gradedIntegral(
      integrand,
      decayLength(z),
      Math.max(z, 0) + INNER_REACH * decayLength(Math.min(z, 0)),
      points,
    );
  };
  const outer = (f: (z: number) => number): number =>
    gradedIntegral((s) => f(top - s), decayLength(top), length, points);
  const mean = Math.sqrt(Math.PI) * outer((z) => scaled(z, 0));
  const deviation = Math.sqrt(2 * Math.PI * outer(inner));
  // In two halves, so that a result just under the largest double is not lost.
  const half = Math.exp(barrier / 2);
  return { mean: mean * half * half, deviation: deviation * half * half };
}
