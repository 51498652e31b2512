/** The firing rate and the CV, of the data and of the model. */
import { periodOf, restartedAt } from "../fit/account.ts";
import { kaplanMeier } from "../fit/kaplan_meier.ts";
import { endedWaits, type Observations } from "../fit/observations.ts";
import { UnsupportedError } from "../model/errors.ts";
import { percent } from "../model/percent.ts";
import type { FullProblem } from "../model/problem.ts";
import { MILLISECONDS, type TimeUnit } from "../model/quantity.ts";
import { gaussRule } from "../numerics/legendre.ts";
import { type FittableSample, lawFor, SAMPLE_ACCURACY, type Settings } from "./evidence.ts";
import type { Firing } from "./verdict.ts";

/** The means of an interval and of its square. */
type Moments = [mean: number, meanSquare: number];

/** The starts over which intervals are averaged, if their law depends on the start. */
const STARTS = 48;
/** An interval's law is followed until P is under this. */
const NONE_LEFT = 1e-7;
/** How far it is followed, in the data's longest intervals. A law that repeats costs nothing more. */
const REACH = { repeating: 1e12, other: 8 };
/** Past the solver's panels, each step of the quadrature adds this part to the time. */
const TAIL_STEP = 0.2;

/** A tail that is cut off is noted if it holds this share of the intervals, and this many. */
const NOTABLE_TAIL = 0.01;
const FEWEST_IN_TAIL = 5;

function firingOf([mean, meanSquare]: Moments, unit?: string): Firing {
  const hasUnit = unit !== undefined && Object.hasOwn(MILLISECONDS, unit);
  return {
    rate: 1 / mean,
    ...hasUnit && { rateHz: 1000 / MILLISECONDS[unit as TimeUnit] / mean },
    cv: Math.sqrt(Math.max(0, meanSquare / mean ** 2 - 1)),
  };
}

/** Kaplan and Meier's estimate, since the finished intervals of a short recording are too short. */
export function observedFiring({ waits }: Observations, unit?: string): Firing {
  let [mean, meanSquare] = [0, 0];
  kaplanMeier(waits).forEach(({ length, fall, survival }, i) => {
    // What is left after the longest wait counts as ending there.
    const share = i < waits.length - 1 ? fall : fall + survival;
    mean += share * length;
    meanSquare += share * length ** 2;
  });
  return firingOf([mean, meanSquare], unit);
}

/** A note if so many intervals outlast the recording that {@link observedFiring} is off. */
export function cutTailNotes({ kind, waits }: Observations): string[] {
  if (kind !== "spikes") return [];
  const left = kaplanMeier(waits).at(-1)?.survival ?? 1;
  if (!(left > NOTABLE_TAIL && left * waits.length > FEWEST_IN_TAIL)) return [];
  return [
    `About ${percent(left)} of the intervals are longer than a train can show, so the observed ` +
    "rate is too high and its CV too low.",
  ];
}

/** In membrane times, with the refractory time. NaN if paths are left at `reach`. */
function momentsFrom(
  problem: FullProblem,
  refractory: number,
  longest: number,
  reach: number,
): Moments {
  const law = lawFor(problem, SAMPLE_ACCURACY, longest);
  const { nodes, weights } = gaussRule(8);
  let [mean, meanSquare] = [refractory, refractory ** 2];
  for (let from = 0; law.survival(from) > NONE_LEFT;) {
    if (from > reach) return [NaN, NaN];
    const to = law.knots.find((knot) => knot > from) ?? from * (1 + TAIL_STEP);
    for (let k = 0; k < nodes.length; k++) {
      const t = from + (to - from) * nodes[k];
      const area = weights[k] * (to - from) * law.survival(t);
      mean += area;
      meanSquare += 2 * (t + refractory) * area;
    }
    from = to;
  }
  return [mean, meanSquare];
}

/** Under a changing drive, that of the model's intervals if they begin when those of the data do. */
export function expectedFiring(
  { observations, refractory }: FittableSample,
  problem: FullProblem,
  { tau, unit }: Settings,
): Firing | undefined {
  const period = periodOf(problem);
  const longest = endedWaits(observations).reduce((most, { length }) => Math.max(most, length), 0) /
    tau;
  const reach = Math.max(1, longest) * (period === undefined ? REACH.other : REACH.repeating);
  const starts = Float64Array.from(observations.waits, ({ origin }) => (origin + refractory) / tau)
    .map((start) => period ? start % period : start).sort();
  const count = period === 0 ? 1 : STARTS;
  let [mean, meanSquare] = [0, 0];
  try {
    for (let i = 0; i < count && !Number.isNaN(mean); i++) {
      const restarted = restartedAt(
        problem,
        starts[Math.floor((i + 0.5) / count * starts.length)],
        reach,
      );
      const moments = momentsFrom(restarted, refractory / tau, Math.max(1, longest), reach);
      mean += moments[0] * tau / count;
      meanSquare += moments[1] * tau ** 2 / count;
    }
  } catch (error) {
    if (error instanceof UnsupportedError) return undefined;
    throw error;
  }
  return Number.isNaN(mean) ? undefined : firingOf([mean, meanSquare], unit);
}
