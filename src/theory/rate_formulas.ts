import { logErfRate } from "../equations/erf_rate.ts";
import { lowestMode } from "./frozen_rate.ts";

/** ln κ from the height β = b/√D = √(2ΔU/D) of the barrier and its velocity dβ/dt. */
type RateFormula = (height: number, velocity: number) => number;

/** The rates that depend only on the present state of the drive, by the name of their method. */
export const RATE_FORMULAS = {
  "erf-rate": (height: number): number => logErfRate(height * height / 2),
  "frozen-rate": (height: number): number => lowestMode(height * height / 2).logRate,
  // Putting the first-order term into the logarithm keeps the rate positive.
  "corrected-rate": (height: number, velocity: number): number => {
    const { logRate, logSlope, delay } = lowestMode(height * height / 2);
    return logRate - delay * logSlope * velocity;
  },
} satisfies Record<string, RateFormula>;

export type FormulaName = keyof typeof RATE_FORMULAS;

export const FORMULA_NAMES = Object.keys(RATE_FORMULAS) as FormulaName[];
