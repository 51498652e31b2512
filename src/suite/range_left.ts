/** Whether a problem that a property has made keeps to the user's ranges. */
import { type FullProblem, levelAt } from "../model/problem.ts";
import { toSignal } from "../model/signal.ts";
import { barrierHeight, RANGE_NAMES, type Ranges } from "./domain.ts";

/** Rounding the offset to a readable number moves the barrier's height by less than this. */
const HEIGHT_ROUNDING = 0.02;
/** A gap that is computed back from the problem is right to this, relatively. */
const GAP_ROUNDING = 1e-9;

/** The name of a range of the user's that the problem leaves, if there is one. */
export function rangeLeft(
  ranges: Ranges,
  problem: FullProblem,
  steps?: number,
): keyof Ranges | undefined {
  const { noise, start, drive, threshold, lower, leak = 1, startWidth = 0 } = problem;
  const values: Partial<Record<keyof Ranges, number>> = {
    ...{ noise, start, steps, leak, startWidth },
    lower: toSignal(lower ?? -Infinity).offset,
    noiseScale: toSignal(problem.noiseScale ?? 1).offset,
  };
  if (ranges.lowerGap) {
    const gap = (start - levelAt(lower ?? -Infinity, 0)) / Math.sqrt(noise);
    const [low, high] = ranges.lowerGap;
    if (gap < low * (1 - GAP_ROUNDING) || gap > high * (1 + GAP_ROUNDING)) return "lowerGap";
  }
  if (typeof drive === "object") {
    const [tone] = drive.tones;
    const amplitude = Math.abs(tone?.amplitude ?? 0);
    Object.assign(values, { offset: drive.offset, amplitude, omega: tone?.omega });
    const crest = drive.offset + amplitude / Math.hypot(1, tone?.omega ?? 0);
    const height = (leak * toSignal(threshold).offset - crest) / Math.sqrt(noise);
    const [low, high] = ranges.barrier?.map(barrierHeight) ?? [-Infinity, Infinity];
    if (height < low - HEIGHT_ROUNDING || height > high + HEIGHT_ROUNDING) return "barrier";
  }
  return RANGE_NAMES.find((name) => {
    const [value, range] = [values[name], ranges[name]];
    return value !== undefined && range && (value < range[0] || value > range[1]);
  });
}
