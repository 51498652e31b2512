/** The curves that a hypothesis predicts, from `volterra`. */
import type { FullProblem } from "../model/problem.ts";
import { reduce } from "../numerics/reduce.ts";
import { type PassageCurve, passageCurve } from "../solvers/volterra/curve.ts";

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
export type Prediction = Pick<PassageCurve, "density" | "survival">;

/** Far below the sampling error of any sample that fits in memory. */
export const SAMPLE_ACCURACY = 1e-6;
/** Once P is this small, the rest of the curve counts as 0. */
const NEGLIGIBLE_SURVIVAL = 1e-15;
const FIRST_HORIZON = 64;
const HORIZON_GROWTH = 3;

/** A curve that is solved as far as it is asked for, so a wild time in the data costs little. */
export class GrowingCurve implements Prediction {
  private curve: PassageCurve;
  private isSpent = false;

  constructor(
    private readonly problem: FullProblem,
    private readonly accuracy: number,
    private horizon: number,
  ) {
    this.horizon = Math.min(Math.max(horizon, 1e-6), FIRST_HORIZON);
    this.curve = this.solve();
  }

  /** Times between which the curve is smooth. */
  get knots(): number[] {
    return this.curve.knots;
  }

  density(t: number): number {
    return this.reaches(t) ? this.curve.density(t) : 0;
  }

  survival(t: number): number {
    return this.reaches(t) ? this.curve.survival(t) : 0;
  }

  private solve(): PassageCurve {
    const curve = passageCurve(reduce(this.problem, this.horizon), this.horizon, this.accuracy);
    this.isSpent = curve.survival(this.horizon) < NEGLIGIBLE_SURVIVAL;
    // The solver stops early once the curve repeats, and it then holds for all time.
    if (curve.knots.at(-1)! < this.horizon) this.horizon = Infinity;
    return curve;
  }

  private reaches(t: number): boolean {
    while (t > this.horizon && !this.isSpent) {
      this.horizon *= HORIZON_GROWTH;
      this.curve = this.solve();
    }
    return t <= this.horizon;
  }
}

/** Remembers the curve of each problem, which many hypotheses share. */
export class Oracle {
  private readonly curves = new WeakMap<FullProblem, GrowingCurve>();

  /** `horizon` is the last time of the data, in their unit. */
  constructor(private readonly accuracy: number, private readonly horizon: number) {}

  /** What the hypothesis predicts. A renormalised density has unit area up to `end`. */
  predict(hypothesis: Hypothesis, end: number = this.horizon): Prediction {
    const { problem, tau, delay = 0 } = hypothesis;
    const curve = this.curves.get(problem) ??
      new GrowingCurve(problem, this.accuracy, 1.25 * this.horizon / tau);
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
