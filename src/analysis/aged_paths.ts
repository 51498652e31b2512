/**
 * Paths that have forgotten their restart differ only in the angles of the drive. In each further
 * stretch of one length, some of those at a node spike, and the rest move on to other nodes.
 */
import { addScaled } from "../numerics/vectors.ts";
import { solveDense } from "./dense_system.ts";

/** A square matrix as its columns. */
export type Columns = readonly Float64Array[];

function apply(matrix: Columns, vector: Float64Array): Float64Array {
  const result = new Float64Array(vector.length);
  matrix.forEach((column, j) => addScaled(result, vector[j], column));
  return result;
}

export class AgedPaths {
  /** The mean loss. Sums over all stretches are about its inverse, so they are carried times it. */
  readonly scale: number;
  /** The move over 1, 2, 4, … stretches. */
  private readonly powers: Columns[];
  private usesOfLongest = 0;

  /** `losses` are what the columns of `move` lack of 1, with the digits that a subtraction would lose. */
  constructor(private readonly move: Columns, readonly losses: readonly number[]) {
    this.scale = losses.reduce((sum, loss) => sum + Math.abs(loss), 0) / losses.length;
    this.powers = [move];
  }

  /**
   * An entry of 1 − move, to each row of which the balance of all paths is added. Without that, the
   * system is singular to rounding when spikes are rare.
   */
  entry(row: number, column: number): number {
    const { move, losses, scale } = this;
    return (row === column ? 1 : 0) - move[column][row] + losses[column] / scale / losses.length;
  }

  /**
   * ∫time^k·g for k = 0, 1, 2 of the paths that begin as `source`, times `scale` to the k, so that all
   * stay finite. `stretches` has the same for one stretch from each node, without that factor. Where the
   * paths have waited before, `waited` is the source times that wait and its square, in stretches.
   */
  moments(
    source: Float64Array,
    stretches: readonly (readonly number[])[],
    length: number,
    waited: readonly Float64Array[] = [1, 2].map(() => new Float64Array(source.length)),
  ): number[] {
    const { scale } = this;
    const [once, twice] = waited;
    const sum = (masses: Float64Array, power: number): number =>
      stretches.reduce((total, moments, j) => total + masses[j] * moments[power], 0);
    // The paths summed over all stretches, times the number of the stretch to the power 0, 1 and 2.
    const plain = this.accumulate(source);
    const moved = plain.map((mass, j) => mass - scale * source[j]);
    const linear = this.accumulate(moved.map((mass, j) => mass + scale * once[j]));
    const quadratic = this.accumulate(
      linear.map((mass, j) => 2 * mass - scale * moved[j] + scale ** 2 * (twice[j] - 2 * once[j])),
    );
    return [
      sum(plain, 0) / scale,
      sum(plain, 1) + length * sum(linear, 0) / scale,
      scale * sum(plain, 2) + 2 * length * sum(linear, 1) + length ** 2 * sum(quadratic, 0) / scale,
    ];
  }

  /** `scale` times the sum over all stretches of the paths that began as `source`. */
  private accumulate(source: Float64Array): Float64Array {
    const mean = source.reduce((sum, mass) => sum + mass) / source.length;
    return solveDense((i, j) => this.entry(i, j), source.map((mass) => this.scale * mass + mean));
  }

  /** The paths `count` stretches later. A move is squared once it has been used for what that costs. */
  advance(paths: Float64Array, count: number): Float64Array {
    const { powers } = this;
    for (let left = count; left > 0;) {
      const level = Math.min(powers.length - 1, Math.floor(Math.log2(left + 0.5)));
      paths = apply(powers[level], paths);
      left -= 2 ** level;
      if (level + 1 < powers.length || left < 2 ** level || ++this.usesOfLongest < paths.length) {
        continue;
      }
      powers.push(powers[level].map((column) => apply(powers[level], column)));
      this.usesOfLongest = 0;
    }
    return paths;
  }
}
