/**
 * The equation of the stationary spike density ν. The paths are a free Gaussian from the reset for
 * each past spike, less one from the threshold, and their flux through the threshold is ν.
 */
import { addScaled, dot, scale } from "../../../numerics/vectors.ts";
import { OutOfWork } from "../torus_waits.ts";
import { addProduct, gmres } from "./algebra.ts";
import { type Blocks, type Link, rowsOf } from "./balance_rows.ts";
import type { Effort } from "./effort.ts";
import { age, Modes } from "./modes.ts";
import { NODES, type Span } from "./span.ts";

/** Stands in for the flux of the settled paths where they never come near the threshold. */
const LEAST_FLUX = 1e-14;
/** The residual, as a part of the accuracy. A regular neuron amplifies it by about 1/CV². */
const RESIDUAL = 1e-4;
/** About how often the weights of the modes are used, beside those of the kernel, which are kept. */
const USES = 15;

/** The values of ν at the nodes of spans that cover a period, with the mean 1. It starts from `guess`. */
export async function solveBalance(
  spans: readonly Span[],
  effort: Effort,
  blocks: Blocks,
  guess: Float64Array,
): Promise<Float64Array> {
  const { digits, accuracy, orbit: { period } } = effort;
  const modes = new Modes(digits, spans.length / period, USES);
  const rows = await rowsOf(spans, effort, modes, blocks);
  const shares = Float64Array.from(spans.flatMap(({ weights }) => weights), (w) => w / period);
  const settled = shares.map((_, i) =>
    rows[Math.floor(i / NODES)].output[i % NODES * modes.count] + LEAST_FLUX
  );
  scale(settled, 1 / dot(shares, settled.map(Math.abs)));
  const [amplitudes, sum, solved] = [modes.count, NODES, NODES].map((n) => new Float64Array(n));
  const takeIn = (links: Link[], into: Float64Array, values: Float64Array): void => {
    for (const link of links) addProduct(into, link[1], NODES, values, link[0] * NODES);
  };

  /** One more period after ν has always been `past`, with `supply` times the settled paths. */
  function nextPeriod(past: Float64Array, supply: number): Float64Array {
    amplitudes.fill(0);
    for (const { ripe, decay } of rows) {
      takeIn(ripe, amplitudes, past);
      age(amplitudes, decay);
    }
    for (let k = 0; k < modes.count; k++) amplitudes[k] *= k && -1 / Math.expm1(-k * period);
    const values = past.slice();
    rows.forEach(({ near, ripe, output, inverse, decay }, p) => {
      takeIn(ripe, amplitudes, values);
      for (let i = 0; i < NODES; i++) sum[i] = supply * settled[p * NODES + i];
      takeIn(near, sum, values);
      addProduct(sum, output, modes.count, amplitudes);
      addProduct(solved.fill(0), inverse, NODES, sum);
      values.set(solved, p * NODES);
      age(amplitudes, decay);
    });
    return values;
  }

  // The supply only scales ν, and above threshold it is next to 0. Taking it as 1 less the mean of ν
  // keeps the system regular there too.
  const change = addScaled(nextPeriod(guess, 1 - dot(shares, guess)), -1, guess);
  const correction = gmres(
    (x) => addScaled(scale(nextPeriod(x, -dot(shares, x)), -1), 1, x),
    change,
    RESIDUAL * accuracy * Math.sqrt(guess.length),
  );
  if (!correction) throw new OutOfWork();
  const values = addScaled(correction, 1, guess);
  return scale(values, 1 / dot(shares, values));
}
