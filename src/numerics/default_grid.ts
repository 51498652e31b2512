/** Heuristics for an output grid that shows the shape of the density. Accuracy does not rest on them. */
import { HORIZON_RANGE } from "../model/grid.ts";
import { type FullProblem, levelAt, SIGNAL_KEYS } from "../model/problem.ts";
import { beyondPaper } from "./paper_model.ts";
import {
  DECAYS_SHOWN,
  type DensityShape,
  roughRate,
  roughShape,
  withoutDrive,
} from "./rough_density.ts";
import { exactStepResponse } from "./segment.ts";

const USUAL_HORIZON = 100;
const LONGEST_DEFAULT_HORIZON = 10_000;
const PERIODS_SHOWN = 3;
const SCAN_POINTS = 400;
const SCAN_POINTS_PER_PERIOD = 8;
const USUAL_STEPS = 500;
const MOST_DEFAULT_STEPS = 100_000;
const STEPS_PER_PERIOD = 16;
const STEPS_PER_PEAK_WIDTH = 2;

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

/** The default horizons of the paper's model are part of the release, so they have a scan of their own. */
function isPaperModel(problem: FullProblem): boolean {
  return beyondPaper(withoutDrive(problem)) === undefined;
}

/** When little density is left in the paper's model, by the rate of the free Gaussian's depth. */
function paperEnd(problem: FullProblem, longest: number): number {
  const { noise, headroom, distance } = withoutDrive(problem);
  let [t, mean, variance, decays] = [0, distance, 0, 0];
  for (let i = 1; i <= SCAN_POINTS && decays < DECAYS_SHOWN; i++) {
    const next = longest * (i / SCAN_POINTS) ** 2;
    const [middle, length] = [(t + next) / 2, next - t];
    mean += (headroom.at(middle) - levelAt(problem.drive, middle) - mean) *
      exactStepResponse(1, length);
    variance += 2 * (noise - variance) * exactStepResponse(2, length);
    t = next;
    decays += length * roughRate(mean / Math.sqrt(variance));
  }
  return t;
}

function shapeOf(problem: FullProblem, longest: number): DensityShape {
  const fastest = Math.min(...timeScales(problem).periods);
  return roughShape(problem, longest, fastest / SCAN_POINTS_PER_PERIOD);
}

/** When little density is left; for a slow escape, many relaxation times or a few periods. */
function roughEnd(problem: FullProblem): number {
  const { periods, ends } = timeScales(problem);
  const { leak = 1, drive } = problem;
  const relaxed = leak > 0 ? USUAL_HORIZON / leak : Infinity;
  const wanted = Math.max(relaxed, ...ends, ...periods.map((p) => PERIODS_SHOWN * p));
  if (isPaperModel(problem)) return paperEnd(problem, Math.min(wanted, LONGEST_DEFAULT_HORIZON));
  const limit = typeof drive === "function" ? LONGEST_DEFAULT_HORIZON : HORIZON_RANGE.max;
  const { end } = shapeOf(problem, Math.min(wanted, limit));
  return Math.max(HORIZON_RANGE.min, end || Math.min(wanted, USUAL_HORIZON));
}

/** A horizon that holds most of the density, or else a few periods; a multiple of `step` if given. */
export function defaultHorizon(problem: FullProblem, step?: number): number {
  const t = roughEnd(problem);
  const horizon = roundNumbersNear(t, [1, 1.5, 2, 3, 4, 5, 6, 8]).find((x) => x >= t) ?? t;
  return step === undefined ? horizon : step * Math.ceil(horizon / step - 1e-9);
}

/** A step that divides `tMax`, is round if it can be, and resolves the fastest period and the peak. */
export function defaultStep(
  problem: FullProblem,
  tMax: number,
  peakWidth: number = shapeOf(problem, tMax).peakWidth,
): number {
  const fastest = Math.min(...timeScales(problem).periods) / STEPS_PER_PERIOD;
  const usual = Math.min(tMax / USUAL_STEPS, fastest);
  const needed = usual <= peakWidth ? usual : peakWidth / STEPS_PER_PEAK_WIDTH;
  const widest = Math.max(needed, tMax / MOST_DEFAULT_STEPS);
  const divides = (step: number): boolean => Math.abs(tMax / step - Math.round(tMax / step)) < 1e-9;
  const round = roundNumbersNear(widest, [1, 2, 2.5, 5])
    .findLast((step) => step <= widest * (1 + 1e-9) && step >= widest / 4 && divides(step));
  return round ?? tMax / Math.ceil(tMax / widest - 1e-9);
}
