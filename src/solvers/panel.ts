import { legendreIntegral, legendreSum, legendreTimesX } from "../numerics/legendre.ts";

/** One step of a deterministic solver: g and P from `start` to `end`, as Legendre series in x ∈ [0, 1]. */
export interface Panel {
  start: number;
  end: number;
  /**
   * False: t = start + (end − start)·x. True: t = start + (end − start)·x², which turns the
   * √(t − start) that follows a jump or kink into a smooth function of x.
   */
  rooted: boolean;
  /** The true curves are the series times e^logScale, so that deep tails do not underflow. */
  logScale: number;
  density: number[];
  /** Present if there is a lower bound and anything crosses it. */
  lowerDensity?: number[];
  survival: number[];
  /** Values of a density series smaller than this in size are unresolved and read as 0. */
  negligible?: number;
}

/** The panel's x at time `t`. */
export function panelPosition({ start, end, rooted }: Panel, t: number): number {
  const fraction = Math.min(1, Math.max(0, (t - start) / (end - start)));
  return rooted ? Math.sqrt(fraction) : fraction;
}

export type DensityName = "density" | "lowerDensity";

/** The densities that a panel has. */
export function densitiesOf({ density, lowerDensity }: Panel): number[][] {
  return lowerDensity ? [density, lowerDensity] : [density];
}

/** A density at `x`, before the panel's scale is applied. */
export function panelDensity(panel: Panel, x: number, curve: DensityName = "density"): number {
  const series = panel[curve];
  const value = series ? legendreSum(series, x) : 0;
  return Math.abs(value) < (panel.negligible ?? 0) ? 0 : value;
}

/** P at the end of a panel. */
export function endSurvival({ survival, logScale }: Panel): number {
  return legendreSum(survival, 1) * Math.exp(logScale);
}

/** The series of ∫ g dt from the start of a panel of this length. */
export function cumulativeSeries(density: number[], length: number, rooted: boolean): number[] {
  const factor = rooted ? 2 * length : length;
  return legendreIntegral(rooted ? legendreTimesX(density) : density).map((c) => c * factor);
}

/** ∫ g dt over the whole of a panel of this length. */
export function seriesMass(density: readonly number[], length: number, rooted: boolean): number {
  return length * (rooted ? density[0] + (density[1] ?? 0) / 3 : density[0]);
}

/**
 * How far after a jump a time still counts as on it. The density goes like √(t − jump) there, so a
 * rounding of t by 1e-16 would otherwise show as an error of 1e-8.
 */
export function timeSlack(t: number): number {
  return 16 * Number.EPSILON * t;
}

/** The index of the first of these consecutive panels that ends at or after `t`, or else the last. */
export function panelIndex(panels: readonly Panel[], t: number): number {
  let low = 0;
  let high = panels.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (panels[middle].end < t) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A place in a panel, with the scale that holds for the time that it stands for. */
export interface PanelPoint {
  panel: Panel;
  x: number;
  logScale: number;
}

/** Where `t` is in these consecutive panels. Within `slack` after a panel's end, it is that end. */
export function pointAt(panels: readonly Panel[], t: number, slack: number): PanelPoint {
  const panel = panels[panelIndex(panels, t - slack)];
  return { panel, x: panelPosition(panel, t), logScale: panel.logScale };
}

/** What a solver hands its steps to. */
export interface PanelSink {
  /** Takes the next step. Returns true once it needs no more. */
  add(panel: Panel): boolean;
}
