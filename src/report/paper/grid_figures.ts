import { GRID_PHASES, GRID_WIDTHS, type GridResult } from "../../analysis/paper_grids.ts";
import type { Axis, Chart, Panel, Series } from "../plot/chart.ts";
import type { Style } from "../plot/style.ts";
import { type Figure, PANEL_SIZE, percent } from "./figure.ts";

/** One for each width. The colours are the safe ones nearest to the paper's. */
const WIDTH_STYLES: Style[] = [
  { color: "vermilion", dash: "solid" },
  { color: "green", dash: "dashed" },
  { color: "blue", dash: "dotted" },
  { color: "sky", dash: "dash-dot" },
  { color: "purple", dash: "long" },
];

/** One for each phase, as in the paper. */
const PHASE_SYMBOLS = ["times", "circle", "plus"] as const;
export const PHASE_NAMES = ["0", "π/2", "π"];

const KEY: Chart["key"] = [
  ...GRID_WIDTHS.map((width, i) => ({ label: `width ${width}`, ...WIDTH_STYLES[i] })),
  ...PHASE_SYMBOLS.map((symbol, i) => (
    { label: `φ = ${PHASE_NAMES[i]}`, mark: "points", color: "black", symbol } as const
  )),
];

type Quantity = "atMaximum" | "lag";

const Y_AXES: Record<Quantity, Axis> = {
  atMaximum: { label: "error at the maximum (%)", min: 0 },
  lag: { label: "lag of the maximum (% of T)", min: 0 },
};

/** The line of a width joins the points of its first phase. */
const SHARED_FACTS = ["drive A cos(ωt + φ)", "threshold 1", "A and D set by the range of ΔU/D"];

function gridPanel(results: GridResult[], along: "low" | "omega", quantity: Quantity): Panel {
  const series = GRID_WIDTHS.flatMap((width, w) =>
    GRID_PHASES.map((phase, p): Series => {
      const points = results.filter((point) => point.width === width && point.phase === phase);
      return {
        x: points.map((point) => point[along]),
        y: points.map((point) => percent(point[quantity])),
        mark: p === 0 ? "line-points" : "points",
        symbol: PHASE_SYMBOLS[p],
        width: 1,
        ...WIDTH_STYLES[w],
      };
    })
  );
  const x = along === "low"
    ? { label: "lowest barrier, min ΔU/D" }
    : { label: "angular frequency ω", log: true };
  return { x, y: Y_AXES[quantity], series };
}

function rowsOf(results: GridResult[]): Figure["rows"] {
  return results.map(({ low, width, omega, phase, atMaximum, lag }) => (
    { low, width, omega, phase, error_at_maximum: atMaximum, lag }
  ));
}

export function barrierFigure(results: GridResult[]): Figure {
  const byOmega = [...Map.groupBy(results, ({ omega }) => omega)];
  return {
    caption: "Top: how far the formula lies above the rate of the integral equation, at that " +
      "rate's maximum. Bottom: how much later that maximum comes than the formula's, as a part " +
      "of the period T. The width is max ΔU/D − min ΔU/D. Each phase is solved on its own from " +
      "t = 0; where the three symbols coincide they form a wheel. The paper lists the widths " +
      "from top to bottom, which fits the opposite sign of the error. Where widths coincide, the " +
      "last colour covers the others.",
    rows: rowsOf(results),
    chart: {
      title: "Figure 4. Error and time shift against the barrier",
      problem: SHARED_FACTS,
      columns: byOmega.length,
      size: PANEL_SIZE,
      key: KEY,
      panels: [
        ...byOmega.map(([omega, points]) => (
          { ...gridPanel(points, "low", "atMaximum"), title: `ω = ${omega}` }
        )),
        ...byOmega.map(([, points]) => gridPanel(points, "low", "lag")),
      ],
    },
  };
}

export function frequencyFigure(results: GridResult[]): Figure {
  return {
    caption: "The two measures of figure 4 against the frequency, with min ΔU/D = 5.",
    rows: rowsOf(results),
    chart: {
      title: "Figure 5. Error and time shift against the frequency",
      problem: [...SHARED_FACTS, "min ΔU/D = 5"],
      columns: 2,
      size: PANEL_SIZE,
      key: KEY,
      panels: [gridPanel(results, "omega", "atMaximum"), gridPanel(results, "omega", "lag")],
    },
  };
}
