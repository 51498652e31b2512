/** The curves that a hypothesis predicts, from `volterra`. */
import type { FullProblem } from "../model/problem.ts";
import { PassageLaw } from "../solvers/volterra/passage_law.ts";

/** An account of how the data came about: the stated problem, or that problem with a mistake. */
export interface Hypothesis {
  problem: FullProblem;
  /** The membrane time in the unit of the data. */
  tau: number;
  /** How much later than its passage each time is recorded. */
  delay?: number;
  /** Paths that survived the last time were left out of the normalisation. */
  renormalised?: boolean;
  /** The simulation stopped at its last passage, whatever horizon was stated. */
  endsEarly?: boolean;
  /** The density is per membrane time, although the times are in another unit. */
  unscaledDensity?: boolean;
  /** The error of the hypothesis itself, in the measure of a tolerance. */
  slack?: number;
  /** An error of each time that the hypothesis implies. */
  resolution?: number;
}

/** g and P as functions of the data's time. */
export type Prediction = Pick<PassageLaw, "density" | "survival">;

/** Far below the sampling error of any sample that fits in memory. */
export const SAMPLE_ACCURACY = 1e-6;
const LONGEST_FIRST_HORIZON = 64;

/** A law that starts short and grows as far as it is read, so a wild time in the data costs little. */
export function lawFor(problem: FullProblem, accuracy: number, lastTime: number): PassageLaw {
  const horizon = Math.min(Math.max(lastTime, 1e-6), LONGEST_FIRST_HORIZON);
  return new PassageLaw(problem, { horizon, accuracy });
}

/** Remembers the curve of each problem, which many hypotheses share. */
export class Oracle {
  private readonly curves = new WeakMap<FullProblem, PassageLaw>();

  /** `horizon` is the last time of the data, in their unit. */
  constructor(private readonly accuracy: number, private readonly horizon: number) {}

  /** What the hypothesis predicts. A renormalised density has unit area up to `end`. */
  predict(hypothesis: Hypothesis, end: number = this.horizon): Prediction {
    const { problem, tau, delay = 0 } = hypothesis;
    const curve = this.curves.get(problem) ??
      lawFor(problem, this.accuracy, 1.25 * this.horizon / tau);
    this.curves.set(problem, curve);
    const survival = (t: number): number => curve.survival((t - delay) / tau);
    const dropped = hypothesis.renormalised ? Math.min(survival(end), 1 - Number.EPSILON) : 0;
    const unit = hypothesis.unscaledDensity ? 1 : tau;
    return {
      density: (t) => curve.density((t - delay) / tau) / unit / (1 - dropped),
      survival: (t) => Math.max(0, survival(t) - dropped) / (1 - dropped),
    };
  }
}
