/**
 * The first instants after a break, for a law that may be read at any time. No number of modes resolves
 * them, but the curves are smooth in the root of the lag, so later values give them.
 */
import { gaussRule, legendreSeries, legendreSum } from "../../numerics/legendre.ts";
import { type CurveName, type Panel, panelLog, panelRounding, pointAt } from "../panel.ts";

const CURVES: readonly CurveName[] = ["density", "lowerDensity", "survival"];
const { nodes } = gaussRule(12);

/** The part of a bridge that lies before its first node, and so need not be resolved. */
export const UNREAD_SHARE = nodes[0] ** 2;

/** One panel in place of these consecutive ones, which begin at a break. */
export function bridge(panels: readonly Panel[]): Panel {
  const [{ start, logScale }, { end }] = [panels[0], panels[panels.length - 1]];
  const points = Array.from(nodes, (x) => pointAt(panels, start + (end - start) * x * x, 0));
  const joined: Panel = { start, end, rooted: true, logScale, density: [], survival: [] };
  for (const curve of CURVES.filter((curve) => panels[0][curve])) {
    joined[curve] = legendreSeries(
      points.map(({ panel, x }) =>
        legendreSum(panel[curve] ?? [], x) * Math.exp(panel.logScale - logScale)
      ),
    );
    if (panels[0].roundings) {
      const roundings = points.map(({ panel, x }) => panelRounding(panel, x, curve));
      joined.roundings = { ...joined.roundings, [curve]: roundings };
    }
    const logs = points.map(({ panel, x }) =>
      panelLog(panel, x, curve) + panel.logScale - logScale
    );
    if (logs.every(Number.isFinite)) {
      joined.logs = { ...joined.logs, [curve]: legendreSeries(logs) };
    } else {
      // A curve that is unresolved at one node is small at all.
      joined.floors = { ...joined.floors, [curve]: Infinity };
    }
  }
  return joined;
}
