/** A whole fit: the search, the intervals and the test. */
import { requireNumber } from "../model/validate.ts";
import { cautionsOf } from "./cautions.ts";
import { climb, type Summit } from "./climb.ts";
import { explore } from "./explore.ts";
import { testFit } from "./goodness.ts";
import { Landscape } from "./landscape.ts";
import { methodOf } from "./likelihood.ts";
import { maximumOf, peakNear, ROUGH_GAIN } from "./maximise.ts";
import { isRuledByGrid, momentsOf } from "./observations.ts";
import { profileEnd, Z_95 } from "./profile.ts";
import { rescale, type Rescaled } from "./rescaled.ts";
import type { FitOptions, FitResult } from "./result.ts";
import type { Runner } from "./runner.ts";
import type { Study } from "./study.ts";
import { type Peak, polish } from "./summit.ts";
import { type Point, type Search, together } from "./surface.ts";
import { timeScaleCaution } from "./time_scale.ts";

const DEFAULT_ALPHA = 0.01;
const MAX_STARTS = 1000;
/** Rough summits this close in height may change places on the exact level, if there was thinning. */
const CLOSE_RIVAL = 3;
const MOST_RESTARTS = 2;
/** With more conditions, a profile costs too much to be made unasked. */
const MOST_PROFILED = 12;
/** The number of rounds after which a usual fit is two thirds done. */
const USUAL_ROUNDS = 25;

/** A result, with what a plot of it needs. */
export interface Fitted {
  result: FitResult;
  values: number[];
  rescaled: Rescaled[][];
}

interface Found {
  summits: Summit[];
  peak: Peak;
  /** The lower and the upper ends of the intervals. */
  ends: [Point, Point];
  isProfiled: boolean;
}

/**
 * A free delay or refractory time ends at the first passage, which makes the peak lopsided: intervals
 * from the standard errors then miss one time in seven. Lapses remove that edge.
 */
function needsProfile(landscape: Landscape, { point }: Peak): boolean {
  const { axes, conditions } = landscape;
  const account = landscape.accountAt(point, 0)!;
  return axes.some(({ isCheap }) => isCheap) && !account.lapse &&
    conditions.length <= MOST_PROFILED &&
    methodOf(conditions[0].observations, account) === "common";
}

function* search(landscape: Landscape, study: Study, options: FitOptions): Search<Found> {
  const summits = yield* explore(landscape, {
    guesses: [landscape.start, ...(study.guesses ?? []).map((values) => landscape.pointOf(values))],
    isInformed: study.guesses !== undefined,
    starts: options.starts,
  });
  const usual = ({ point }: { point: Point }): Point =>
    study.normalised ? landscape.pointOf(study.normalised(landscape.valuesAt(point))) : point;
  let [best] = summits;
  if (usual(best).some((x, i) => Math.abs(x - best.point[i]) > 1e-9 * landscape.axes[i].scale)) {
    best = yield* climb(landscape, usual(best), { level: "rough", enough: ROUGH_GAIN });
  }
  let peak = yield* peakNear(landscape, best);
  const [, second] = summits;
  if (landscape.isThinned && second?.converged && best.height - second.height < CLOSE_RIVAL) {
    const other = yield* peakNear(landscape, { ...second, point: usual(second) });
    if (other.height > peak.height + ROUGH_GAIN) peak = other;
  }
  const isProfiled = options.profile ?? needsProfile(landscape, peak);
  for (let restarts = 0;; restarts++) {
    const { point, covariance, redundant, atLimit } = peak;
    const ends = yield* together(
      ([-1, 1] as const).map((side) =>
        together(point.map(function* (x, i): ReturnType<typeof profileEnd> {
          if (redundant.flat().includes(i)) return { at: NaN };
          if (isProfiled) return yield* profileEnd(landscape, peak, i, side);
          const { min, max } = landscape.axes[i];
          const end = x + side * Z_95 * Math.sqrt(covariance[i][i]);
          return { at: atLimit.includes(i) ? NaN : Math.min(max, Math.max(min, end)) };
        }))
      ),
    );
    const higher = ends.flat().find((end) => end.higher)?.higher;
    if (!higher || restarts === MOST_RESTARTS) {
      const [lower, upper] = ends.map((side) => side.map(({ at }) => at));
      return {
        summits,
        peak: higher ? { ...peak, converged: false } : peak,
        ends: [lower, upper],
        isProfiled,
      };
    }
    const summit = yield* climb(landscape, higher, { level: "exact", enough: ROUGH_GAIN });
    peak = yield* polish(landscape, summit, true);
  }
}

export async function fitStudy(study: Study, options: FitOptions, runner: Runner): Promise<Fitted> {
  const began = performance.now();
  const alpha = requireNumber("alpha", options.alpha ?? DEFAULT_ALPHA, { above: 0, below: 1 });
  requireNumber("starts", options.starts ?? 1, { min: 1, max: MAX_STARTS, integer: true });
  const { parameters, conditions, notes } = study;
  const landscape = new Landscape(parameters, conditions);
  let rounds = 0;
  const usualRounds = USUAL_ROUNDS * (options.profile ? 2 : 1);
  const { summits, peak, ends, isProfiled } = await runner.run(
    landscape,
    search(landscape, study, options),
    () => options.onProgress?.(-Math.expm1(-++rounds / usualRounds)),
  );
  const { values, standardErrors, covariance } = maximumOf(landscape, peak);
  const logLikelihood = peak.height;
  const accounts = conditions.map(({ account }) => account(values));
  const rescaled = conditions.map(({ observations }, c) => rescale(observations, accounts[c]));
  const isCoarse = conditions.some(({ observations }) => isRuledByGrid(observations));
  const goodness = testFit(rescaled, peak.scores, alpha, isCoarse);
  const missed = timeScaleCaution(rescaled, accounts);
  options.onProgress?.(1);

  const names = parameters.map(({ name }) => name);
  const byName = <T>(valueOf: (i: number) => T): Record<string, T> =>
    Object.fromEntries(names.map((name, i) => [name, valueOf(i)]));
  const [lower, upper] = ends.map((end) => landscape.valuesAt(end));
  const { count } = momentsOf(conditions.flatMap(({ observations }) => observations.waits));
  const fitted = names.length - peak.redundant.length;
  const result: FitResult = {
    estimates: byName((i) => values[i]),
    standardErrors: byName((i) => standardErrors[i]),
    intervals: byName((i) => [lower[i], upper[i]]),
    intervalMethod: isProfiled ? "profile" : "wald",
    correlations: byName((i) =>
      byName((j) => covariance[i][j] / Math.sqrt(covariance[i][i] * covariance[j][j]))
    ),
    logLikelihood,
    aic: 2 * fitted - 2 * logLikelihood,
    bic: fitted * Math.log(count) - 2 * logLikelihood,
    observations: count,
    converged: peak.converged && !missed,
    atLimit: names.filter((_, i) => peak.atLimit.includes(i)),
    unidentified: names.filter((_, i) => peak.redundant.flat().includes(i)),
    goodness,
    warnings: missed ? [missed] : cautionsOf(landscape, names, peak, summits, rescaled, isProfiled),
    notes,
    seconds: (performance.now() - began) / 1000,
  };
  return { result, values, rescaled };
}
