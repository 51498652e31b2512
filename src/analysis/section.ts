/**
 * Two tones with a long common period or none, seen once in each cycle of one. What happens in a cycle
 * is a smooth function of the other tone's phase at its start, so a few cycles stand for all:
 * those whose phases lie near an even grid.
 */
import { addScaled, dot, scale } from "../numerics/vectors.ts";
import { cyclesNearGrid, missOf, promisingCounts } from "./section_cycles.ts";

/** A phase may miss its place on the grid by this part of the spacing. Harmonics then stay well posed. */
const LEEWAY = 0.25;
/** Cycles that lie all but evenly give as good a mean as this many times more. */
const EVEN = { leeway: 0.01, worth: 1.25 };

/** The size of the harmonic `k` of these masses at these phases. */
function harmonicOf(masses: Float64Array, phases: Float64Array, k: number): number {
  const angles = phases.map((phase) => 2 * Math.PI * k * phase);
  return Math.hypot(dot(masses, angles.map(Math.cos)), dot(masses, angles.map(Math.sin)));
}

export class Section {
  /** Those of the mean over all phases. */
  readonly weights: Float64Array;
  /** The number of uneven cycles that give as good a mean. */
  readonly worth: number;
  /** In turns. */
  private readonly phases: Float64Array;
  private readonly barycentric: Float64Array;
  /** The cardinals at even phases. */
  private readonly grid: Float64Array[];

  /** `cycles` rise, and the other tone makes `turn` turns in each. */
  constructor(readonly cycles: readonly number[], private readonly turn: number) {
    const count = cycles.length;
    const phases = this.phases = Float64Array.from(cycles, (cycle) => cycle * turn % 1);
    // The product is summed as logarithms, since its parts can overflow where the whole does not.
    this.barycentric = phases.map((phase, i) => {
      let [log, sign] = [0, 1];
      for (let j = 0; j < count; j++) {
        const chord = j === i ? 1 : 2 * Math.sin(Math.PI * (phase - phases[j]));
        [log, sign] = [log + Math.log(Math.abs(chord)), sign * Math.sign(chord)];
      }
      return sign * Math.exp(-log);
    });
    this.grid = cycles.map((_, m) => this.cardinalsAt(m / count));
    this.weights = new Float64Array(count);
    for (const cardinals of this.grid) addScaled(this.weights, 1 / count, cardinals);
    const isEven = phases.every((phase) => missOf(phase * count) < EVEN.leeway);
    this.worth = count * (isEven ? EVEN.worth : 1);
  }

  /**
   * A section of at least this worth that is little work, where the tones repeat after `most` cycles.
   * Undefined if they come very near to a short common period without having one.
   */
  static cheapest(
    least: number,
    turn: number,
    most: number,
    workOf: (cycles: readonly number[]) => number,
  ): Section | undefined {
    let best: { cycles: number[]; work: number } | undefined;
    for (const [leeway, fewest] of [[LEEWAY, least], [EVEN.leeway, least / EVEN.worth]]) {
      const counts = fewest < most ? promisingCounts(turn, fewest) : [];
      for (const count of most < Infinity ? [...counts, most] : counts) {
        const cycles = cyclesNearGrid(count, turn, most, leeway);
        const work = cycles ? workOf(cycles) : Infinity;
        if (cycles && work < (best?.work ?? Infinity)) best = { cycles, work };
      }
    }
    return best && new Section(best.cycles, turn);
  }

  /**
   * About the relative error of the mean of these values. Their harmonics are taken to go on falling as
   * they have up to the last that the cycles hold, and each errs by what the weights make of it.
   */
  errorOfMean(values: Float64Array): number {
    const { phases, weights, grid } = this;
    const even = Float64Array.from(grid, (cardinals) => dot(cardinals, values) / grid.length);
    const places = even.map((_, m) => m / grid.length);
    const last = (grid.length - 1) >> 1;
    // One harmonic may be small by chance.
    const size = Math.max(harmonicOf(even, places, last), harmonicOf(even, places, last - 1)) /
      harmonicOf(even, places, 0);
    let error = 0;
    for (let k = last + 1; k <= grid.length; k++) {
      error += 2 * Math.min(1, size) ** (k / last) * harmonicOf(weights, phases, k);
    }
    return error || 0;
  }

  /** The weights on the cycles that give a function at the phase of any other cycle. */
  cardinalsFor(cycle: number): Float64Array {
    return this.cardinalsAt(cycle * this.turn % 1);
  }

  private cardinalsAt(phase: number): Float64Array {
    const chordOf = this.phases.length % 2 === 1 ? Math.sin : Math.tan;
    // On a cycle's own phase, its term swamps the others.
    const terms = this.phases.map((own, i) =>
      this.barycentric[i] / (chordOf(Math.PI * (phase - own)) || 1e-100)
    );
    return scale(terms, 1 / terms.reduce((sum, term) => sum + term));
  }
}
