/** Everything that is not a result goes to stderr through here. */
import { writeAtOnce } from "../io/output.ts";

/** Shorter runs show no progress at all. */
const PROGRESS_DELAY_MS = 400;
const REDRAW_MS = 100;
const BAR_WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

let isBarShown = false;

/** A closed or full stderr leaves nowhere to complain, and must not cost the result. */
function print(text: string): void {
  try {
    writeAtOnce(Deno.stderr, text);
  } catch {
    return;
  }
}

/** Removes the progress bar, if one is shown. */
function clearProgress(): void {
  if (isBarShown) print(CLEAR_LINE);
  isBarShown = false;
}

/** Prints a line on stderr. */
export function say(line: string): void {
  clearProgress();
  print(`${line}\n`);
}

export function warn(warnings: readonly string[], source?: string): void {
  for (const warning of warnings) say(`warning: ${source ? `${source}: ` : ""}${warning}`);
}

/** Runs `task`, and shows the progress that it reports if it is slow and stderr is a terminal. */
export async function withProgress<T>(
  label: string,
  task: (onProgress: (fraction: number) => void) => Promise<T>,
): Promise<T> {
  let nextDraw = Deno.stderr.isTerminal() ? performance.now() + PROGRESS_DELAY_MS : Infinity;
  try {
    return await task((fraction) => {
      if (performance.now() < nextDraw) return;
      nextDraw = performance.now() + REDRAW_MS;
      const bar = "#".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, ".");
      print(`${CLEAR_LINE}${label} [${bar}] ${Math.floor(100 * fraction)}%`);
      isBarShown = true;
    });
  } finally {
    clearProgress();
  }
}
