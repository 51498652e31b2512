/** Longer common periods than this many of the shortest save no work. 0.5 Hz and 1 kHz are within it. */
const MAX_REPEATS = 2000;
/** Ratios count as rational only to rounding, so that the phases never drift measurably. */
const RATIO_TOLERANCE = 4 * Number.EPSILON;

/** The least common multiple of the periods: 0 for none, undefined if they are incommensurate. */
export function commonPeriod(periods: readonly number[]): number | undefined {
  if (periods.length === 0) return 0;
  const shortest = Math.min(...periods);
  for (
    let repeats = 1;
    repeats === 1 || repeats * periods[0] <= MAX_REPEATS * shortest;
    repeats++
  ) {
    const candidate = repeats * periods[0];
    const fitsAll = periods.every((period) => {
      const ratio = candidate / period;
      return Math.abs(ratio - Math.round(ratio)) <= RATIO_TOLERANCE * ratio;
    });
    if (fitsAll) return candidate;
  }
}
