/**
 * Refinement until two passes agree. The finer pass is the answer, and its difference from the
 * coarser one estimates the error. That holds only if each pass is finer than the one before in
 * every respect, for an error that both share does not show in their difference.
 */

/** Runs the first two passes at once, and each further one only when it is asked for. */
export class Refinement<Pass> {
  /** The two finest passes so far. Either is missing if the passes ran out before it. */
  coarse?: Pass;
  fine?: Pass;
  /** Whether a finer pass was asked for and there was none. */
  isExhausted = false;

  constructor(private readonly passes: Iterator<Pass>) {
    if (this.advance()) this.advance();
  }

  /** Runs one more pass, if there is one. */
  advance(): boolean {
    const next = this.passes.next();
    if (next.done) this.isExhausted = true;
    else [this.coarse, this.fine] = [this.fine, next.value];
    return !next.done;
  }

  /** The first comparison that is good enough, or else the last; undefined without two passes. */
  until<Comparison>(
    compare: (coarse: Pass, fine: Pass) => Comparison,
    isGoodEnough: (comparison: Comparison) => boolean,
  ): Comparison | undefined {
    while (this.coarse !== undefined) {
      const comparison = compare(this.coarse, this.fine!);
      if (isGoodEnough(comparison) || !this.advance()) return comparison;
    }
  }
}
