/** The error that rounding leaves in all passes alike, and that their difference cannot show. */
import type { Forcing } from "../numerics/forcing.ts";
import type { ReducedProblem } from "../numerics/reduce.ts";

/** The size of what is rounded in a headroom: its terms, and their phases up to `lifetime`. */
function roundedSize({ parts }: Forcing, lifetime: number): number {
  const { offset, slope, tones, decays, tables, fit } = parts;
  let size = Math.abs(offset) + Math.abs(slope) * lifetime;
  for (const { amplitude, omega, phase } of tones) {
    size += Math.abs(amplitude) * (1 + (omega * lifetime + Math.abs(phase)) / Math.hypot(1, omega));
  }
  for (const { amplitude, rate } of decays ?? []) {
    size += Math.abs(amplitude) * Math.exp(Math.max(0, -rate * lifetime));
  }
  for (const { table } of tables) {
    const reach = table.value.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    size += reach * (table.period === undefined ? 1 : 1 + lifetime);
  }
  // A fitted function is right to about 100 ulps, not to one.
  if (fit) size += 100 * fit.series.reduce((most, [x]) => Math.max(most, Math.abs(x)), size);
  return size;
}

/**
 * The relative error of a value against its logarithm, for paths that live up to `lifetime`. The
 * headroom is known to a few ulps of its terms and phases, and g responds as exp(−depth²/2) does.
 * `peaks` are those of the densities: a far bound that no path reaches adds nothing.
 */
export function sharedRounding(
  { headroom, lower, noise, leak }: ReducedProblem,
  lifetime: number,
  peaks: readonly number[],
): (logValue: number) => number {
  const headrooms = lower ? [headroom, lower.headroom] : [headroom];
  const reached = headrooms.filter((_, side) => peaks[side] > 0);
  const size = Math.max(
    ...(reached.length > 0 ? reached : headrooms).map((each) => roundedSize(each, lifetime)),
  );
  // A drift adds up for as long as the process remembers, against a deviation that grows as the root.
  const memory = leak === 1 ? 1 : Math.min(lifetime, 1 / Math.abs(leak));
  const deviations = size * Math.sqrt(memory / noise);
  return (logValue) => {
    const depth = 1 + Math.sqrt(2 * Math.max(0, -logValue));
    return Number.EPSILON * depth * (2 * depth + deviations);
  };
}
