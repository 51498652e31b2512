/** The quadratures of a short panel, on which time goes as x². They depend on its order alone. */
import { gaussRule, legendreSeries, legendreSum } from "../../../numerics/legendre.ts";

export interface ShortRule {
  order: number;
  nodes: Float64Array;
  /** The Gauss rule, in parts of the panel's length. */
  shares: Float64Array;
  /** Row i takes f at the nodes to ∫ f(x)·2x/√(x_i² − x²) dx from 0 to x_i. */
  singular: Float64Array;
  /** Row k takes values at the nodes to their Legendre coefficient k. */
  transform: Float64Array;
  /** How long before the panel's end each node lies, in parts of its length. */
  lags: Float64Array;
  /** The same for points that crowd towards the end, for the first nodes of the next panel. */
  gradedLags: Float64Array;
  /** Row q takes g at the nodes to the mass of graded point q, over the panel's length. */
  gradedMasses: Float64Array;
}

/** Enough to integrate the polynomials of any order, as functions of the angle, to rounding. */
const ANGLE_POINTS = 40;

function makeRule(order: number): ShortRule {
  const { nodes, weights } = gaussRule(order);
  const cardinals = Array.from(nodes, (_, j) => legendreSeries(nodes.map((_, i) => +(i === j))));
  const table = (rows: number, entry: (row: number, cardinal: number[]) => number): Float64Array =>
    new Float64Array(rows * order).map((_, at) =>
      entry(Math.floor(at / order), cardinals[at % order])
    );

  // x = x_i·sin(angle) removes the singularity.
  const angles = gaussRule(ANGLE_POINTS);
  const sines = angles.nodes.map((share) => Math.sin(share * Math.PI / 2));
  const singular = table(order, (i, cardinal) => {
    let sum = 0;
    for (let q = 0; q < ANGLE_POINTS; q++) {
      const x = nodes[i] * sines[q];
      sum += angles.weights[q] * Math.PI * x * legendreSum(cardinal, x);
    }
    return sum;
  });

  // With 1 − x = x_0²·(e^u − 1), the singularity for every later node stays well away from the real u.
  // Two points then gain about as much as one term of the series does.
  const graded = gaussRule(2 * order - 2);
  const finest = nodes[0] ** 2;
  const range = Math.log1p(1 / finest);
  const backs = graded.nodes.map((u) => finest * Math.expm1(range * u));
  const gradedMasses = table(backs.length, (q, cardinal) => {
    const slope = range * (finest + backs[q]);
    return graded.weights[q] * slope * 2 * (1 - backs[q]) * legendreSum(cardinal, 1 - backs[q]);
  });
  return {
    order,
    nodes,
    shares: weights.map((weight, j) => 2 * nodes[j] * weight),
    singular,
    transform: table(order, (k, cardinal) => cardinal[k]),
    lags: nodes.map((x) => 1 - x * x),
    gradedLags: backs.map((back) => back * (2 - back)),
    gradedMasses,
  };
}

const rules: ShortRule[] = [];

export function shortRule(order: number): ShortRule {
  return rules[order] ??= makeRule(order);
}
