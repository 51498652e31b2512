/** Heuristics for an output grid that shows the shape of the density. Accuracy does not rest on them. */
import { type FullProblem, levelAt } from "../model/problem.ts";
import { freeVariance, reduce } from "./reduce.ts";

const USUAL_HORIZON = 100;
const LONGEST_DEFAULT_HORIZON = 10_000;
const PERIODS_SHOWN = 3;
/** The horizon ends early once the rough survival has fallen to e^(−8). */
const DECAYS_SHOWN = 8;
const SCAN_POINTS = 400;
const USUAL_STEPS = 500;
const MOST_DEFAULT_STEPS = 100_000;
const STEPS_PER_PERIOD = 16;

/** Round numbers from a tenth of the decade of `x` to ten times that decade. */
function roundNumbersNear(x: number, digits: readonly number[]): number[] {
  const exponent = Math.floor(Math.log10(x));
  return [-1, 0, 1].flatMap((shift) => digits.map((d) => Number(`${d}e${exponent + shift}`)));
}

/** The periods of all parts, and the times at which tables without a period end. */
function timeScales({ drive, threshold }: FullProblem): { periods: number[]; ends: number[] } {
  const signals = [drive, threshold].filter((level) => typeof level === "object");
  const tones = signals.flatMap(({ tones }) => tones).filter((x) => x.amplitude * x.omega !== 0);
  const tables = signals.flatMap(({ table }) => table ?? []);
  return {
    periods: [
      ...tones.map(({ omega }) => 2 * Math.PI / Math.abs(omega)),
      ...tables.flatMap(({ period }) => period ?? []),
    ],
    ends: tables.flatMap(({ t, period }) => period === undefined ? t[t.length - 1] : []),
  };
}

/** The escape rate to within a factor of about two, with the mean `z` deviations below threshold. */
function roughRate(z: number): number {
  if (z > 1) return z * Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
  return z > 0 ? 1 - 0.76 * z : 1 - 0.8 * z + z * z / 4;
}

/** A horizon that holds most of the density, or else a few periods; a multiple of `step` if given. */
export function defaultHorizon(problem: FullProblem, step?: number): number {
  const { periods, ends } = timeScales(problem);
  const wanted = Math.max(USUAL_HORIZON, ...ends, ...periods.map((p) => PERIODS_SHOWN * p));
  const longest = Math.min(wanted, LONGEST_DEFAULT_HORIZON);
  // Only the threshold is reduced: point samples of the drive do here, however dense its breaks.
  const { headroom, distance } = reduce(
    { ...problem, drive: { offset: 0, slope: 0, tones: [] } },
    0,
  );
  let [t, mean, decays] = [0, distance, 0];
  for (let i = 1; i <= SCAN_POINTS && decays < DECAYS_SHOWN; i++) {
    const next = longest * (i / SCAN_POINTS) ** 2;
    const middle = (t + next) / 2;
    mean += (mean - headroom.at(middle) + levelAt(problem.drive, middle)) * Math.expm1(t - next);
    decays += (next - t) * roughRate(mean / Math.sqrt(freeVariance(problem.noise, next)));
    t = next;
  }
  const horizon = roundNumbersNear(t, [1, 1.5, 2, 3, 4, 5, 6, 8]).find((x) => x >= t) ?? t;
  return step === undefined ? horizon : step * Math.ceil(horizon / step - 1e-9);
}

/** A step that divides `tMax`, is round if it can be, and resolves the fastest period. */
export function defaultStep(problem: FullProblem, tMax: number): number {
  const fastest = Math.min(...timeScales(problem).periods) / STEPS_PER_PERIOD;
  const widest = Math.max(Math.min(tMax / USUAL_STEPS, fastest), tMax / MOST_DEFAULT_STEPS);
  const divides = (step: number): boolean => Math.abs(tMax / step - Math.round(tMax / step)) < 1e-9;
  const round = roundNumbersNear(widest, [1, 2, 2.5, 5])
    .findLast((step) => step <= widest * (1 + 1e-9) && step >= widest / 4 && divides(step));
  return round ?? tMax / Math.ceil(tMax / widest - 1e-9);
}
