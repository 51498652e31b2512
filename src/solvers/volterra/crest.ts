import { decayOver } from "../../numerics/fast_math.ts";
import { gaussRule } from "../../numerics/legendre.ts";
import type { Span } from "./span.ts";

/** g is kept clear of cancellation down to this part of a crest. */
const GUARDED_SHARE = 0.4;
/** The rough sum of what crosses on a panel cannot tell a smaller part of P from none. */
const LEAST_KEPT = 0.01;

/**
 * The highest rate of late. Beside it, what crosses in a trough adds nothing to an integral of g, so
 * such a trough needs neither its digits nor a restart. Rates are logarithms.
 */
export class Crest {
  private rate = -Infinity;
  private t = -Infinity;

  /** It fades as e^(−fading·t), so that a rate which stays low is resolved again. */
  constructor(private readonly fading: number) {}

  at(t: number): number {
    return this.rate - this.fading * (t - this.t);
  }

  /**
   * The least g to guard on a `span` that has these ln g at its nodes, over the P at its start, whose
   * ln is `survival`.
   */
  guarded(span: Span, end: number, logValues: readonly number[], survival: number): number {
    if (this.rate === -Infinity) return -Infinity;
    const { nodes, weights } = gaussRule(logValues.length);
    let kept = 1;
    for (let i = 0; i < nodes.length; i++) {
      const duration = span.length * weights[i] * (span.rooted ? 2 * nodes[i] : 1);
      kept -= duration * decayOver(survival - logValues[i]);
    }
    return kept > LEAST_KEPT ? this.at(end) + Math.log(GUARDED_SHARE * kept) : -Infinity;
  }

  /** Takes the largest rate of a panel that began at `t`. */
  raise(rate: number, t: number): void {
    if (this.fading < Infinity && rate > this.at(t)) [this.rate, this.t] = [rate, t];
  }
}
