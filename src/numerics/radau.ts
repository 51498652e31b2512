/** Radau IIA collocation on [0, 1]: L-stable, of order 2s − 1 at the end and s + 1 in between. */
import { gaussRule, legendreSeries, legendreValues } from "./legendre.ts";

export interface RadauScheme {
  stages: number;
  /** 0 and then the stages, the last of which is 1. */
  nodes: Float64Array;
  /** Row i gives the slope at stage i of a polynomial that is 0 at 0, from its values. */
  slopes: Float64Array[];
  /** Row k gives Legendre coefficient k from the values at `nodes`. */
  toSeries: Float64Array[];
}

/** The zeros of P_s − P_(s−1), which lie between those of P_s. */
function radauNodes(stages: number): Float64Array {
  const brackets = gaussRule(stages).nodes;
  const values = new Float64Array(stages + 1);
  const isPositive = (x: number): boolean => legendreValues(x, values)[stages] > values[stages - 1];
  const nodes = new Float64Array(stages + 1);
  for (let i = 1; i < stages; i++) {
    let [low, high] = [brackets[i - 1], brackets[i]];
    const startsPositive = isPositive(low);
    for (let x = (low + high) / 2; low < x && x < high; x = (low + high) / 2) {
      if (isPositive(x) === startsPositive) low = x;
      else high = x;
    }
    nodes[i] = low;
  }
  nodes[stages] = 1;
  return nodes;
}

/** The product of x − node over all nodes but the j-th. */
function productWithout(nodes: Float64Array, j: number, x: number): number {
  return nodes.reduce((product, node, k) => k === j ? product : product * (x - node), 1);
}

const schemes = new Map<number, RadauScheme>();

/** The scheme with the given number of stages. It is shared: do not write to it. */
export function radauScheme(stages: number): RadauScheme {
  const known = schemes.get(stages);
  if (known) return known;
  const nodes = radauNodes(stages);
  const products = nodes.map((node, j) => productWithout(nodes, j, node));
  const slopes = Array.from({ length: stages }, () => new Float64Array(stages));
  for (let i = 1; i <= stages; i++) {
    let diagonal = 0;
    for (let j = 0; j <= stages; j++) {
      if (j === i) continue;
      const entry = products[i] / (products[j] * (nodes[i] - nodes[j]));
      if (j > 0) slopes[i - 1][j - 1] = entry;
      diagonal -= entry;
    }
    slopes[i - 1][i - 1] = diagonal;
  }
  const toSeries = Array.from(nodes, () => new Float64Array(stages + 1));
  for (let j = 0; j <= stages; j++) {
    const cardinal = gaussRule(stages + 1).nodes
      .map((x) => productWithout(nodes, j, x) / products[j]);
    legendreSeries(cardinal).forEach((coefficient, k) => toSeries[k][j] = coefficient);
  }
  const scheme = { stages, nodes, slopes, toSeries };
  schemes.set(stages, scheme);
  return scheme;
}
