/** The search for the highest summit: points all over the ranges are screened, and the best climbed. */
import { InputError } from "../model/errors.ts";
import { spread } from "../numerics/spread.ts";
import { keyOf } from "./account.ts";
import { climb, type ClimbOptions, type Summit } from "./climb.ts";
import type { Landscape } from "./landscape.ts";
import { methodOf } from "./likelihood.ts";
import { dotProduct, plus, times } from "./matrix.ts";
import { COARSE_GAIN, handoverGain } from "./maximise.ts";
import { cycleOf } from "./phase_reader.ts";
import { isRidge } from "./summit.ts";
import {
  type Axis,
  clamp,
  heightAt,
  heightOf,
  moved,
  type Point,
  type Search,
  together,
} from "./surface.ts";

/** Where to look. */
interface Expedition {
  /** Points that are worth a try, the best first. */
  guesses: Point[];
  /** Whether they come from the data. If not, the whole of each range is screened. */
  isInformed: boolean;
  /** How many points to climb from; by default, by how hard the surface looks. */
  starts?: number;
}

/** Points screened for each coordinate that needs solves. */
const SCREENED = { informed: 1, blind: 3 };
/** Values of the other coordinates at each of those points. */
const CHEAP_TRIES = 8;
/** How many points may be tried in vain, since they make no valid problem. */
const MOST_TRIES = 2000;
/** Up to this many coordinates that need solves, the first summit is trusted if it looks sound. */
const SIMPLE = { informed: 3, blind: 2 };
const USUAL_STARTS = 3;
/** A sketch has few waits, so its summit is no nearer to the true one than this. */
const SKETCH_GAIN = 2;
/** A summit this far down on a sketch is further down on all the data. */
const SKETCH_MARGIN = 12;
/** A climb that aims within this fall of a known summit, by that one's curvature, would end there. */
const SAME_BASIN = 15;
const CONDITIONS_COMPARED = 60;

/** The n-th of a sequence that fills a box evenly in any dimension, from its middle (Roberts's). */
function scattered(n: number, box: readonly [number, number][]): number[] {
  let root = 2;
  for (let i = 0; i < 30; i++) root = (1 + root) ** (1 / (box.length + 1));
  return box.map(([low, high], i) => low + (high - low) * ((0.5 + n / root ** (i + 1)) % 1));
}

/** Marks the coordinates that leave every solve as it is. */
function markCheap(landscape: Landscape, point: Point): void {
  const { axes, conditions } = landscape;
  const keyAt = (point: Point): string =>
    spread(conditions.length, CONDITIONS_COMPARED).map((c) => {
      const account = landscape.accountAt(point, c);
      const method = account && methodOf(conditions[c].observations, account);
      if (!account || method === "direct") return String(point);
      return keyOf(method === "phase" ? cycleOf(account.problem).problem : account.problem);
    }).join();
  const key = keyAt(point);
  axes.forEach((axis, i) => axis.isCheap = keyAt(moved(point, i, 1e-3 * axis.scale)) === key);
}

function boxAround(axes: readonly Axis[], centre: Point, isInformed: boolean): [number, number][] {
  return axes.map(({ min, max, scale }, i) =>
    !isInformed && Number.isFinite(max - min)
      ? [min, max]
      : [Math.max(min, centre[i] - scale), Math.min(max, centre[i] + scale)]
  );
}

function hasOneLaw(landscape: Landscape, point: Point | undefined): boolean {
  const account = point && landscape.accountAt(point, 0);
  return !account || methodOf(landscape.conditions[0].observations, account) === "common";
}

function deadTimeAt(landscape: Landscape, point: Point): number {
  const { delay = 0, refractory = 0 } = landscape.accountAt(point, 0) ?? {};
  return delay + refractory;
}

function countCostly({ axes }: Landscape): number {
  return axes.filter(({ isCheap }) => !isCheap).length;
}

function isSimple(landscape: Landscape, { isInformed, starts }: Expedition): boolean {
  return starts === undefined &&
    countCostly(landscape) <= SIMPLE[isInformed ? "informed" : "blind"];
}

/** Valid points, the highest first. */
function* screen(landscape: Landscape, expedition: Expedition): Search<Point[]> {
  const { axes, conditions } = landscape;
  const { guesses, isInformed } = expedition;
  const box = boxAround(axes, guesses[0], isInformed);
  const isValid = (point: Point): boolean =>
    spread(conditions.length, CONDITIONS_COMPARED).every((c) => landscape.accountAt(point, c));
  const points = guesses.map((guess) => clamp(axes, guess)).filter(isValid);
  let tried = 0;
  const fillTo = (count: number): void => {
    while (points.length < count && tried < MOST_TRIES) {
      const point = scattered(++tried, box);
      if (isValid(point)) points.push(point);
    }
  };
  fillTo(1);
  if (points.length === 0) throw new InputError(landscape.refusal!);
  markCheap(landscape, points[0]);
  const isOneLaw = hasOneLaw(landscape, points[0]);
  // The moments of one law tell a few parameters far better than chance points do.
  if (!(isInformed && isOneLaw && tried === 0 && isSimple(landscape, expedition))) {
    fillTo(points.length + countCostly(landscape) * SCREENED[isInformed ? "informed" : "blind"]);
  }
  const cheap = [...axes.keys()].filter((i) => axes[i].isCheap && isOneLaw);
  if (points.length === 1 && cheap.length === 0) return points;

  const variantsOf = (point: Point): Point[] =>
    Array.from({ length: CHEAP_TRIES * cheap.length }, (_, n) => {
      const values = scattered(n, cheap.map((i) => box[i]));
      return point.map((x, i) => values[cheap.indexOf(i)] ?? x);
    });
  // The least delay comes first, since its solve reaches far enough for all the others.
  const families = points.map((first) =>
    [first, ...variantsOf(first)].map((point) => ({ point, dead: deadTimeAt(landscape, point) }))
      .sort((a, b) => a.dead - b.dead).map(({ point }) => point)
  );
  const answers = yield families.map((points) => ({ level: "sketch", points }));
  const weights = landscape.weights("sketch");
  const ranked = families.map((family, n) =>
    family.map((point, k) => ({ point, height: heightOf(answers[n][k], weights) }))
      .reduce((best, next) => next.height > best.height ? next : best)
  ).filter(({ height }) => height > -Infinity).sort((a, b) => b.height - a.height);
  if (ranked.length === 0) throw new InputError(landscape.refusal ?? "no start could be solved");
  return ranked.map(({ point }) => point);
}

/** Whether a climb that aims at `target` would end at this summit. */
function leadsTo({ point, information, converged }: Summit, target: Point): boolean {
  const gap = plus(target, point, -1);
  return converged && dotProduct(gap, times(information, gap)) / 2 < SAME_BASIN;
}

/** The summits that are `known`, with those that climbs from these starts add; the highest first. */
function* summitsFrom(
  landscape: Landscape,
  starts: Point[],
  options: Pick<ClimbOptions, "level" | "enough">,
  known: Summit[] = [],
): Search<Summit[]> {
  let summits = known;
  const isKnown = (target: Point, reached: number): boolean =>
    summits.some((summit) => reached <= summit.height && leadsTo(summit, target));
  for (const start of starts) {
    const found = yield* climb(landscape, start, { ...options, isKnown });
    // One that stopped short of a known summit is no summit itself.
    if (found.isAbandoned || found.height === -Infinity) continue;
    const others = summits.filter(({ point, height }) =>
      height > found.height || !leadsTo(found, point)
    );
    summits = [...others, found].sort((a, b) => b.height - a.height);
  }
  return summits;
}

/** The points after a climb on the sketch, where that saves solves: those that came near the best. */
function* sketched(landscape: Landscape, starts: Point[]): Search<Point[]> {
  const isThin = landscape.blocks("sketch").length < landscape.blocks("rough").length;
  if (!isThin && hasOneLaw(landscape, starts[0])) return starts;
  const enough = isThin ? SKETCH_GAIN : COARSE_GAIN;
  const summits = yield* summitsFrom(landscape, starts, { level: "sketch", enough });
  const points = summits.filter(({ height }) => height > summits[0].height - SKETCH_MARGIN)
    .map(({ point }) => point);
  const heights = yield* together(points.map((point) => heightAt(landscape, "rough", point)));
  const ranked = [...points.keys()].filter((i) => heights[i] > -Infinity)
    .sort((i, j) => heights[j] - heights[i]);
  return ranked.length > 0 ? ranked.map((i) => points[i]) : starts;
}

/** The summits of the rough likelihood that were found, the highest first. */
export function* explore(landscape: Landscape, expedition: Expedition): Search<Summit[]> {
  const { axes } = landscape;
  const points = yield* screen(landscape, expedition);
  // A ridge often has a second summit further along.
  const looksSound = (summit: Summit): boolean =>
    summit.converged && !isRidge(axes, summit) &&
    summit.point.every((x, i) => x > axes[i].min && x < axes[i].max);
  const box = boxAround(axes, expedition.guesses[0], expedition.isInformed);
  const starts = Array.from(
    { length: expedition.starts ?? USUAL_STARTS },
    (_, n) => points[n] ?? scattered(MOST_TRIES + n, box),
  );
  const trusted = isSimple(landscape, expedition) ? 1 : starts.length;
  const rough = { level: "rough", enough: handoverGain(landscape) } as const;
  let summits: Summit[] = [];
  for (const some of [starts.slice(0, trusted), starts.slice(trusted)]) {
    if (some.length === 0 || (summits.length > 0 && looksSound(summits[0]))) break;
    summits = yield* summitsFrom(landscape, yield* sketched(landscape, some), rough, summits);
  }
  if (summits.length === 0) throw new InputError(landscape.refusal ?? "no start could be solved");
  return summits;
}
