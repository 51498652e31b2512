/** A few of many vectors, of which all the others are sums: an interpolative decomposition. */
import { addScaled, dot, scale } from "../../../numerics/vectors.ts";

/** The vectors that were picked, and the factors on them that give each vector. */
interface Skeleton {
  picked: number[];
  factors: Float64Array[];
}

/** By Gram–Schmidt, always with the largest rest, which keeps the factors small. It uses up the vectors. */
export function skeletonOf(vectors: readonly Float64Array[], tolerance: number): Skeleton {
  const squares = vectors.map((vector) => dot(vector, vector));
  const picked: number[] = [];
  const overlaps = vectors.map((): number[] => []);
  for (;;) {
    const pick = squares.reduce((best, square, i) => square > squares[best] ? i : best, 0);
    if (!(squares[pick] > tolerance ** 2)) break;
    const norm = Math.sqrt(squares[pick]);
    const direction = scale(vectors[pick], 1 / norm);
    picked.push(pick);
    overlaps[pick].push(norm);
    squares[pick] = 0;
    vectors.forEach((rest, i) => {
      if (!(squares[i] > tolerance ** 2)) return;
      const overlap = dot(direction, rest);
      overlaps[i].push(overlap);
      squares[i] = dot(addScaled(rest, -overlap, direction), rest);
    });
  }
  const factors = overlaps.map((own) => {
    const solved = new Float64Array(picked.length);
    solved.set(own);
    for (let k = own.length - 1; k >= 0; k--) {
      const column = overlaps[picked[k]];
      solved[k] /= column[k];
      for (let i = 0; i < k; i++) solved[i] -= solved[k] * column[i];
    }
    return solved;
  });
  return { picked, factors };
}
