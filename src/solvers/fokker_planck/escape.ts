/**
 * A negative leak carries paths away from a single threshold for good, and spreads them without limit.
 * They are absorbed at a bound from which none would come back, and counted as survivors.
 */
import { toSignal } from "../../model/signal.ts";
import { Forcing } from "../../numerics/forcing.ts";
import { legendreSum } from "../../numerics/legendre.ts";
import { reduce, type ReducedProblem } from "../../numerics/reduce.ts";
import type { Job } from "../job.ts";
import { cumulativeSeries, type Panel, panelLog, type PanelSink, seriesMass } from "../panel.ts";
import { nextApproach } from "./approach.ts";
import { deepestContact } from "./contact.ts";
import { FAINT_SURVIVAL } from "./emitter.ts";
import { type FreeLaw, initialLaw } from "./free_law.ts";
import { type Escape, FIRST_LOG_DEPTH, type Pass } from "./pass.ts";
import type { Patch } from "./patch.ts";
import { SEARCH_WORK } from "./work.ts";

/** Paths that spread by less than e to this power are simply followed. */
const LEAST_GROWTH = 2.5;
/** The bound lies this many deviations beyond the reach of the Gaussian. */
const MARGIN = 1;
/** A signal is bounded over stretches of this part of the time over which it is averaged. */
const SAMPLING = 0.1;
/** The pass ends once the paths that may still cross are this few beside the rest, as a logarithm. */
const FEWEST = { plain: -70, log: -800 };

/** An upper bound on sign·f up to `tMax`, averaged over the time 1/`rate`. That damps the tones. */
function highest({ parts }: Forcing, sign: number, rate: number, { tMax, work }: Pass): number {
  const rest = new Forcing({ ...parts, tones: [] });
  const { from = Infinity, period = 0 } = rest.repetition ?? {};
  const last = Math.min(tMax, from + period);
  let most = sign * rest.at(last);
  for (let t = 0; t < last;) {
    work.spend(SEARCH_WORK, t);
    const segment = rest.segment(t);
    const end = Math.min(segment.end, last, t + SAMPLING / rate);
    most = Math.max(most, sign * segment.value(0) + segment.steepest(end - t) * (end - t));
    t = end;
  }
  return parts.tones.reduce(
    (sum, { amplitude, omega }) => sum + Math.abs(amplitude) / Math.hypot(1, omega / rate),
    most,
  );
}

/** Where paths escape; undefined if few get so far. */
export function escapeOf(reduced: ReducedProblem, pass: Pass): Escape | undefined {
  const { leak, headroom, noise, noiseScale } = reduced;
  const { tMax, work } = pass;
  if (-leak * tMax < LEAST_GROWTH) return;
  // A lower bound that is never in reach is as good as none.
  if (nextApproach(reduced, initialLaw(reduced), { side: 1, depth: FIRST_LOG_DEPTH }, tMax, work)) {
    return;
  }
  const watershed = Math.max(0, highest(headroom, -1, -leak, pass) / -leak);
  const strongest = noise * (noiseScale ? highest(noiseScale, 1, -2 * leak, pass) : 1);
  return { watershed, deviation: Math.sqrt(strongest / -leak) };
}

/**
 * The distance from the threshold beyond which no path matters to g any more, from the time of `law` on.
 * The chance to come back has to outweigh the rise of the free density, by up to e^(tilt·distance).
 */
export function returnWidth(pass: Pass, { variance }: FreeLaw): number {
  if (!pass.escape) return Infinity;
  const { watershed, deviation } = pass.escape;
  const tilt = deepestContact(pass) / Math.sqrt(variance);
  const reach = Math.sqrt(-2 * Math.log(pass.accuracy * pass.faintestSlope)) + MARGIN;
  const lead = tilt * deviation;
  return watershed + deviation * (lead + Math.sqrt(lead ** 2 + 2 * tilt * watershed + reach ** 2));
}

/** Whether the paths have spread so far that too few are left on a held fringe to follow. */
export function isDrained({ isHeld, layerWidth, law }: Patch, { isRelative }: Pass): boolean {
  const logShare = Math.log(layerWidth / Math.sqrt(law.variance));
  return isHeld === true && logShare < FEWEST[isRelative ? "log" : "plain"];
}

/**
 * The problem with a lower bound beyond the watershed and the start. Of a wide start it keeps only the
 * `share` that may come to the threshold; the rest has escaped from the outset.
 */
export function withEscape(
  { problem, reduced: { distance, startWidth }, grid }: Job,
  { watershed, deviation }: Escape,
  { reach }: Pass,
): { problem: ReducedProblem; share: number } {
  const [nearest, margin] = [distance - startWidth / 2, (reach + MARGIN) * deviation];
  const kept = Math.min(startWidth, Math.max(0, watershed - nearest) + margin);
  const threshold = toSignal(problem.threshold);
  const width = Math.max(watershed, nearest + kept) + margin;
  const lower = { ...threshold, offset: threshold.offset - width };
  const start = problem.start + (startWidth - kept) / 2;
  return {
    problem: reduce({ ...problem, start, startWidth: kept, lower }, grid.tMax),
    share: kept < startWidth ? kept / startWidth : 1,
  };
}

/** Adds `factor` times `terms` to `series`, in place. */
function addSeries(series: number[], factor: number, terms: readonly number[]): void {
  terms.forEach((term, k) => series[k] = (series[k] ?? 0) + factor * term);
}

/** Turns the panels of that problem into those of the real one. */
export class EscapeSink implements PanelSink {
  /** The logarithm of the probability that has escaped. */
  private logEscaped: number;
  /** The time reached, and the logarithm of what had neither crossed nor escaped by then. */
  private last = { t: 0, logInside: 0 };

  constructor(
    private readonly sink: PanelSink,
    private readonly pass: Pass,
    private readonly share: number,
  ) {
    this.logEscaped = Math.log1p(-share);
  }

  add(own: Panel): boolean {
    const panel = { ...own, logScale: own.logScale + Math.log(this.share) };
    const { start, end, rooted, lowerDensity = [0], logs, floors, roundings } = panel;
    this.last = { t: end, logInside: panelLog(panel, 1, "survival") + panel.logScale };
    if (!panel.lowerDensity && this.logEscaped === -Infinity) return this.sink.add(panel);
    const logScale = Math.max(panel.logScale, this.logEscaped);
    const change = panel.logScale - logScale;
    const [factor, before] = [Math.exp(change), Math.exp(this.logEscaped - logScale)];
    const survival = [before];
    addSeries(survival, factor, panel.survival);
    addSeries(survival, factor, cumulativeSeries(lowerDensity, end - start, rooted));
    const after = before + factor * seriesMass(lowerDensity, end - start, rooted);
    // Only the paths inside bring their rounding into P.
    const inside = Math.min(1, factor * Math.abs(legendreSum(panel.survival, 0)) / before);
    if (after > 0) this.logEscaped = Math.log(after) + logScale;
    const isFull = this.sink.add({
      start,
      end,
      rooted,
      logScale,
      survival,
      density: panel.density.map((term) => factor * term),
      logs: { density: logs?.density?.map((term, k) => k === 0 ? term + change : term) },
      floors: { density: floors?.density === undefined ? undefined : floors.density + change },
      roundings: roundings &&
        { ...roundings, survival: roundings.survival?.map((part) => part * inside) },
    });
    if (isFull) this.last.t = Infinity;
    const fewest = FEWEST[this.pass.isRelative ? "log" : "plain"] - this.pass.closest ** 2 / 2;
    return isFull || this.last.logInside < this.logEscaped + fewest;
  }

  /** After the pass: P stays where it is, if nearly all of it has escaped or it is too large to drop. */
  finish(): void {
    const { logEscaped: logScale, last: { t: start, logInside }, pass: { accuracy, tMax } } = this;
    const isKnown = logInside <= logScale + Math.log(accuracy) ||
      logScale > Math.log(FAINT_SURVIVAL * accuracy);
    if (start >= tMax || !isKnown) return;
    this.sink.add({ start, end: tMax, rooted: false, logScale, density: [0], survival: [1] });
  }
}
