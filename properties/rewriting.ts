/** One problem in other coordinates, and the error that rewriting it brings. */
import type { JsonProblem } from "../src/model/presets.ts";
import { type FullProblem, levelAt } from "../src/model/problem.ts";
import type { FullSignal } from "../src/model/signal.ts";
import type { Observation } from "../src/suite/observation.ts";

/** Rewriting rounds each number of the problem, and a solver cannot be blamed for what that does. */
function rewritingError(problem: FullProblem): number {
  const { noise, start, threshold, drive, lower, startWidth = 0 } = problem;
  const bounds = [threshold, lower ?? threshold].map((bound) => levelAt(bound, 0));
  const size = Math.max(1, ...[start, levelAt(drive, 0), ...bounds].map(Math.abs));
  const gaps = bounds.map((level) => Math.abs(level - start) - startWidth / 2);
  // g goes like exp(−z²/2) with z up to about 16, and z is off by a few roundings.
  return 64 * Number.EPSILON * size / Math.min(Math.sqrt(noise), ...gaps);
}

/** The answer, also allowed the rounding of these forms of its problem. */
export function withRewritingError(seen: Observation, forms: FullProblem[]): Observation {
  const rounding = forms.reduce((sum, form) => sum + rewritingError(form), 0);
  return {
    ...seen,
    densityError: seen.densityError + rounding * (seen.peak ?? 0),
    survivalError: seen.survivalError + rounding,
  };
}

function mapSignal(signal: FullSignal, factor: number, shift: number): FullSignal {
  const { offset, slope, tones, decays, table } = signal;
  const scaled = <Part extends { amplitude: number }>(parts: Part[]): Part[] =>
    parts.map((part) => ({ ...part, amplitude: factor * part.amplitude }));
  return {
    offset: factor * offset + shift,
    slope: factor * slope + 0,
    tones: scaled(tones),
    ...decays && { decays: scaled(decays) },
    ...table && { table: { ...table, value: table.value.map((x) => factor * x) } },
  };
}

/** The problem for the variable factor·x + shift. A negative factor makes two bounds change places. */
export function mapAxis(problem: JsonProblem, factor: number, shift: number): JsonProblem {
  const { noise, start, threshold, lower, drive, leak = 1, startWidth } = problem;
  const mapBound = (bound: number | FullSignal): number | FullSignal =>
    typeof bound === "number" ? factor * bound + shift : mapSignal(bound, factor, shift);
  const [top, bottom] = factor > 0 ? [threshold, lower] : [lower!, threshold];
  return {
    ...problem,
    noise: factor * factor * noise,
    start: factor * start + shift,
    threshold: mapBound(top),
    drive: mapSignal(drive, factor, leak * shift),
    ...bottom !== undefined && { lower: mapBound(bottom) },
    ...startWidth && { startWidth: Math.abs(factor) * startWidth },
  };
}
