/** Where a search starts: points near the guesses or all over the ranges, ranked by the sketch. */
import { InputError } from "../model/errors.ts";
import { spread } from "../numerics/spread.ts";
import { keyOf } from "./account.ts";
import type { Landscape } from "./landscape.ts";
import { methodOf } from "./likelihood.ts";
import { cycleOf } from "./phase_reader.ts";
import { type Axis, clamp, heightOf, moved, type Point, type Search } from "./surface.ts";

/** Where to look. */
export interface Expedition {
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

export function hasOneLaw(landscape: Landscape, point: Point | undefined): boolean {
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

export function isSimple(landscape: Landscape, { isInformed, starts }: Expedition): boolean {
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

/** The best of the screened points, and further ones if more starts are wanted. */
export function* startsOf(landscape: Landscape, expedition: Expedition): Search<Point[]> {
  const points = yield* screen(landscape, expedition);
  const box = boxAround(landscape.axes, expedition.guesses[0], expedition.isInformed);
  return Array.from(
    { length: expedition.starts ?? USUAL_STARTS },
    (_, n) => points[n] ?? scattered(MOST_TRIES + n, box),
  );
}
