import type { ReducedProblem } from "../../numerics/reduce.ts";
import type { Stretch } from "./archive.ts";
import type { Scene } from "./flank.ts";
import { closestApproach, SurvivalCeiling } from "./free_path.ts";
import { History } from "./history.ts";
import type { Outflow } from "./outflow.ts";
import type { PriorBounds } from "./prior_bounds.ts";
import { type Resolution, termError } from "./resolution.ts";
import type { Sample } from "./span.ts";
import { fitSurvivors, type Survivors } from "./survivors.ts";

/** This many deviations beyond the closest approach, a Gaussian is under e^(−18) of its height there. */
const REACH = 6;
/** P is what the last restart had less what has crossed, so it is renewed once it has fallen to this. */
export const LEAST_LEFT = 1e-3;
/** A history is renewed when it has this many parts, which bounds the work, or panels, the memory. */
const MOST = { parts: 128, panels: 20_000 };
/** Past the deepest P that is wanted, restarts may be this dense over the marching time. */
const SPARE_RESTARTS = 500;
/** Or they may come after this many steps, which cost more than they do. */
const CHEAP_STEPS = 8;

/**
 * A jump or kink leaves a layer at the bound, as thick as the deviation since. A piece of more than
 * this many such thicknesses has too few nodes in the layer to tell it from an error.
 */
const LAYER = 6;

/** In this many times 1/leak, a path comes in from the end of a profile to within a deviation. */
const MEMORY = 5;
/** Paths that stay this many deviations away add nothing to any g that is resolved. */
const RUNAWAY_DEPTH = 60;

/** The survivors: how many there are and where, and when they take the place of their history. */
export class Population {
  readonly history: History;
  /** P is `left`·e^logScale, and the history is in the same units. */
  left = 1;
  logScale = 0;
  /** Whether too few paths are left to be worth following. */
  isExhausted = false;
  private readonly ceiling: SurvivalCeiling;
  private t = 0;
  private restarts = [{ t: 0, logScale: 0 }];
  private present?: Sample;
  /** The width that suited the last profile next to a bound, and its share of the deviation then. */
  private last = { firstWidth: Infinity, share: Infinity };
  /**
   * After a restart has failed, the next waits until the steps have done as much work again, or a
   * further bound is live. P loses digits meanwhile.
   */
  private waitsFor = { work: 0, live: 0 };
  /** Whether a negative leak has carried paths too far to be fitted. They count in `left` alone. */
  private hasRunaways = false;

  constructor(
    private readonly problem: ReducedProblem,
    private readonly resolution: Resolution,
    private readonly bounds: PriorBounds,
    private readonly outflows: readonly Outflow[],
  ) {
    this.ceiling = new SurvivalCeiling(problem);
    this.history = new History(
      problem,
      resolution,
      bounds.levels.map(({ depth }) => depth + REACH),
    );
  }

  /** ln `left`, or that of its error where that is more. */
  get logLeft(): number {
    return Math.log(Math.max(this.left, termError(this.resolution)));
  }

  /** Whether P has its relative accuracy. */
  get isSound(): boolean {
    return this.left >= LEAST_LEFT;
  }

  /** Moves on to `present`, the end of these steps, in which the mass `crossed` has left. */
  advance(present: Sample, steps: readonly Stretch[], crossed: number): void {
    const { history } = this;
    this.present = present;
    this.t += present.elapsed;
    for (const step of steps) history.advance(step);
    this.left -= crossed;
    const isLong = history.parts > MOST.parts || history.keptPanels > MOST.panels;
    this.ceiling.advance(present);
    if (!(isLong || !this.isSound) || this.restart()) return;
    // Paths too few to resolve may yet be trapped, unless all are known to have left.
    this.isExhausted = !this.isSound && this.ceiling.isSpent;
  }

  /** Starts afresh from the survivors, if their density is resolved. */
  restart(): boolean {
    const { history, present, outflows } = this;
    const live = outflows.filter(({ isResolved }) => isResolved).map(({ side }) => side);
    if (!present || live.length === 0 || history.steps === 0) return false;
    const { work } = history;
    if (work < this.waitsFor.work && live.length <= this.waitsFor.live) return false;
    const deviation = Math.sqrt(history.spread);
    // A fit that is finer than its data would follow their errors.
    const { runAccuracy, accuracy: usual } = this.resolution;
    const accuracy = history.hasRun ? Math.max(usual, runAccuracy) : usual;
    const resolution = { ...this.resolution, accuracy };
    const scene = {
      addTo: history.exactSum(),
      live,
      width: this.problem.lower ? present.width : Infinity,
      noise: present.noise,
      deviation,
      depth: this.bounds.profileDepth,
      firstWidth: Math.min(
        2 * deviation,
        LAYER * Math.sqrt(history.smoothSpread),
        Math.max(this.last.firstWidth, this.last.share * deviation),
      ),
    };
    const survivors = (this.hasRunaways ? undefined : fitSurvivors(scene, resolution)) ??
      this.fitWithoutRunaways(scene, resolution);
    this.waitsFor = { work: survivors ? 0 : 2 * history.work - work, live: live.length };
    if (!survivors) return false;

    const { profile, logMass } = survivors;
    this.logScale += logMass;
    this.left = 1;
    this.restarts.push({ t: this.t, logScale: this.logScale });
    this.isExhausted = this.logScale < this.bounds.deepest &&
      (!this.isCheap || (profile.ending !== "whole" && this.recentFall > -this.bounds.deepest));
    this.last = { firstWidth: survivors.firstWidth, share: survivors.firstWidth / deviation };
    history.restart(profile);
    for (const outflow of outflows) outflow.restart(survivors, present);
    return true;
  }

  /** A profile that leaves out the paths which a negative leak has carried too far ever to return. */
  private fitWithoutRunaways(scene: Scene, resolution: Resolution): Survivors | undefined {
    const { problem, t, bounds: { marchingTime } } = this;
    if (problem.leak >= 0 || problem.lower || !this.isSound) return;
    const survivors = fitSurvivors(scene, resolution, this.left);
    if (!survivors) return;
    const { from, width } = survivors.profile.pieces.at(-1)!;
    const nearest = { ...problem, distance: from + width };
    if (closestApproach(problem, nearest, Math.max(t, marchingTime), t) < RUNAWAY_DEPTH) return;
    this.hasRunaways = true;
    return survivors;
  }

  /** The fall of ln P since the far tail of a profile last had time to blend in. It bounds that tail's part. */
  private get recentFall(): number {
    const forgotten = this.t - MEMORY / Math.max(0, this.problem.leak);
    this.restarts = this.restarts.filter((_, i, all) => !(all[i + 1]?.t < forgotten));
    return this.restarts[0].logScale - this.logScale;
  }

  /** Whether restarts as dense as the last are affordable for the sake of the rate alone. */
  private get isCheap(): boolean {
    const { bounds: { demand, marchingTime }, history: { age, steps } } = this;
    if (demand === "masses") return true;
    if (demand === "curves" || (this.problem.lower?.meeting ?? Infinity) < Infinity) return false;
    return age * SPARE_RESTARTS > marchingTime || (steps >= CHEAP_STEPS && !this.problem.lower);
  }
}
