import { UnsupportedError } from "../model/errors.ts";
import type { ReducedProblem } from "./reduce.ts";

/** What a problem has beyond the paper's model, in words; undefined if nothing. */
export function beyondPaper(
  { leak, lower, noiseScale, startWidth }: ReducedProblem,
): string | undefined {
  if (leak !== 1) return `the leak ${leak}`;
  if (lower) return "a lower bound";
  if (noiseScale) return "a noiseScale that changes";
  if (startWidth > 0) return "a startWidth";
}

/** For what holds only with leak 1, one bound, constant noise and a sharp start. */
export function requirePaperModel(purpose: string, problem: ReducedProblem): ReducedProblem {
  const extra = beyondPaper(problem);
  if (extra === undefined) return problem;
  throw new UnsupportedError(
    `${purpose} needs the paper's model, and this problem has ${extra}; leave that out, or solve by volterra`,
  );
}
