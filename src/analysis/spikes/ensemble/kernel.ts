/** What the free Gaussians released in one span bring to the threshold at the nodes of another. */
import { decayOver, riseOver } from "../../../numerics/fast_math.ts";
import { gaussRule } from "../../../numerics/legendre.ts";
import { addProduct, clear } from "./algebra.ts";
import { DIP, Gaussians } from "./gaussians.ts";
import { cardinalsAt, NODES, POSITIONS, type Span, spread } from "./span.ts";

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
/** A cell is cut down to the part that matters if that is less than this, and else it is halved. */
const TRIMMED = 0.8;

const RULE = gaussRule(POINTS);

/** Row j has its cardinal at the points of the one cell from each node back to the start of its span. */
const OWN_CARDINALS = Array.from(POSITIONS, (x) => {
  const [table, cardinals] = [new Float64Array(NODES * POINTS), new Float64Array(NODES)];
  RULE.nodes.forEach((node, k) => {
    const factor = cardinalsAt(x * (1 - node * node), cardinals);
    cardinals.forEach((cardinal, j) => table[j * POINTS + k] = cardinal / factor);
  });
  return table;
});

export class Kernel {
  /** The Gaussians evaluated so far, as a measure of work. */
  evaluations = 0;
  private readonly atNodes: Gaussians;
  private readonly inCell: Gaussians;
  private readonly row = new Float64Array(NODES);
  /** Of the points of a cell. */
  private readonly positions = new Float64Array(POINTS);
  private readonly offsets = new Float64Array(POINTS);
  private readonly risen = new Float64Array(POINTS);
  private readonly masses = new Float64Array(POINTS);

  constructor(private readonly digits: number) {
    this.atNodes = new Gaussians(NODES, digits);
    this.inCell = new Gaussians(POINTS, digits);
  }

  /** False if nothing from a source that starts `lead` before the target comes near the threshold. */
  reaches(target: Span, source: Span, lead: number): boolean {
    if (lead + target.length <= 0) return false;
    if (lead < CLEAR * source.length) {
      return !this.isOutOfReach(target.lowest, source, lead + target.length);
    }
    let lowest = Infinity, highest = -Infinity;
    for (let j = 0; j < NODES; j++) {
      lowest = Math.min(lowest, source.places[j] * source.decays[j]);
      highest = Math.max(highest, source.places[j] * source.decays[j]);
    }
    const reach = DIP + Math.sqrt(2 * this.digits * riseOver(2 * (lead + target.length)));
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
      if (time <= 0 || this.isOutOfReach(target.places[i], source, time)) continue;
      const x = source.position(time);
      if (x < CLEAR || !this.byOwnNodes(target, i, source, time)) {
        clear(row);
        const known = source === target && lead === 0 ? OWN_CARDINALS[i] : undefined;
        this.byCells(target, i, source, x, Math.sqrt(Math.max(0, x - 1)), Math.sqrt(x), 0, known);
      }
      for (let j = 0; j < NODES; j++) block[i * stride + j] += sign * row[j];
    }
  }

  /** Whether all that a source has released in this time since its start is still far below the threshold. */
  private isOutOfReach(depth: number, { highest }: Span, time: number): boolean {
    const decay = decayOver(time);
    const distance = depth - Math.max(highest, highest * decay) - DIP;
    return distance > 0 && distance * distance > 2 * this.digits * (1 - decay * decay);
  }

  private byOwnNodes(target: Span, i: number, source: Span, time: number): boolean {
    const { atNodes, row, atNodes: { means, variances } } = this;
    const { places, decays, weights } = source;
    const depth = target.places[i], sinceEnd = decayOver(time - source.length);
    for (let j = 0; j < NODES; j++) {
      const decay = sinceEnd * decays[j];
      means[j] = depth - places[j] * decay;
      variances[j] = 1 - decay * decay;
    }
    this.evaluations += NODES;
    if (!atNodes.areResolved(SHARPNESS)) return false;
    if (atNodes.last < 0) clear(row);
    else atNodes.fluxes(target.pulls, i, 0, row);
    for (let j = 0; j < NODES; j++) row[j] *= weights[j];
    return true;
  }

  /** Sets the Gaussians of a cell, as a node at this depth and position sees them. */
  private fillCell(source: Span, depth: number, x: number, low: number, high: number): Gaussians {
    const { positions, offsets, risen, inCell, inCell: { means, variances } } = this;
    const { length, rooted } = source;
    for (let k = 0; k < POINTS; k++) {
      const w = low + RULE.nodes[k] * (high - low);
      const y = positions[k] = x - w * w;
      offsets[k] = length * (rooted ? y * y : y);
      risen[k] = riseOver(length * w * w * (rooted ? x + y : 1));
    }
    source.placesAt(offsets, means);
    for (let k = 0; k < POINTS; k++) {
      means[k] = depth - means[k] + means[k] * risen[k];
      variances[k] = risen[k] * (2 - risen[k]);
    }
    this.evaluations += POINTS;
    return inCell;
  }

  /** Integrates over the positions x − w², with w from `low` to `high`. */
  private byCells(
    target: Span,
    i: number,
    source: Span,
    x: number,
    low: number,
    high: number,
    level: number,
    knownCardinals?: Float64Array,
  ): void {
    const isWide = low > 0 && high > WIDEST_RATIO * low;
    const cell = isWide ? undefined : this.fillCell(source, target.places[i], x, low, high);
    if (!cell || (!cell.areResolved(SHARPNESS) && level < MAX_DEPTH)) {
      const from = cell ? RULE.nodes[cell.first - 1] ?? 0 : 0;
      const to = cell ? RULE.nodes[cell.last + 1] ?? 1 : 1;
      if (to - from < TRIMMED) {
        const width = high - low;
        return this.byCells(target, i, source, x, low + from * width, low + to * width, level + 1);
      }
      const middle = isWide ? Math.sqrt(low * high) : (low + high) / 2;
      this.byCells(target, i, source, x, low, middle, level + 1);
      this.byCells(target, i, source, x, middle, high, level + 1);
      return;
    }
    if (cell.last < 0) return;
    const { positions, masses, row } = this;
    const { length, rooted } = source;
    cell.fluxes(target.pulls, i, 0, masses);
    for (let k = 0; k < POINTS; k++) {
      const w = low + RULE.nodes[k] * (high - low);
      const weight = RULE.weights[k] * (high - low) * 2 * w * length *
        (rooted ? 2 * positions[k] : 1);
      masses[k] *= cell.isNegligible(k) ? 0 : weight;
    }
    if (knownCardinals) addProduct(row, knownCardinals, POINTS, masses);
    else spread(positions, masses, row);
  }
}
