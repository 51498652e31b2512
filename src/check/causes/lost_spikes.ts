/** The law of intervals from which a share of the spikes is missing, under a drive that repeats. */
import { type Account, keyOf, periodOf } from "../../fit/account.ts";
import type { Wait } from "../../fit/observations.ts";
import { type IntervalLaw, periodicLaw } from "../interval_law.ts";

/** The lengths, and the phases of the opening spike, at which the law is tabulated. */
const POINTS = { lengths: 400, phases: 24 };
/** The error of P that is allowed there. It acts only on the intervals that hide a spike. */
const INTERPOLATION = 0.02;

/** Turns the density of a true interval, or its chance of surviving, into that of a recorded one. */
type Thinning = (wait: Wait, chance: number) => number;

function between(values: Float64Array, place: number): number {
  const k = Math.max(0, Math.min(Math.floor(place), values.length - 2));
  return Math.max(0, values[k] + (place - k) * (values[k + 1] - values[k]));
}

/**
 * The chance of each length for two or more intervals in a row, by the renewal equation. `single`
 * has a row of chances for each phase, and one step of length moves the phase by `advance` rows.
 */
function joinedChances(single: Float64Array[], advance: number, lost: number): Float64Array[] {
  const joined = single.map((row) => new Float64Array(row.length));
  const skips = Int32Array.from(single[0], (_, j) => Math.round(j * advance) % single.length);
  for (let k = 0; k < POINTS.lengths; k++) {
    single.forEach((first, row) => {
      for (let j = 1; j < k; j++) {
        const next = (row + skips[j]) % single.length;
        joined[row][k] += lost * first[j] * (single[next][k - j] + joined[next][k - j]);
      }
    });
  }
  return joined;
}

/** `law` is that of the true intervals, and `longest` the longest recorded one. */
function thinning(law: IntervalLaw, account: Account, longest: number, lost: number): Thinning {
  const { problem, tau = 1, refractory = 0 } = account;
  const period = periodOf(problem)!;
  const phases = period === 0 ? 1 : POINTS.phases;
  const spacing = period * tau / phases;
  const step = (longest + spacing) / (POINTS.lengths - 1);
  const single = Array.from({ length: phases }, (_, row) => {
    const survival = law.from((row * spacing + refractory) / tau, longest / tau);
    const left = new Float64Array(POINTS.lengths)
      .map((_, k) => survival(((k + 0.5) * step - refractory) / tau));
    return left.map((p, k) => (left[k - 1] ?? 1) - p);
  });
  const joined = joinedChances(single, spacing && step / spacing, lost);
  const totals = joined.map((row) => {
    let total = 0;
    return row.map((chance) => total += chance);
  });
  return ({ origin, length, outcome }, chance) => {
    const nearest = spacing && Math.round(origin / spacing);
    // A long interval locks to the drive, so its end is kept while its start moves to the row's.
    const place = (spacing ? origin + length - nearest * spacing : length) / step;
    const row = nearest % phases;
    if (outcome !== "survived") return (1 - lost) * (chance + between(joined[row], place) / step);
    const ended = (1 - lost) * (1 - chance + between(totals[row], place - 0.5));
    return Math.max(Number.EPSILON, 1 - ended);
  };
}

/** For these waits, if the share `lost` of the spikes is missing. Equal problems share their solves. */
export function thinningOf(waits: Wait[]): (account: Account, lost: number) => Thinning {
  const longest = waits.reduce((most, { length }) => Math.max(most, length), 0);
  const laws = new Map<string, IntervalLaw>();
  return (account, lost) => {
    const { problem, tau = 1 } = account;
    const key = keyOf(problem);
    if (!laws.has(key)) {
      laws.set(key, periodicLaw(problem, periodOf(problem)!, longest / tau, INTERPOLATION));
    }
    return thinning(laws.get(key)!, account, longest, lost);
  };
}
