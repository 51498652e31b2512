/** Heuristics for an output grid that shows the shape of the density. Accuracy does not rest on them. */
import { type FullProblem, levelAt, SIGNAL_KEYS } from "../model/problem.ts";
import { beyondPaper } from "./paper_model.ts";
import { reduce } from "./reduce.ts";
import { exactStepResponse } from "./segment.ts";

const USUAL_HORIZON = 100;
const LONGEST_DEFAULT_HORIZON = 10_000;
const PERIODS_SHOWN = 3;
/** The horizon ends early once the rough survival has fallen to e^(−8). */
const DECAYS_SHOWN = 8;
/** That has happened, too, once the free mean is this many deviations past a bound. */
const DEPTH_SHOWN = -3.5;
/** Where passage is not certain, the horizon ends once t·g is down to this part of its largest. */
const FAINTEST_SHOWN = 1e-3;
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
function timeScales(problem: FullProblem): { periods: number[]; ends: number[] } {
  const signals = SIGNAL_KEYS.map((key) => problem[key]).filter((level) =>
    typeof level === "object"
  );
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

/** When little density is left, by a rough hazard from the free Gaussian; at most `longest`. */
function roughEnd(problem: FullProblem, longest: number, mayReturn: boolean): number {
  // Only the bounds are reduced: point samples of the drive do here, however dense its breaks.
  const reduced = reduce({ ...problem, drive: { offset: 0, slope: 0, tones: [] } }, 0);
  const { leak, noise, noiseScale, headroom, lower } = reduced;
  // The default grids of the paper's model are part of the release, and need no more than its rate.
  const isGeneral = beyondPaper(reduced) !== undefined;
  let [t, mean, variance, decays, strongest] = [0, reduced.distance, 0, 0, 0];
  for (let i = 1; i <= SCAN_POINTS && decays < DECAYS_SHOWN; i++) {
    const next = longest * (i / SCAN_POINTS) ** 2;
    const [middle, length] = [(t + next) / 2, next - t];
    const diffusion = noise * (noiseScale?.at(middle) ?? 1);
    const width = lower?.width.at(next) ?? Infinity;
    if (!(diffusion > 0)) break;
    mean += (headroom.at(middle) - levelAt(problem.drive, middle) - leak * mean) *
      exactStepResponse(leak, length);
    variance += 2 * (diffusion - leak * variance) * exactStepResponse(2 * leak, length);
    t = next;
    const depth = Math.min(mean, width - mean) / Math.sqrt(variance);
    let rate = roughRate(depth);
    if (isGeneral) {
      const confinement = width < 4 * Math.sqrt(variance)
        ? Math.PI ** 2 * diffusion / width ** 2
        : 0;
      rate = Math.max(rate * diffusion / variance, confinement);
      strongest = Math.max(strongest, t * rate);
      const hasLeft = leak <= 0 && !mayReturn && t * rate < FAINTEST_SHOWN * strongest;
      if (!(width > 0 && depth > DEPTH_SHOWN) || hasLeft) break;
    }
    decays += length * rate;
  }
  return t || longest;
}

/** A horizon that holds most of the density, or else a few periods; a multiple of `step` if given. */
export function defaultHorizon(problem: FullProblem, step?: number): number {
  const { periods, ends } = timeScales(problem);
  const wanted = Math.max(USUAL_HORIZON, ...ends, ...periods.map((p) => PERIODS_SHOWN * p));
  const t = roughEnd(
    problem,
    Math.min(wanted, LONGEST_DEFAULT_HORIZON),
    periods.length + ends.length > 0,
  );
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
