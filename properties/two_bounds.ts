/** How a second bound relates to the first. These need no oracle. */
import type { JsonProblem } from "../src/model/presets.ts";
import { lastAtOrBefore } from "../src/model/table.ts";
import { toSignal } from "../src/model/signal.ts";
import { tidy } from "../src/suite/draws.ts";
import type { Observation, Side } from "../src/suite/observation.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { plainScenarios, scenarios } from "../src/suite/scenarios.ts";
import { mapAxis, withRewritingError } from "./rewriting.ts";

/** In √D under the lowest free mean. A path goes there with a chance of about e^(−40). */
const FAR = 9;

/** The problem upside down, with the offsets of both bounds where they were. */
function mirrored(problem: JsonProblem): JsonProblem {
  const [top, bottom] = [problem.threshold, problem.lower!].map((x) => toSignal(x).offset);
  const image = mapAxis(problem, -1, top + bottom);
  // Rounding must not turn a threshold of 1 into one that the user has not opted in to.
  const at = (bound: JsonProblem["threshold"], offset: number): JsonProblem["threshold"] =>
    typeof bound === "number" ? offset : { ...bound, offset };
  return { ...image, threshold: at(image.threshold, top), lower: at(image.lower!, bottom) };
}

function shareEnded({ sample }: Observation, side: Side, t: number): number {
  return (lastAtOrBefore(sample!.sides![side], t) + 1) / sample!.paths;
}

export const TWO_BOUNDS: Property[] = [
  defineProperty({
    name: "mirror",
    statement: "Turning a problem upside down swaps the passages at its two bounds.",
    tolerance: "the sum of the errors of both answers, plus the rounding of the rewritten input",
    role: "solver",
    needs: "lower",
    cost: "own",
    cases: (domain) => scenarios({ ...domain, required: [...domain.required, "lower"] }),
    async check({ problem, ...grid }, test): Promise<void> {
      const image = mirrored(problem);
      const a = await test.observe({ problem, ...grid });
      const b = withRewritingError(await test.observe({ problem: image, ...grid }), [
        problem,
        image,
      ]);
      if (!a.sample || !b.sample) {
        const swapped = { ...b, density: b.lowerDensity, lowerDensity: b.density };
        return test.holdEqual("against the mirror image", a, swapped);
      }
      test.holdEverywhere("share of passages against the mirror image", a.t, (i) => [
        Math.abs(shareEnded(a, "threshold", a.t[i]) - shareEnded(b, "lower bound", a.t[i])),
        a.survivalError + b.survivalError,
      ]);
    },
  }),
  defineProperty({
    name: "far-bound",
    statement: "A lower bound that no path reaches changes nothing.",
    tolerance: "the sum of the errors of both answers",
    role: "solver",
    needs: "lower",
    cost: "own",
    cases: (domain) => plainScenarios(domain, { barrier: [-50, 8] }),
    async check({ problem, ...grid }, test): Promise<void> {
      const { noise, start, drive: { offset, tones: [tone] } } = problem;
      // The start's transient can add one swing of the free mean to another.
      const swing = tone ? Math.abs(tone.amplitude) / Math.hypot(1, tone.omega) : 0;
      const deviation = Math.sqrt(noise);
      const lower = tidy(Math.min(start, offset) - 2 * swing - FAR * deviation, deviation);
      const one = await test.observe({ problem, ...grid });
      const two = await test.observe({ problem: { ...problem, lower }, ...grid });
      test.holdEqual("with and without the far bound", one, two);
    },
  }),
];
