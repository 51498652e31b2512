/** What the kernel of the integral equation is evaluated from. */

/** What free motion over some time does to a Gaussian: mean·decay + drift, variance·decay² + spread. */
export interface Motion {
  decay: number;
  drift: number;
  spread: number;
}

/** A time at which the equation is imposed, with the motion from the start of its panel. */
export interface Target extends Motion {
  elapsed: number;
  headroom: number;
  shift: number;
  /** Receives the sum of mass · K over the past. */
  sum: number;
  /** Receives the sum of the sizes of those terms, which sets the level of rounding. */
  magnitude: number;
}
