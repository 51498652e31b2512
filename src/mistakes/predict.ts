/** The curves that an account predicts, from `volterra`. */
import { UnsupportedError } from "../model/errors.ts";
import { parseProblem } from "../model/problem.ts";
import { PassageLaw } from "../solvers/volterra/passage_law.ts";
import type { Account } from "./mistake.ts";

/** g and P as functions of the time that is reported. Reading them may throw an `InputError`. */
export interface Prediction {
  density(t: number): number;
  /** 0 without a lower bound. */
  lowerDensity(t: number): number;
  survival(t: number): number;
}

/** In horizons. A guess at a unit of time must not set off a solve without end. */
const REACH = 25;
/** Most changes of the clock are small, and then need no longer solve. */
const HORIZON_MARGIN = 1.1;

/** Solved laws, by their problem and options. */
export type Laws = Map<string, PassageLaw>;

/** Predicts output up to one horizon. Accounts that share a problem share its solve. */
export class Predictor {
  /** `stretch` is the factor on times that the accounts are expected to have. */
  constructor(
    private readonly tMax: number,
    private readonly accuracy: number,
    private readonly stretch = 1,
    private readonly laws: Laws = new Map(),
  ) {}

  /** @throws {InputError} if the mistaken problem is invalid or cannot be solved. */
  predict(account: Account): Prediction {
    const { stretch = 1, delay = 0, end = Infinity, keepsHeight, renormalised } = account;
    const law = this.lawOf(account);
    const trueTime = (t: number): number => {
      const time = Math.min(end, (t - delay) / stretch);
      if (time > REACH * this.tMax / this.stretch) {
        throw new UnsupportedError(`t = ${time} is out of reach`);
      }
      return time;
    };
    const crossed = renormalised ? 1 - law.survival(trueTime(this.tMax)) : 1;
    if (!(crossed > 0)) throw new UnsupportedError("no path crosses");
    const height = 1 / crossed / (keepsHeight ? 1 : stretch);
    const counted = renormalised === "both" ? crossed : 1;
    return {
      density: (t) => trueTime(t) < end ? height * law.density(trueTime(t)) : 0,
      lowerDensity: (t) => trueTime(t) < end ? height * law.lowerDensity(trueTime(t)) : 0,
      survival: (t) => 1 - (1 - law.survival(trueTime(t))) / counted,
    };
  }

  private lawOf({ problem }: Account): PassageLaw {
    const options = { horizon: HORIZON_MARGIN * this.tMax / this.stretch, accuracy: this.accuracy };
    const key = JSON.stringify([problem, options]);
    const law = this.laws.get(key) ?? new PassageLaw(parseProblem(problem), options);
    this.laws.set(key, law);
    return law;
  }
}
