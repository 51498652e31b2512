/** Composite Gauss quadrature. */
import { gaussRule } from "./legendre.ts";

/** Visits the nodes of a Gauss rule between each two edges, in order. */
export function quadrature(
  edges: readonly number[],
  points: number,
  visit: (t: number, weight: number) => void,
): void {
  const { nodes, weights } = gaussRule(points);
  for (let k = 1; k < edges.length; k++) {
    const width = edges[k] - edges[k - 1];
    for (let i = 0; i < points; i++) visit(edges[k - 1] + nodes[i] * width, weights[i] * width);
  }
}

/** ∫f from the first edge to the last. */
export function integral(
  edges: readonly number[],
  points: number,
  f: (t: number) => number,
): number {
  let sum = 0;
  quadrature(edges, points, (t, weight) => sum += weight * f(t));
  return sum;
}
