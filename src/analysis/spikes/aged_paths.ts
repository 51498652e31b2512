/**
 * Paths that have forgotten their restart differ only in the angles of the drive. In each further
 * stretch of one length, some of those at a node spike, and the rest move on to other nodes.
 */
import { addScaled } from "../../numerics/vectors.ts";
import { solveDense } from "./stationary.ts";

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

  /** `scale` times the sum over all stretches of the paths that began as `source`. */
  accumulate(source: Float64Array): Float64Array {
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
