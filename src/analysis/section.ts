/**
 * Two tones without a common period, seen once in each cycle of one. What happens in a cycle
 * is a smooth function of the other tone's phase at its start, so a few cycles stand for all:
 * those whose phases lie near an even grid.
 */
import { addScaled, scale } from "../numerics/vectors.ts";

/** A phase may miss its place on the grid by this part of the spacing. Harmonics then stay well posed. */
const LEEWAY = 0.25;
/** Any later, the rounding of the times would show. */
const MAX_CYCLES = 1e6;

export class Section {
  /** Those of the mean over all phases. */
  readonly weights: Float64Array;
  /** In turns. */
  private readonly phases: Float64Array;
  private readonly barycentric: Float64Array;

  /** `cycles` rise, and the other tone makes `turn` turns in each. */
  private constructor(readonly cycles: readonly number[], private readonly turn: number) {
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
    this.weights = new Float64Array(count);
    for (let m = 0; m < count; m++) addScaled(this.weights, 1 / count, this.cardinalsAt(m / count));
  }

  /**
   * An odd `count` of early cycles, among the first `most`. Undefined if the tones come too near to a
   * short common period. With less `leeway` they come later, and their mean nears the trapezoid rule,
   * which integrates twice as many harmonics.
   */
  static of(
    count: number,
    turn: number,
    most: number = Infinity,
    leeway: number = LEEWAY,
  ): Section | undefined {
    const cycles = new Array<number>(count).fill(NaN);
    const misses = new Float64Array(count).fill(leeway);
    let open = count;
    for (let cycle = 0; cycle < Math.min(most, MAX_CYCLES); cycle++) {
      const place = cycle * turn % 1 * count;
      const [index, miss] = [Math.round(place) % count, Math.abs(place - Math.round(place))];
      if (miss >= misses[index]) continue;
      if (Number.isNaN(cycles[index])) open--;
      [cycles[index], misses[index]] = [cycle, miss];
      if (open === 0) return new Section(cycles.sort((a, b) => a - b), turn);
    }
  }

  /** The weights on the cycles that give a function at the phase of any other cycle. */
  cardinalsFor(cycle: number): Float64Array {
    return this.cardinalsAt(cycle * this.turn % 1);
  }

  private cardinalsAt(phase: number): Float64Array {
    // On a cycle's own phase, its term swamps the others.
    const terms = this.phases.map((own, i) =>
      this.barycentric[i] / (Math.sin(Math.PI * (phase - own)) || 1e-100)
    );
    return scale(terms, 1 / terms.reduce((sum, term) => sum + term));
  }
}

/** The least odd number that is at least `least`. */
export function oddFrom(least: number): number {
  return Math.ceil(least) | 1;
}
