/** The weights in the equation of the spike density, on spans that cover a period. */
import { invertOnePlus } from "./algebra.ts";
import type { Effort } from "./effort.ts";
import type { Modes } from "./modes.ts";
import { NODES, restartsAfter, type Span } from "./span.ts";
import { arrayStore } from "./store.ts";

/** A matrix that acts on the values of the span with this number. */
export type Link = [source: number, matrix: Float64Array];

/** The equations at the nodes of one span. */
interface Rows {
  /** The spans that act through their own Gaussians. */
  near: Link[];
  /** Those that pass into the modes at its start. */
  ripe: Link[];
  output: Float64Array;
  inverse: Float64Array;
  /** Of the modes, over the span. */
  decay: Float64Array;
}

/** About 300 MB, for the kernel and again for the modes. */
const MAX_ENTRIES = 4e7;

function kept<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = known.get(key);
  if (value === undefined) known.set(key, value = make());
  return value;
}

/** The weights of the kernel between pairs of spans. They are kept, since most spans outlast a refinement. */
export class Blocks {
  private readonly zeros = arrayStore(MAX_ENTRIES);
  private readonly restarts = new Map<Span, Span>();
  private readonly inverses = new Map<Span, Float64Array>();
  /** By target, source and the periods between them; null where nothing arrives. */
  private readonly blocks = new Map<Span, Map<Span, (Float64Array | null)[]>>();

  constructor(private readonly effort: Effort) {}

  restartsAfter(span: Span): Span {
    return kept(this.restarts, span, () => restartsAfter(this.effort.orbit, span));
  }

  /** Solves for the values of a span, given what all others bring to it. */
  inverse(span: Span): Float64Array {
    return kept(
      this.inverses,
      span,
      () => ownInverse(this.effort, span, this.restartsAfter(span), this.zeros(NODES ** 2)),
    );
  }

  /** `sign` times what the source brings from this many periods before. */
  between(target: Span, source: Span, periods: number, sign: number): Float64Array | null {
    const { kernel, orbit: { period } } = this.effort;
    const known = kept(kept(this.blocks, target, () => new Map()), source, () => []);
    if (known[periods] !== undefined) return known[periods];
    const lead = target.start - source.start + period * periods;
    if (!kernel.reaches(target, source, lead)) return known[periods] = null;
    const block = known[periods] = this.zeros(NODES ** 2);
    kernel.add(block, NODES, target, source, lead, sign);
    return block;
  }
}

/** Fills a block of zeros with the inverse of a span's equations in its own values. */
export function ownInverse(
  { kernel }: Effort,
  span: Span,
  restarts: Span,
  block: Float64Array,
): Float64Array {
  kernel.add(block, NODES, span, span, 0, 1);
  const lead = span.start - restarts.start;
  if (kernel.reaches(span, restarts, lead)) kernel.add(block, NODES, span, restarts, lead, -1);
  return invertOnePlus(block);
}

/** The ages at which the spans of a period pass into the modes, which they do in their order. */
function ripeningsOf(sources: readonly Span[], modes: Modes): number[] {
  const ages = sources.map((span) => modes.ripening(span));
  for (let n = 1; n < 2 * ages.length; n++) {
    const i = n % ages.length;
    ages[i] = Math.max(ages[i], ages.at(i - 1)! - sources[i].length);
  }
  return ages;
}

export async function rowsOf(
  spans: readonly Span[],
  effort: Effort,
  modes: Modes,
  blocks: Blocks,
): Promise<Rows[]> {
  const { period } = effort.orbit;
  // Sources are numbered through all periods, from 0 for the first of this one.
  const periodsBack = (n: number): number => Math.ceil(-n / spans.length);
  const indexOf = (n: number): number => n + spans.length * periodsBack(n);
  const resets = spans.map((span) => blocks.restartsAfter(span));
  const families = [spans, resets].map((sources, isReset) => {
    const ripenings = ripeningsOf(sources, modes);
    const leadOf = (n: number, t: number): number =>
      t - sources[indexOf(n)].start + period * periodsBack(n);
    const ageOf = (n: number, t: number): number => leadOf(n, t) - sources[indexOf(n)].length;
    const isRipe = (n: number, t: number): boolean => ageOf(n, t) >= ripenings[indexOf(n)];
    let oldest = 0;
    while (!isRipe(oldest - 1, spans.at(-1)!.start - period)) oldest--;
    const last = oldest + spans.length;
    return { sources, sign: isReset ? 1 : -1, leadOf, ageOf, isRipe, oldest, last };
  });

  const all: Rows[] = [];
  const zeros = arrayStore(MAX_ENTRIES);
  for (const [p, target] of spans.entries()) {
    const [near, ripe]: Link[][] = [[], []];
    for (const family of families) {
      const { sources, sign, leadOf, ageOf, isRipe, last } = family;
      // Each source ripens exactly once in a period, however the ages round.
      for (; family.oldest < last; family.oldest++) {
        if (!isRipe(family.oldest, target.start) && p + 1 < spans.length) break;
        const [index, age] = [indexOf(family.oldest), ageOf(family.oldest, target.start)];
        ripe.push([index, modes.intake(zeros(modes.count * NODES), sources[index], age, sign)]);
      }
      for (let n = family.oldest; leadOf(n, target.end) > 0 && n < p; n++) {
        const block = blocks.between(target, sources[indexOf(n)], periodsBack(n), sign);
        if (block) near.push([indexOf(n), block]);
      }
    }
    const output = modes.output(zeros(modes.count * NODES), target);
    const decay = modes.decayOver(target.length, zeros(modes.count));
    all.push({ near, ripe, output, inverse: blocks.inverse(target), decay });
    await effort.spend(0, p / spans.length);
  }
  return all;
}
