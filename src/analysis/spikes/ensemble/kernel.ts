/** What the free Gaussians released in one span bring to the threshold at the nodes of another. */
import { decayOver, riseOver } from "../../../numerics/fast_math.ts";
import { gaussRule } from "../../../numerics/legendre.ts";
import { scale } from "../../../numerics/vectors.ts";
import { cardinalsAt, NODES, POSITIONS, type Span } from "./span.ts";

export const GAUSSIAN_PEAK = 1 / Math.sqrt(2 * Math.PI);

/** From this position on, the kernel's singularity is too far off to trouble a span's own nodes. */
const CLEAR = 1.2;
/** Points in √lag, in which a polynomial has twice its degree. */
const POINTS = NODES + 2;
/** A cell in √lag ends at most this many times as far from the singularity as it begins. */
const WIDEST_RATIO = 8;
/**
 * A rule errs by exp(−2π²/c) on a peak whose exponent has the second difference c between nodes.
 * This stands for 2π², less a share for the polynomial that the peak multiplies.
 */
const SHARPNESS = 13;
const MAX_DEPTH = 24;
/** In deviations: how much nearer than at any node a Gaussian may come between them. */
const DIP = 0.5;

const RULE = gaussRule(POINTS);

/** Gaussians as the threshold sees them, one for each node of a rule. */
export class Gaussians {
  readonly means = new Float64Array(POINTS);
  readonly precisions = new Float64Array(POINTS);
  readonly exponents = new Float64Array(POINTS);

  /** Factors under e^(−`digits`) are left out. */
  constructor(readonly digits: number) {}

  set(i: number, mean: number, variance: number): void {
    const precision = this.precisions[i] = 1 / variance;
    this.means[i] = mean;
    this.exponents[i] = 0.5 * mean * mean * precision;
  }

  /** The kernel of docs/volterra.md. */
  flux(i: number, pull: number): number {
    const precision = this.precisions[i];
    return GAUSSIAN_PEAK * Math.sqrt(precision) * decayOver(this.exponents[i]) *
      (2 * this.means[i] * precision + pull);
  }

  /** Whether the first `count` follow each other closely enough wherever they matter. */
  areResolved(count: number, sharpness: number): boolean {
    const { means, exponents, digits } = this;
    for (let i = 0; i < count; i++) {
      const here = exponents[i];
      const before = exponents[i > 0 ? i - 1 : 0], after = exponents[i + 1 < count ? i + 1 : i];
      const bend = Math.abs(before + after - 2 * here);
      // A peak can hide between nodes, at the vertex of the parabola or where the mean passes 0.
      const lowest = here < before && here < after
        ? here - (after - before) ** 2 / (8 * bend)
        : here;
      if ((digits - lowest) * bend > sharpness) return false;
      if (i > 0 && means[i] * means[i - 1] < 0 && here + before > digits) return false;
    }
    return true;
  }
}

/** The cardinals at the points of the one cell that reaches from each node back to the start of its span. */
const OWN_CARDINALS = Array.from(POSITIONS, (x) => {
  const table = new Float64Array(POINTS * NODES);
  RULE.nodes.forEach((node, k) => {
    const cardinals = table.subarray(k * NODES, (k + 1) * NODES);
    scale(cardinals, 1 / cardinalsAt(x * (1 - node * node), cardinals));
  });
  return table;
});

export class Kernel {
  /** The Gaussians evaluated so far, as a measure of work. */
  evaluations = 0;
  private readonly gaussians: Gaussians;
  private readonly cardinals = new Float64Array(NODES);
  private readonly row = new Float64Array(NODES);

  constructor(digits: number) {
    this.gaussians = new Gaussians(digits);
  }

  /** False if nothing from a source that starts `lead` before the target comes near the threshold. */
  reaches(target: Span, source: Span, lead: number): boolean {
    if (lead + target.length <= 0) return false;
    if (lead < CLEAR * source.length) return true;
    let lowest = Infinity, highest = -Infinity;
    for (let j = 0; j < NODES; j++) {
      lowest = Math.min(lowest, source.places[j] * source.decays[j]);
      highest = Math.max(highest, source.places[j] * source.decays[j]);
    }
    const reach = DIP + Math.sqrt(2 * this.gaussians.digits * riseOver(2 * (lead + target.length)));
    let above = 0, below = 0;
    for (let i = 0; i < NODES; i++) {
      const decay = decayOver(lead + target.offsets[i] - source.length);
      if (target.places[i] - highest * decay > reach) below++;
      if (lowest * decay - target.places[i] > reach) above++;
    }
    return above + below < NODES;
  }

  /** Adds `sign` times the weights on the source's values to a block whose rows are `stride` apart. */
  add(
    block: Float64Array,
    stride: number,
    target: Span,
    source: Span,
    lead: number,
    sign: number,
  ): void {
    const { row } = this;
    for (let i = 0; i < NODES; i++) {
      const time = lead + target.offsets[i];
      if (time <= 0) continue;
      const [x, depth, pull] = [source.position(time), target.places[i], target.pulls[i]];
      if (x < CLEAR || !this.byOwnNodes(source, time, depth, pull)) {
        row.fill(0);
        const known = source === target && lead === 0 ? OWN_CARDINALS[i] : undefined;
        const [low, high] = [Math.sqrt(Math.max(0, x - 1)), Math.sqrt(x)];
        this.byCells(source, x, depth, pull, low, high, 0, known);
      }
      for (let j = 0; j < NODES; j++) block[i * stride + j] += sign * row[j];
    }
  }

  private byOwnNodes(source: Span, time: number, depth: number, pull: number): boolean {
    const { gaussians, row } = this;
    const { places, decays, weights } = source;
    const sinceEnd = decayOver(time - source.length);
    for (let j = 0; j < NODES; j++) {
      const decay = sinceEnd * decays[j];
      gaussians.set(j, depth - places[j] * decay, 1 - decay * decay);
    }
    this.evaluations += NODES;
    if (!gaussians.areResolved(NODES, SHARPNESS)) return false;
    for (let j = 0; j < NODES; j++) row[j] = weights[j] * gaussians.flux(j, pull);
    return true;
  }

  /** Integrates over the positions x − w², with w from `low` to `high`. */
  private byCells(
    source: Span,
    x: number,
    depth: number,
    pull: number,
    low: number,
    high: number,
    level: number,
    knownCardinals?: Float64Array,
  ): void {
    const { gaussians, row, cardinals } = this;
    const { length, rooted } = source;
    const isWide = low > 0 && high > WIDEST_RATIO * low;
    for (let k = 0; k < POINTS && !isWide; k++) {
      const w = low + RULE.nodes[k] * (high - low);
      const y = x - w * w;
      const risen = riseOver(length * w * w * (rooted ? x + y : 1));
      const place = source.placeAt(length * (rooted ? y * y : y));
      gaussians.set(k, depth - place + place * risen, risen * (2 - risen));
    }
    this.evaluations += POINTS;
    if (isWide || (level < MAX_DEPTH && !gaussians.areResolved(POINTS, SHARPNESS))) {
      const middle = isWide ? Math.sqrt(low * high) : (low + high) / 2;
      this.byCells(source, x, depth, pull, low, middle, level + 1);
      this.byCells(source, x, depth, pull, middle, high, level + 1);
      return;
    }
    for (let k = 0; k < POINTS; k++) {
      if (gaussians.exponents[k] > gaussians.digits) continue;
      const w = low + RULE.nodes[k] * (high - low);
      const y = x - w * w;
      const weight = RULE.weights[k] * (high - low) * 2 * w * length * (rooted ? 2 * y : 1);
      const mass = weight * gaussians.flux(k, pull);
      if (knownCardinals) {
        for (let j = 0; j < NODES; j++) row[j] += mass * knownCardinals[k * NODES + j];
        continue;
      }
      const share = mass / cardinalsAt(y, cardinals);
      for (let j = 0; j < NODES; j++) row[j] += share * cardinals[j];
    }
  }
}
