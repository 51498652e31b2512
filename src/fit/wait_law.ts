/** What one solve says about a wait. Times here are in the problem's unit, from the path's start. */
import type { FullProblem } from "../model/problem.ts";
import { lastAtOrBefore } from "../model/table.ts";
import { gaussRule } from "../numerics/legendre.ts";
import { type LawOptions, PassageLaw } from "../solvers/volterra/passage_law.ts";
import type { Outcome } from "./observations.ts";

/** A wait as the solver sees it. */
export interface Query {
  /** When the path starts, on the clock of the drive. */
  start: number;
  lag: number;
  /** How far the true lag may be from `lag`; 0 if it is exact. */
  reach: number;
  /** Both ends of an interval are rounded, so its error is triangular and not uniform. */
  isTriangular: boolean;
  outcome: Outcome;
  /** False where an absolute accuracy will do, because lapses hide the tails. */
  needsTails: boolean;
}

/** Room for a nearby account, whose lags differ a little, to use the same solve. */
const MARGIN = { early: 0.7, late: 1.02 };
/** Without tails, the density need only be right beside its peak up to this part of the horizon. */
const PLAIN_ONSET = 1 / 16;
const SHORTEST_HORIZON = 1e-6;
/** Gauss points for a whole panel, and for a sliver of one. */
const POINTS = { panel: 8, sliver: 3 };
const SLIVER = 1 / 8;

/** A time rounded to a quarter of an octave, so that like demands ask for the very same solve. */
function rung(time: number, round: (x: number) => number): number {
  return 2 ** (round(4 * Math.log2(time)) / 4);
}

/** What a solve must cover to answer the queries that it is shown. */
export class Demand {
  private earliest = Infinity;
  private latest = SHORTEST_HORIZON;
  private log = false;

  add({ reach, needsTails }: Query, lag: number): this {
    this.latest = Math.max(this.latest, lag + reach);
    if (!needsTails || lag + reach <= 0) return this;
    this.log = true;
    // The late end of a window holds its mass while the density still rises.
    this.earliest = Math.min(this.earliest, lag + reach);
    return this;
  }

  get horizon(): number {
    return MARGIN.late * this.latest;
  }

  options(accuracy: number): LawOptions {
    const { log, earliest } = this;
    const horizon = rung(this.horizon, Math.ceil);
    return {
      accuracy,
      log,
      horizon,
      earliest: log ? rung(MARGIN.early * earliest, Math.floor) : horizon * PLAIN_ONSET,
    };
  }

  isMetBy({ horizon, log = false, earliest = 0 }: LawOptions): boolean {
    return horizon >= this.latest && (!this.log || (log && earliest <= this.earliest));
  }
}

/** ln(e^a + e^b). */
export function logSum(a: number, b: number): number {
  const most = Math.max(a, b);
  return most === -Infinity ? most : most + Math.log1p(Math.exp(-Math.abs(a - b)));
}

export class WaitLaw {
  private readonly law: PassageLaw;
  private knots?: number[];
  /** Times on a grid repeat, and each costs a quadrature. */
  private readonly windows = new Map<string, number>();

  constructor(problem: FullProblem, readonly options: LawOptions) {
    this.law = new PassageLaw(problem, options);
  }

  /** The options with which a nearby problem takes the same steps. */
  get frozen(): LawOptions {
    return { ...this.options, mesh: this.law.mesh };
  }

  /** ln of the density, of its mean over a window, or of P. NaN if it is not resolved. */
  read(query: Query, lag: number = query.lag): number {
    const { outcome, reach } = query;
    if (reach === 0) return this.logAt(lag, outcome);
    const key = `${outcome} ${lag.toPrecision(12)} ${reach}`;
    if (!this.windows.has(key)) this.windows.set(key, this.logMean(query, lag));
    return this.windows.get(key)!;
  }

  private logAt(t: number, outcome: Outcome): number {
    const { law } = this;
    if (this.options.log) {
      if (outcome === "survived") return law.logSurvival(t);
      return outcome === "upper" ? law.logDensity(t) : law.logLowerDensity(t);
    }
    if (outcome === "survived") return Math.log(Math.max(0, law.survival(t)));
    return Math.log(Math.max(0, outcome === "upper" ? law.density(t) : law.lowerDensity(t)));
  }

  /** Unresolved points lie far under the resolved ones, so they add nothing unless all are so. */
  private logMean({ outcome, reach, isTriangular }: Query, lag: number): number {
    const knots = this.knots ??= this.law.knots;
    const longest = Math.max(reach / POINTS.panel, this.law.end / knots.length);
    let [sum, hasUnresolved] = [-Infinity, false];
    for (let from = Math.max(0, lag - reach); from < lag + reach;) {
      const panel = lastAtOrBefore(knots, from);
      const panelEnd = knots[panel + 1] ?? from + longest;
      const to = Math.min(panelEnd, isTriangular && from < lag ? lag : lag + reach);
      const isSliver = to - from < SLIVER * (knots[panel + 1] - knots[panel]);
      const { nodes, weights } = gaussRule(isSliver ? POINTS.sliver : POINTS.panel);
      for (let k = 0; k < nodes.length; k++) {
        const t = from + (to - from) * nodes[k];
        const height = isTriangular ? 1 - Math.abs(t - lag) / reach : 0.5;
        const value = this.logAt(t, outcome) + Math.log(weights[k] * height * (to - from) / reach);
        if (Number.isNaN(value)) hasUnresolved = true;
        else sum = logSum(sum, value);
      }
      from = to;
    }
    return hasUnresolved && sum === -Infinity ? NaN : sum;
  }
}
