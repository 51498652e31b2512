/**
 * The equation of the stationary spike density ν. The paths are a free Gaussian from the reset for
 * each past spike, less one from the threshold, and their flux through the threshold is ν.
 */
import { addScaled, dot, scale } from "../../../numerics/vectors.ts";
import { OutOfWork } from "../torus_waits.ts";
import { addProduct, gmres, invertOnePlus } from "./algebra.ts";
import type { Effort } from "./effort.ts";
import { NODES, Span } from "./span.ts";

/** A matrix that acts on the values of the span with this number. */
type Link = [source: number, matrix: Float64Array];

/** The equations at the nodes of one span. */
interface Rows {
  /** The spans that act through their own Gaussians. */
  near: Link[];
  /** Those that pass into the modes at its start. */
  ripe: Link[];
  output: Float64Array;
  inverse: Float64Array;
}

/** About 250 MB. */
const MAX_ENTRIES = 3e7;
const CHUNK = 2 ** 16;
/** Stands in for the flux of the settled paths where they never come near the threshold. */
const LEAST_FLUX = 1e-14;
/** The residual, as a part of the accuracy. A regular neuron amplifies it by about 1/CV². */
const RESIDUAL = 1e-4;

/** Cuts matrices with a side of `NODES` from large arrays, which are far cheaper than many small ones. */
function matrixStore(): (side: number) => Float64Array {
  let [chunk, used, entries] = [new Float64Array(0), 0, 0];
  return (side) => {
    if (used + side * NODES > chunk.length) {
      if ((entries += CHUNK) > MAX_ENTRIES) throw new OutOfWork();
      [chunk, used] = [new Float64Array(CHUNK), 0];
    }
    return chunk.subarray(used, used += side * NODES);
  };
}

async function rowsOf(spans: readonly Span[], effort: Effort): Promise<Rows[]> {
  const { orbit, kernel, modes } = effort;
  const { period, refractory } = orbit;
  const resets = spans.map(({ start, end, rooted }) =>
    new Span(orbit, start + refractory, end + refractory, rooted, true)
  );
  const families = [spans, resets].map((sources, isReset) => {
    const ripening = sources.reduce((most, span) => Math.max(most, modes.ripening(span)), 0);
    // Sources are numbered through all periods, from 0 for the first of this one.
    const indexOf = (n: number): number => n - spans.length * Math.floor(n / spans.length);
    const leadOf = (n: number, t: number): number =>
      t - sources[indexOf(n)].start - period * Math.floor(n / spans.length);
    const ageOf = (n: number, t: number): number => leadOf(n, t) - sources[indexOf(n)].length;
    let oldest = 0;
    while (ageOf(oldest - 1, spans.at(-1)!.start - period) < ripening) oldest--;
    const last = oldest + spans.length;
    return { sources, sign: isReset ? 1 : -1, ripening, indexOf, leadOf, ageOf, oldest, last };
  });

  const all: Rows[] = [];
  const zeros = matrixStore();
  for (const [p, target] of spans.entries()) {
    const near = new Map<number, Float64Array>();
    const [own, ripe]: [Float64Array, Link[]] = [zeros(NODES), []];
    for (const family of families) {
      const { sources, sign, ripening, indexOf, leadOf, ageOf, last } = family;
      // Each source ripens exactly once in a period, however the ages round.
      for (; family.oldest < last; family.oldest++) {
        const [index, age] = [indexOf(family.oldest), ageOf(family.oldest, target.start)];
        if (age < ripening && p + 1 < spans.length) break;
        ripe.push([index, modes.intake(zeros(modes.count), sources[index], age, sign)]);
      }
      for (let n = family.oldest; leadOf(n, target.end) > 0 && n <= p; n++) {
        const [index, lead] = [indexOf(n), leadOf(n, target.start)];
        if (!kernel.reaches(target, sources[index], lead)) continue;
        if (n !== p && !near.has(index)) near.set(index, zeros(NODES));
        const [block, factor] = n === p ? [own, -sign] : [near.get(index)!, sign];
        kernel.add(block, NODES, target, sources[index], lead, factor);
      }
    }
    const output = modes.output(zeros(modes.count), target);
    all.push({ near: [...near], ripe, output, inverse: invertOnePlus(own) });
    await effort.spend(0, p / spans.length);
  }
  return all;
}

/** The values of ν at the nodes of spans that cover a period, with the mean 1. It starts from `guess`. */
export async function solveBalance(
  spans: readonly Span[],
  effort: Effort,
  guess: Float64Array,
): Promise<Float64Array> {
  const { modes, accuracy, orbit: { period } } = effort;
  const rows = await rowsOf(spans, effort);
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
    spans.forEach(({ length }, p) => {
      takeIn(rows[p].ripe, amplitudes, past);
      modes.age(amplitudes, length);
    });
    for (let k = 0; k < modes.count; k++) amplitudes[k] *= k && -1 / Math.expm1(-k * period);
    const values = past.slice();
    rows.forEach(({ near, ripe, output, inverse }, p) => {
      takeIn(ripe, amplitudes, values);
      for (let i = 0; i < NODES; i++) sum[i] = supply * settled[p * NODES + i];
      takeIn(near, sum, values);
      addProduct(sum, output, modes.count, amplitudes);
      addProduct(solved.fill(0), inverse, NODES, sum);
      values.set(solved, p * NODES);
      modes.age(amplitudes, spans[p].length);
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
