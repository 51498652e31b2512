/** Whether a request that a property has made keeps to the user's ranges. */
import { type FullProblem, levelAt, SIGNAL_KEYS } from "../model/problem.ts";
import { type FullSignal, toSignal } from "../model/signal.ts";
import { barrierHeight, RANGE_NAMES, type Ranges } from "./domain.ts";
import { stepCount } from "./grid_fields.ts";
import type { Question } from "./subject.ts";

/** Rounding the offset to a readable number moves the barrier's height by less than this. */
const HEIGHT_ROUNDING = 0.02;
/** A gap that is computed back from the problem is right to this, relatively. */
const GAP_ROUNDING = 1e-9;

function signalsOf(problem: FullProblem): FullSignal[] {
  return SIGNAL_KEYS.map((key) => problem[key]).filter((level) => typeof level === "object");
}

/** The name of a range of the user's that the request leaves, if there is one. */
export function rangeLeft(
  ranges: Ranges,
  { problem, tMax, step }: Pick<Question, "problem" | "tMax" | "step">,
): keyof Ranges | undefined {
  const { noise, start, drive, threshold, lower, leak = 1, startWidth = 0 } = problem;
  const signals = signalsOf(problem);
  const values: Partial<Record<keyof Ranges, number | number[]>> = {
    ...{ noise, start, tMax, leak, startWidth },
    steps: stepCount({ tMax, step }),
    lower: toSignal(lower ?? -Infinity).offset,
    noiseScale: toSignal(problem.noiseScale ?? 1).offset,
    omega: signals.flatMap(({ tones }) => tones.map(({ omega }) => omega)),
    decays: signals.flatMap(({ decays = [] }) => decays.map(({ rate }) => rate)),
  };
  if (ranges.lowerGap) {
    const gap = (start - levelAt(lower ?? -Infinity, 0)) / Math.sqrt(noise);
    const [low, high] = ranges.lowerGap;
    if (gap < low * (1 - GAP_ROUNDING) || gap > high * (1 + GAP_ROUNDING)) return "lowerGap";
  }
  if (typeof drive === "object") {
    const [tone] = drive.tones;
    const amplitude = Math.abs(tone?.amplitude ?? 0);
    Object.assign(values, { offset: drive.offset, amplitude });
    const crest = drive.offset + amplitude / Math.hypot(1, tone?.omega ?? 0);
    const height = (leak * toSignal(threshold).offset - crest) / Math.sqrt(noise);
    const [low, high] = ranges.barrier?.map(barrierHeight) ?? [-Infinity, Infinity];
    if (height < low - HEIGHT_ROUNDING || height > high + HEIGHT_ROUNDING) return "barrier";
  }
  return RANGE_NAMES.find((name) => {
    const range = ranges[name];
    return range && [values[name] ?? []].flat().some((x) => x < range[0] || x > range[1]);
  });
}
