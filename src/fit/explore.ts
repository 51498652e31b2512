/** The search for the highest summit: climbs from the best starts, which merge where they meet. */
import { InputError } from "../model/errors.ts";
import { climb, type ClimbOptions, type Summit } from "./climb.ts";
import type { Landscape } from "./landscape.ts";
import { dotProduct, plus, times } from "./matrix.ts";
import { COARSE_GAIN, handoverGain } from "./maximise.ts";
import { type Expedition, hasOneLaw, isSimple, startsOf } from "./screen.ts";
import { idleAt, isRidge } from "./summit.ts";
import { heightAt, type Point, type Search, together } from "./surface.ts";

/** A sketch has few waits, so its summit is no nearer to the true one than this. */
const SKETCH_GAIN = 2;
/** A summit this far down on a sketch is further down on all the data. */
const SKETCH_MARGIN = 12;
/** A climb that aims within this fall of a known summit, by that one's curvature, would end there. */
const SAME_BASIN = 15;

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
  const starts = yield* startsOf(landscape, expedition);
  // A ridge often has a second summit further along, and a plateau may be no summit at all.
  const looksSound = (summit: Summit): boolean =>
    summit.converged && !isRidge(axes, summit) && idleAt(axes, summit).length === 0 &&
    summit.point.every((x, i) => x > axes[i].min && x < axes[i].max);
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
