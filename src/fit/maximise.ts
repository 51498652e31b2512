/** From the summit of a rough climb to the exact maximum, and to its errors. */
import { InputError } from "../model/errors.ts";
import { roundToDigits } from "../model/digits.ts";
import { climb, type Summit } from "./climb.ts";
import type { Landscape } from "./landscape.ts";
import type { Matrix } from "./matrix.ts";
import { idleAt, isRidge, type Peak, polish, settle } from "./summit.ts";
import { clamp, heightOf, moved, type Point, type Search, type Terms, termsAt } from "./surface.ts";
import { isOnAnotherScale } from "./time_scale.ts";

/** The gain at which a careful rough climb hands over. */
export const ROUGH_GAIN = 0.05;
/** The same where the next stage has further to go anyway: from a part of the data, or by Newton. */
export const COARSE_GAIN = 0.4;
/** Before Newton's steps, that grows with the number of waits. */
const HANDOVER = { most: 1, perWait: 1e-3 };
/** The moves, in scales, that are tried to make every wait possible. */
const RESCUE_MOVES = [0.03, 0.1, 0.3, 1, 3];
const RESCUE_ROUNDS = 3;

/** Where Newton's steps take over. More waits make the peak more nearly a parabola. */
export function handoverGain(landscape: Landscape): number {
  const waits = landscape.weights("exact").length;
  return Math.max(COARSE_GAIN, Math.min(HANDOVER.most, HANDOVER.perWait * waits));
}

function countLost(terms: Terms): number {
  return terms
    ? terms.reduce((count, term) => count + Number(!Number.isFinite(term)), 0)
    : Infinity;
}

/** Says which wait has no likelihood at the best point found, and what to do about it. */
function lostWaitError(landscape: Landscape, point: Point, terms: Terms): InputError {
  if (!terms) return new InputError(landscape.refusal ?? "no parameters make a valid problem");
  const waits = landscape.blocks("exact").flatMap(({ condition, observations }) =>
    observations.waits.map((wait) => ({ ...wait, condition, kind: observations.kind }))
  );
  const [{ length, condition, kind, outcome }] = waits
    .filter((_, i) => !Number.isFinite(terms[i])).sort((a, b) => a.length - b.length);
  const { delay = 0, refractory = 0, problem } = landscape.accountAt(point, condition)!;
  const [noun, name, dead] = kind === "spikes"
    ? ["interval", "refractory time", refractory]
    : ["time", "delay", delay];
  const count = countLost(terms);
  const found = `the ${noun} ${roundToDigits(length, 6)}` +
    (count > 1 ? ` (and ${count - 1} more)` : "");
  if (outcome === "lower" && problem.lower === undefined) {
    return new InputError(`${found} ended at a lower bound, and the problem has none; give lower`);
  }
  return new InputError(
    length <= dead
      ? `${found} is not after the ${name}, ${roundToDigits(dead, 6)}, so it cannot happen; ` +
        `allow a shorter ${name}, add lapses, or leave such rows out`
      : `${found} is impossible or too unlikely to resolve, even at the best parameters found; ` +
        "add lapses, free more parameters, or leave such rows out",
  );
}

/** A point near this one at which every wait has a likelihood. The rough level asks for none. */
function* rescue(landscape: Landscape, start: Point): Search<Point> {
  const { axes } = landscape;
  const weights = landscape.weights("exact");
  let [point, [terms]] = [start, yield* termsAt("exact", [start])];
  for (let round = 0; round < RESCUE_ROUNDS && countLost(terms) > 0; round++) {
    const [from, before] = [point, countLost(terms)];
    for (const move of RESCUE_MOVES) {
      const points = axes.flatMap(({ scale }, i) =>
        [-move, move].map((by) => clamp(axes, moved(from, i, by * scale)))
      );
      const answers = yield points.map((each) => ({ level: "exact", points: [each] }));
      answers.forEach(([other], n) => {
        const isHigher = heightOf(other, weights) > heightOf(terms, weights);
        if (isHigher || countLost(other) < countLost(terms)) [point, terms] = [points[n], other];
      });
      if (countLost(terms) === 0) break;
    }
    if (countLost(terms) === before) break;
  }
  if (countLost(terms) > 0) throw lostWaitError(landscape, point, terms);
  return point;
}

/** Whether the ranges were searched in vain. An exact climb through far tails would be long and idle. */
function isHopeless(landscape: Landscape, summit: Summit): boolean {
  const { axes, conditions } = landscape;
  return idleAt(axes, summit).length === axes.length &&
    axes.every(({ min, max }) => Number.isFinite(max - min)) &&
    isOnAnotherScale(conditions, landscape.valuesAt(summit.point));
}

/** The exact maximum near the summit of a rough climb. */
export function* peakNear(landscape: Landscape, start: Summit): Search<Peak> {
  if (isHopeless(landscape, start)) return { ...yield* settle(landscape, start), converged: false };
  // Newton's steps are dear, and along a bent ridge they are short.
  const rough = !landscape.isThinned && isRidge(landscape.axes, start)
    ? yield* climb(landscape, start.point, { level: "rough", enough: ROUGH_GAIN })
    : start;
  const point = yield* rescue(landscape, rough.point);
  if (point === rough.point && rough.converged && !landscape.isThinned) {
    return yield* polish(landscape, rough, false);
  }
  const summit = yield* climb(landscape, point, { level: "exact", enough: COARSE_GAIN });
  return yield* polish(landscape, summit, true);
}

/** A peak in terms of the parameters. */
interface Maximum {
  values: number[];
  /** NaN for a parameter that is at its limit or cannot be identified. */
  standardErrors: number[];
  covariance: Matrix;
}

export function maximumOf(landscape: Landscape, peak: Peak): Maximum {
  const values = landscape.valuesAt(peak.point);
  const open = [...peak.atLimit, ...peak.redundant.flat()];
  const slopes = values.map((value, i) =>
    open.includes(i) ? NaN : landscape.unknowns[i].isLogarithmic ? value : 1
  );
  const covariance = peak.covariance.map((row, i) => row.map((x, j) => x * slopes[i] * slopes[j]));
  return { values, standardErrors: covariance.map((row, i) => Math.sqrt(row[i])), covariance };
}
