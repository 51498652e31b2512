/** Which cycles of one tone see a second at nearly even phases. It makes `turn` turns in each. */

/** A section never pays if it has more than this many times the cycles that are asked for. */
const MOST_EXCESS = 2;
/** Any later, the rounding of the times would show. */
const MAX_CYCLES = 1e6;

/** How far a place lies from a grid whose spacing is 1. */
export function missOf(place: number): number {
  return Math.abs(place - Math.floor(place + 0.5));
}

/** For each place on the grid, the nearest cycle up to the first by which all have one. They rise. */
export function cyclesNearGrid(
  count: number,
  turn: number,
  most: number,
  leeway: number,
): number[] | undefined {
  const cycles = new Array<number>(count).fill(NaN);
  const misses = new Float64Array(count).fill(leeway);
  let open = count;
  for (let cycle = 0; cycle < Math.min(most, MAX_CYCLES); cycle++) {
    const turns = cycle * turn, place = (turns - Math.floor(turns)) * count;
    const index = (place + 0.5 | 0) % count, miss = missOf(place);
    if (miss >= misses[index]) continue;
    if (Number.isNaN(cycles[index])) open--;
    cycles[index] = cycle;
    misses[index] = miss;
    if (open === 0) return cycles.sort((a, b) => a - b);
  }
}

/**
 * The least count itself, and the next multiple of each q after which the tones nearly repeat. Those come
 * in a few unbroken runs of q cycles, where other counts are scattered. Each q is a denominator of the
 * continued fraction of `turn`.
 */
export function promisingCounts(turn: number, least: number): Set<number> {
  const counts = new Set<number>();
  let [before, period, rest] = [0, 1, turn % 1];
  while (period <= MOST_EXCESS * least) {
    counts.add(period * Math.ceil(least / period));
    [before, period, rest] = [period, Math.floor(1 / rest) * period + before, 1 / rest % 1];
  }
  return counts;
}
