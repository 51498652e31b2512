/** How finely one pass works, and what it may spend. */
import type { Progress } from "../progress.ts";
import { OutOfWork } from "../torus_waits.ts";
import { Kernel } from "./kernel.ts";
import type { Orbit } from "./orbit.ts";
import { longestSpan } from "./span.ts";

/** The kernel is this much more accurate than the densities, as its errors add up over a wait. */
const KERNEL_GAIN = 1e3;
/** A Gaussian costs about as much as this many products. */
const GAUSSIAN_COST = 60;
/** Of all passes together: some twenty seconds. */
const MAX_PRODUCTS = 2e10;
/** The longest span shrinks from pass to pass, so that no two share a mesh and its errors. */
const SHRINKING = 0.93;

export class Effort {
  readonly digits: number;
  /** A density under this counts as 0. */
  readonly silence: number;
  readonly longest: number;
  readonly kernel: Kernel;
  /** Spans in a unit of time, as far as that is known yet. */
  spanRate: number;
  private products: number;

  /** `accuracy` bounds the last coefficients of a density on a span, beside its peak. */
  constructor(
    readonly orbit: Orbit,
    readonly accuracy: number,
    private readonly progress: Progress,
    earlier?: Effort,
  ) {
    this.products = earlier?.spent ?? 0;
    this.longest = earlier ? SHRINKING * earlier.longest : longestSpan(orbit);
    this.digits = Math.log(KERNEL_GAIN / accuracy);
    this.silence = orbit.rate * accuracy / KERNEL_GAIN;
    this.kernel = new Kernel(this.digits);
    this.spanRate = earlier?.spanRate ?? 1 / this.longest;
  }

  private get spent(): number {
    return this.products + GAUSSIAN_COST * this.kernel.evaluations;
  }

  /** Counts the work, and reports the fraction of the present task that is done. */
  spend(products: number, fraction: number): Promise<void> {
    this.products += products;
    if (this.spent > MAX_PRODUCTS) throw new OutOfWork();
    return this.progress(Math.min(1, fraction));
  }
}
