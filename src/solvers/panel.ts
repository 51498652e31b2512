import { decayOver } from "../numerics/fast_math.ts";
import { gaussRule, legendreIntegral, legendreSum, legendreTimesX } from "../numerics/legendre.ts";

export type DensityName = "density" | "lowerDensity";
export type CurveName = DensityName | "survival";

/**
 * One step of a deterministic solver: g and P from `start` to `end`, as Legendre series in x ∈ [0, 1].
 * The plain series are right in absolute terms, which serves for integrals. Values are read through
 * {@link panelValue} and {@link panelLog}.
 */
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
  /** For a curve that is too small or too steep for its plain series: that of its ln, less `logScale`. */
  logs?: Partial<Record<CurveName, number[]>>;
  /** A curve is unresolved where its ln, less `logScale`, is under this; Infinity if everywhere. */
  floors?: Partial<Record<CurveName, number>>;
  /** What rounding may have left in a curve, as a part of it, at the nodes of a Gauss rule in x. */
  roundings?: Partial<Record<CurveName, number[]>>;
}

/** The panel's x at time `t`. */
export function panelPosition({ start, end, rooted }: Panel, t: number): number {
  const fraction = Math.min(1, Math.max(0, (t - start) / (end - start)));
  return rooted ? Math.sqrt(fraction) : fraction;
}

/** The densities that a panel has. */
export function densitiesOf({ density, lowerDensity }: Panel): number[][] {
  return lowerDensity ? [density, lowerDensity] : [density];
}

/** `parts?.[curve]`. A key that varies is many times slower, and this is read for every output value. */
export function ofCurve<T>(
  parts: Partial<Record<CurveName, T>> | undefined,
  curve: CurveName,
): T | undefined {
  if (curve === "density") return parts?.density;
  return curve === "survival" ? parts?.survival : parts?.lowerDensity;
}

/** A curve at `x`, before the panel's scale is applied; 0 where it is unresolved. */
export function panelValue(panel: Panel, x: number, curve: CurveName): number {
  const series = ofCurve(panel, curve);
  const logs = ofCurve(panel.logs, curve);
  const floor = ofCurve(panel.floors, curve);
  if (!series) return 0;
  const value = logs ? decayOver(-legendreSum(logs, x)) : legendreSum(series, x);
  return floor !== undefined && Math.abs(value) < decayOver(-floor) ? 0 : value;
}

/** A density at `x`, before the panel's scale is applied; 0 where it is unresolved. */
export function panelDensity(panel: Panel, x: number, curve: DensityName = "density"): number {
  return panelValue(panel, x, curve);
}

/** The ln of a curve at `x`, less the panel's scale; NaN where it is unresolved. It never underflows. */
export function panelLog(panel: Panel, x: number, curve: CurveName): number {
  const logs = panel.logs?.[curve];
  const value = logs ? legendreSum(logs, x) : Math.log(legendreSum(panel[curve] ?? [], x));
  return value > (panel.floors?.[curve] ?? -Infinity) ? value : NaN;
}

/** What rounding may have left in a curve at `x`, as a part of it: the larger from the nodes on either side. */
export function panelRounding(panel: Panel, x: number, curve: CurveName): number {
  const roundings = ofCurve(panel.roundings, curve);
  if (!roundings) return 0;
  const { nodes } = gaussRule(roundings.length);
  let next = 1;
  while (next < nodes.length - 1 && nodes[next] < x) next++;
  return Math.max(roundings[next - 1], roundings[next]);
}

/** P at the end of a panel. */
export function endSurvival(panel: Panel): number {
  return panelValue(panel, 1, "survival") * Math.exp(panel.logScale);
}

/** The series of ∫ g dt from the start of a panel of this length. */
export function cumulativeSeries(density: number[], length: number, rooted: boolean): number[] {
  const factor = rooted ? 2 * length : length;
  const series = legendreIntegral(rooted ? legendreTimesX(density) : density);
  for (let k = 0; k < series.length; k++) series[k] *= factor;
  return series;
}

/** The series of P on a panel of this length with these densities, if P is `last` at its end. */
export function survivalSeries(
  densities: readonly number[][],
  length: number,
  rooted: boolean,
  last: number,
): number[] {
  let survival: number[] = [];
  for (const density of densities) {
    let part = cumulativeSeries(density, -length, rooted);
    part[0] += seriesMass(density, length, rooted);
    if (part.length > survival.length) [part, survival] = [survival, part];
    for (let k = 0; k < part.length; k++) survival[k] += part[k];
  }
  survival[0] += last;
  return survival;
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
  /** The rounding of that scale. */
  scaleRounding?: number;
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
