import { decayOver } from "../../../numerics/fast_math.ts";

export const GAUSSIAN_PEAK = 1 / Math.sqrt(2 * Math.PI);
/** In deviations: how much nearer than at any node a Gaussian may come between them. */
export const DIP = 0.5;

/**
 * Gaussians as the threshold sees them, one for each node of a rule. Each method loops over all, since
 * a number that is passed to a function which is not inlined goes on the heap.
 */
export class Gaussians {
  /** The caller writes these two. */
  readonly means: Float64Array;
  readonly variances: Float64Array;
  /** From `areResolved`: nothing matters up to the node before `first`, nor from that after `last`. */
  first = 0;
  last = 0;
  private readonly precisions: Float64Array;
  private readonly exponents: Float64Array;

  /** Factors under e^(−`digits`) are left out. */
  constructor(readonly count: number, readonly digits: number) {
    [this.means, this.variances, this.precisions, this.exponents] = [0, 0, 0, 0].map(() =>
      new Float64Array(count)
    );
  }

  /** Writes the kernel of docs/volterra.md for each, once `areResolved` has been asked. Their pulls are `step` apart. */
  fluxes(pulls: ArrayLike<number>, first: number, step: 0 | 1, out: Float64Array): void {
    const { means, precisions, exponents, count } = this;
    for (let i = 0; i < count; i++) {
      out[i] = GAUSSIAN_PEAK * Math.sqrt(precisions[i]) * decayOver(exponents[i]) *
        (2 * means[i] * precisions[i] + pulls[first + step * i]);
    }
  }

  isNegligible(i: number): boolean {
    return this.exponents[i] > this.digits;
  }

  /** Whether they follow each other closely enough wherever they matter. */
  areResolved(sharpness: number): boolean {
    const { means, variances, precisions, exponents, digits, count } = this;
    for (let i = 0; i < count; i++) {
      precisions[i] = 1 / variances[i];
      exponents[i] = 0.5 * means[i] * means[i] * precisions[i];
    }
    let isResolved = true, first = count, last = -1;
    for (let i = 0; i < count; i++) {
      const here = exponents[i];
      const before = exponents[i > 0 ? i - 1 : 0], after = exponents[i + 1 < count ? i + 1 : i];
      const bend = Math.abs(before + after - 2 * here);
      // A peak can hide between nodes, at the vertex of the parabola or where the mean passes 0.
      const lowest = here < before && here < after
        ? here - (after - before) ** 2 / (8 * bend)
        : here;
      const isPassed = i > 0 && means[i] * means[i - 1] < 0;
      if (lowest > digits && !isPassed) continue;
      if ((digits - lowest) * bend > sharpness) isResolved = false;
      if (isPassed && here + before > digits) isResolved = false;
      if (first === count) first = i;
      last = i;
    }
    this.first = first;
    this.last = last;
    return isResolved;
  }
}
