/** The slope and the curvature of the exact log-likelihood near its maximum. */
import { dotProduct, type Matrix, plus, scatter, solveSwept, sweep } from "./matrix.ts";
import { heightOf, moved, type Point, type Search, type Surface, termsAt } from "./surface.ts";

/** In standard errors. */
const STEP = { usual: 0.05, tight: 0.005 };

interface Shape {
  height: number;
  gradient: number[];
  curvature: Matrix;
  scores: Float64Array[];
}

/**
 * The nearest weights under which the gradient is 0, as it is at the maximum. Anywhere else, the plain
 * curvature holds the gradient times the bend of the coordinates, and on a ridge that part is large.
 */
function levelled(weights: Float64Array, scores: Float64Array[], gradient: number[]): Float64Array {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const step = solveSwept(sweep(scatter(scores, weights), [...scores.keys()]), gradient);
  const mean = dotProduct(step, gradient) / total;
  return weights.map((weight, k) =>
    weight * (1 + mean - scores.reduce((sum, score, i) => sum + step[i] * score[k], 0))
  );
}

/**
 * Differences along directions of one standard error each; undefined if they leave the possible
 * parameters. Where the peak `isTight`, they are shorter, and the mixed ones are central too.
 */
export function* shapeAt(
  surface: Surface,
  point: Point,
  directions: number[][],
  isTight: boolean,
): Search<Shape | undefined> {
  const weights = surface.weights("exact");
  const count = directions.length;
  const step = isTight ? STEP.tight : STEP.usual;
  const pairs = directions.flatMap((_, i) => directions.slice(0, i).map((_, j) => [i, j]));
  const ahead = directions.map((direction) => plus(point, direction, step));
  const behind = directions.map((direction) => plus(point, direction, -step));
  const corners = pairs.map(([i, j]) => plus(ahead[i], directions[j], step));
  const opposites = isTight ? pairs.map(([i, j]) => plus(behind[i], directions[j], -step)) : [];
  const terms = yield* termsAt("exact", [point, ...ahead, ...behind, ...corners, ...opposites]);
  if (terms.some((each) => heightOf(each, weights) === -Infinity)) return;
  const scores = directions.map((_, i) =>
    terms[1 + i]!.map((term, k) => (term - terms[1 + count + i]![k]) / (2 * step))
  );
  const gradient = scores.map((score) => dotProduct(score, weights));

  const level = levelled(weights, scores, gradient);
  const [middle, ...heights] = terms.map((each) => heightOf(each, level));
  const curvature = directions.map((_, i) =>
    moved(directions.map(() => 0), i, (2 * middle - heights[i] - heights[count + i]) / step ** 2)
  );
  pairs.forEach(([i, j], n) => {
    const twistOn = (side: 0 | 1): number =>
      heights[side * count + i] + heights[side * count + j] -
      heights[2 * count + side * pairs.length + n] - middle;
    const twist = isTight ? (twistOn(0) + twistOn(1)) / 2 : twistOn(0);
    curvature[i][j] = curvature[j][i] = twist / step ** 2;
  });
  return { height: heightOf(terms[0], weights), curvature, scores, gradient };
}
