/** Fewer points that draw the same picture. Coordinates are in pixels; NaN is a gap. */

/** Stands for a gap in a list of indices. */
export const GAP = -1;

type Coordinate = (index: number) => number;

/**
 * The indices to join. Of each run of points within one column of pixels it keeps the first, the
 * lowest, the highest and the last, so no peak is lost. A gap inside such a run is too narrow to see.
 */
export function thinLine(length: number, x: Coordinate, y: Coordinate): number[] {
  const kept: number[] = [];
  let run: { column: number; first: number; low: number; high: number; last: number } | undefined;
  const close = (): void => {
    if (!run) return;
    kept.push(...new Set([run.first, run.low, run.high, run.last].sort((a, b) => a - b)));
  };
  for (let i = 0; i < length; i++) {
    const [column, height] = [Math.floor(x(i)), y(i)];
    if (Number.isNaN(column + height)) continue;
    if (run?.column === column) {
      if (height < y(run.low)) run.low = i;
      if (height > y(run.high)) run.high = i;
      run.last = i;
      continue;
    }
    close();
    if (run && run.last < i - 1) kept.push(GAP);
    run = { column, first: i, low: i, high: i, last: i };
  }
  close();
  return kept;
}

/** The indices of the first point in each pixel. */
export function thinPoints(length: number, x: Coordinate, y: Coordinate): number[] {
  const first = new Map<string, number>();
  for (let i = 0; i < length; i++) {
    if (Number.isNaN(x(i) + y(i))) continue;
    const pixel = `${Math.round(x(i))},${Math.round(y(i))}`;
    if (!first.has(pixel)) first.set(pixel, i);
  }
  return [...first.values()];
}
