/**
 * As cohorts age, their states come to span a space of about 15 dimensions, however many they are. The
 * equation is linear, so it is solved for a few leaders alone, and the others follow as fixed sums of them.
 */
import { addScaled, scale } from "../../../numerics/vectors.ts";
import { addProduct } from "./algebra.ts";
import type { Cohort } from "./cohort.ts";
import type { Effort } from "./effort.ts";
import { skeletonOf } from "./skeleton.ts";
import { NODES } from "./span.ts";

/** Fewer cohorts than this would nearly all have to lead. */
const FEWEST = 24;
/** A regrouping costs about as much as solving each of its cohorts on this many spans. */
const REGROUPING = 4;
/** The part of the accuracy by which a sum may miss a state. The misses of many regroupings add up. */
const MISS = 1e-3;

export class Leaders {
  /** Copies, which go on when the cohorts that they were made from have ended. */
  cohorts: Cohort[] = [];
  /** Their densities on the span that is being tried, a row for each node. */
  private densities = new Float64Array();
  /** The solves that a regrouping would have saved by now. */
  private wasted = 0;
  private readonly tolerance: number;

  /** `stateOf` gives all that decides the future of a cohort. */
  constructor(
    { accuracy, orbit: { rate } }: Effort,
    private readonly stateOf: (cohort: Cohort) => Float64Array,
  ) {
    // An error in the modes reaches a high threshold with the root of the factor that the paths do.
    this.tolerance = MISS * accuracy * Math.sqrt(rate);
  }

  /** Notes the density of the leader with this number. */
  lead(index: number, density: Float64Array): void {
    const count = this.cohorts.length;
    for (let i = 0; i < NODES; i++) this.densities[i * count + index] = density[i];
  }

  /** Adds the density of the cohort that has these factors. */
  follow(factors: Float64Array, density: Float64Array): void {
    addProduct(density, this.densities, factors.length, factors);
  }

  /** Makes followers of the `newcomers` and picks the leaders anew, once that is worth the work. */
  regroup(followers: readonly Cohort[], newcomers: readonly Cohort[]): void {
    if (followers.length === 0) this.cohorts = [];
    const former = this.cohorts.length;
    if (former + newcomers.length < FEWEST) return;
    this.wasted += newcomers.length;
    if (this.wasted < REGROUPING * (former + newcomers.length)) return;
    this.wasted = 0;

    const candidates = [...this.cohorts, ...newcomers];
    const states = candidates.map((cohort) => scale(this.stateOf(cohort), cohort.importance));
    const { picked, factors } = skeletonOf(states, this.tolerance);
    factors.forEach((own, i) =>
      picked.forEach((pick, k) => own[k] *= candidates[pick].importance / candidates[i].importance)
    );
    this.cohorts = picked.map((i) => i < former ? candidates[i] : candidates[i].sequel());
    this.densities = new Float64Array(NODES * picked.length);
    for (const cohort of followers) {
      const sum = new Float64Array(picked.length);
      cohort.factors!.forEach((factor, i) => addScaled(sum, factor, factors[i]));
      cohort.factors = sum;
    }
    newcomers.forEach((cohort, i) => cohort.factors = factors[former + i]);
  }
}
