import type { SolveOptions } from "../../solvers/solver.ts";

/** Reports the fraction done, and rejects if the run was cancelled. */
export type Progress = (fraction: number) => Promise<void>;

/** A signal can fire only while the event loop runs, so a run that has one pauses this often. */
const PAUSE_EVERY_MS = 50;

export function progressOf(
  { signal, onProgress }: Pick<SolveOptions, "signal" | "onProgress">,
): Progress {
  signal?.throwIfAborted();
  let nextPause = performance.now() + PAUSE_EVERY_MS;
  return async (fraction) => {
    onProgress?.(fraction);
    if (signal && performance.now() > nextPause) {
      await new Promise((resolve) => setTimeout(resolve));
      nextPause = performance.now() + PAUSE_EVERY_MS;
    }
    signal?.throwIfAborted();
  };
}
