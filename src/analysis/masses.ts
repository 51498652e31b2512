/** A first-passage law as masses at the nodes of a quadrature. */
import { gaussRule, legendreSum } from "../numerics/legendre.ts";
import { type Panel, panelIndex, panelPosition } from "../solvers/panel.ts";

/** The paths that end around one time. */
export interface Mass {
  t: number;
  /** The length of time that the node stands for. */
  weight: number;
  upper: number;
  lower: number;
}

/** What else the masses must integrate: a Gauss rule of `points` does so over any time of `longest`. */
export interface Factor {
  longest: number;
  points: number;
}

/** For the first and second moments. */
const QUADRATIC: Factor = { longest: Infinity, points: 2 };

/** The masses between two times, in order. Panels that hold less than `negligible` are left out. */
export function massesOf(
  panels: readonly Panel[],
  first: number,
  last: number,
  factor: Factor = QUADRATIC,
  negligible: number = 0,
): Mass[] {
  const masses: Mass[] = [];
  for (let k = panelIndex(panels, first); k < panels.length && panels[k].start < last; k++) {
    const panel = panels[k];
    const { start, end, rooted, density, lowerDensity = [] } = panel;
    const scale = Math.exp(panel.logScale);
    const size = [...density, ...lowerDensity].reduce((sum, c) => sum + Math.abs(c), 0);
    if (size * scale * (end - start) < negligible) continue;
    const terms = Math.max(density.length, lowerDensity.length);
    const points = Math.ceil(terms / 2) + factor.points * (rooted ? 2 : 1) + (rooted ? 1 : 0);
    const { nodes, weights } = gaussRule(points);
    for (let from = Math.max(start, first); from < Math.min(end, last);) {
      const to = Math.min(end, last, from + factor.longest);
      const [low, high] = [panelPosition(panel, from), panelPosition(panel, to)];
      for (let i = 0; i < points; i++) {
        const x = low + nodes[i] * (high - low);
        const weight = (end - start) * (high - low) * weights[i] * (rooted ? 2 * x : 1);
        masses.push({
          t: start + (end - start) * (rooted ? x * x : x),
          weight,
          upper: weight * scale * legendreSum(density, x),
          lower: weight * scale * legendreSum(lowerDensity, x),
        });
      }
      from = to;
    }
  }
  return masses;
}

/** The share of the paths that these masses hold. */
export function totalMass(masses: readonly Pick<Mass, "upper" | "lower">[]): number {
  return masses.reduce((sum, { upper, lower }) => sum + upper + lower, 0);
}
