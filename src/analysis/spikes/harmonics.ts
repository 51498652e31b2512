/** What a Fourier series of few terms misses of a table. */
import type { Forcing } from "../../numerics/forcing.ts";
import { quadrature } from "../../numerics/quadrature.ts";
import { densitySensitivity } from "../../solvers/langevin/step_accuracy.ts";
import { breaksOf, edgesOf } from "./cells.ts";
import type { Firing } from "./restart.ts";

/** Integrates half a cycle of the highest harmonic to rounding. */
const POINTS = 8;
/** A step of the drive is twice what the series misses, and the density's response twice the rule's. */
const RESPONSE = 4;

/** A series as its cosine and sine terms, interleaved, from the constant on. */
type Series = Float64Array;

function addHarmonics(series: Series, angle: number, mass: number): void {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  let [real, imaginary] = [mass, 0];
  for (let k = 0; k < series.length; k += 2) {
    series[k] += real;
    series[k + 1] += imaginary;
    const next = real * cos - imaginary * sin;
    imaginary = real * sin + imaginary * cos;
    real = next;
  }
}

/** The density, with mean 1, of the masses that were added to the series. */
function sumHarmonics(series: Series, angle: number): number {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  let [real, imaginary, sum] = [cos, sin, 0];
  for (let k = 2; k < series.length; k += 2) {
    sum += series[k] * real + series[k + 1] * imaginary;
    const next = real * cos - imaginary * sin;
    imaginary = real * sin + imaginary * cos;
    real = next;
  }
  return series[0] + 2 * sum;
}

/**
 * A heuristic bound on the relative ripple that the drive's higher harmonics put on the density of
 * spikes. Two passes that both lack those harmonics can agree without showing it.
 */
export function missedRipple(firing: Firing, period: number, harmonics: number): number {
  const { noise, noiseScale, headroom, leak } = firing;
  const [omega, spacing] = [2 * Math.PI / period, period / (2 * harmonics + 1)];
  const edges = edgesOf(period, breaksOf(firing, period), spacing);
  const largestMiss = (f: Forcing, sensitivity: (value: number) => number): number => {
    const series = new Float64Array(2 * harmonics + 2);
    quadrature(edges, POINTS, (t, w) => addHarmonics(series, omega * t, f.at(t) * w / period));
    let largest = 0;
    quadrature(edges, POINTS, (t) => {
      const value = f.at(t);
      largest = Math.max(
        largest,
        Math.abs(value - sumHarmonics(series, omega * t)) * sensitivity(value),
      );
    });
    return largest;
  };
  const duration = Math.min(1 / leak, spacing);
  // Behind a barrier the rate follows the height of that too.
  const byDrive = largestMiss(
    headroom,
    (b) =>
      densitySensitivity(noise, b, duration) * (1 + Math.max(0, b) * Math.sqrt(duration / noise)),
  );
  return RESPONSE * (byDrive + (noiseScale ? largestMiss(noiseScale, (scale) => 1 / scale) : 0));
}
