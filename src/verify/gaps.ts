/** Where in parameter space a solver declines. */
import type { Gap } from "./accuracy.ts";

/** A problem by its parameters. One that it lacks is left out. */
export interface Posed {
  at: Record<string, number | undefined>;
  isDeclined: boolean;
}

const MOST_GAPS = 5;
/** A stretch is named only if chance would gather so many refusals less often than this. */
const CHANCE = 1e-3;

/** The stretch of an axis that holds the most declined problems and no other. */
function widestAlong(axis: string, problems: Posed[]): Gap {
  const byValue = Map.groupBy(problems.filter(({ at }) => axis in at), ({ at }) => at[axis]!);
  let widest: Gap = { axis, from: 0, to: 0, count: 0 };
  let open: Gap | undefined;
  for (const [value, group] of [...byValue].sort(([a], [b]) => a - b)) {
    open = group.every(({ isDeclined }) => isDeclined)
      ? { axis, from: open?.from ?? value, to: value, count: (open?.count ?? 0) + group.length }
      : undefined;
    if (open && open.count > widest.count) widest = open;
  }
  return widest;
}

/** A bound on the chance that `count` problems in a row are declined, if refusals fall at random. */
function chanceOfRun(count: number, problems: Posed[]): number {
  const declined = problems.filter(({ isDeclined }) => isDeclined).length;
  let chance = problems.length - declined + 1;
  for (let k = 0; k < count; k++) chance *= (declined - k) / (problems.length - k);
  return chance;
}

/** The largest gap first. Each counts only the problems that those before it have left. */
export function findGaps(problems: Posed[]): Gap[] {
  const axes = [...new Set(problems.flatMap(({ at }) => Object.keys(at)))];
  const gaps: Gap[] = [];
  let left = problems;
  while (gaps.length < MOST_GAPS) {
    const [gap] = axes.map((axis) => widestAlong(axis, left)).sort((a, b) => b.count - a.count);
    if (!gap || chanceOfRun(gap.count, left) > CHANCE) break;
    gaps.push(gap);
    left = left.filter(({ at }) => !(at[gap.axis]! >= gap.from && at[gap.axis]! <= gap.to));
  }
  return gaps;
}
