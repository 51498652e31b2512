/** Two ways of writing one problem must give one answer. These need no oracle. */
import { fc } from "../src/deps/fast_check.ts";
import { type FullProblem, levelAt } from "../src/model/problem.ts";
import type { FullSignal } from "../src/model/signal.ts";
import type { JsonProblem } from "../src/model/presets.ts";
import { changeTones } from "../src/model/transform.ts";
import type { Domain, Feature } from "../src/suite/domain.ts";
import { logUniform, phases, tidy, uniform } from "../src/suite/draws.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { OutOfDomain, plainScenarios, type Scenario, scenarios } from "../src/suite/scenarios.ts";
import { mapAxis, withRewritingError } from "./rewriting.ts";

interface Symmetry<Change> {
  name: string;
  statement: string;
  needs?: Feature;
  cases(domain: Domain): fc.Arbitrary<readonly [Scenario, Change]>;
  /** The two forms of the problem; the first defaults to the scenario's own. */
  rewrite(
    problem: JsonProblem,
    change: Change,
    tMax: number,
  ): FullProblem | [FullProblem, FullProblem];
}

function symmetry<Change>({ rewrite, ...rest }: Symmetry<Change>): Property {
  return defineProperty({
    ...rest,
    tolerance: "the sum of the errors of both answers, plus the rounding of the rewritten input",
    role: "solver",
    cost: "own",
    async check([{ problem, ...grid }, change], test): Promise<void> {
      const forms = rewrite(problem, change, grid.tMax);
      const [first, second] = Array.isArray(forms) ? forms : [problem, forms];
      if (JSON.stringify(first) === JSON.stringify(second)) {
        throw new OutOfDomain("needs problems that the rewriting changes");
      }
      const a = await test.observe({ problem: first, ...grid });
      const b = await test.observe({ problem: second, ...grid });
      test.holdEqual("between the two forms", a, withRewritingError(b, [first, second]));
    },
  });
}

/** The drive I − a − da/dt + 1, written out term by term. */
function absorbThreshold(problem: JsonProblem, { offset, slope, tones }: FullSignal): FullSignal {
  const opposed = tones.flatMap(({ amplitude, omega, phase }) => [
    { amplitude: -amplitude, omega, phase },
    { amplitude: amplitude * omega, omega, phase: phase - Math.PI / 2 },
  ]);
  const { drive } = problem;
  return {
    offset: drive.offset - offset - slope + 1,
    slope: drive.slope - slope,
    tones: [...drive.tones, ...opposed],
  };
}

const alone = (domain: Domain) => fc.tuple(scenarios(domain), fc.constant(undefined));

export const SYMMETRIES: Property[] = [
  symmetry({
    name: "full-turn",
    statement: "Adding 2π to the phase changes nothing.",
    cases: alone,
    rewrite: (problem) =>
      changeTones(problem, (tone) => ({ ...tone, phase: tone.phase + 2 * Math.PI })) ?? problem,
  }),
  symmetry({
    name: "half-turn",
    statement: "(−A, φ + π) is the same drive as (A, φ).",
    cases: alone,
    rewrite: (problem) =>
      changeTones(problem, ({ amplitude, omega, phase }) => ({
        amplitude: -amplitude,
        omega,
        phase: phase + Math.PI,
      })) ?? problem,
  }),
  symmetry({
    name: "scaling",
    statement: "Stretching x about 1, and D by the square of that factor, changes nothing.",
    cases: (domain) => fc.tuple(scenarios(domain), logUniform(domain.bounds.noise, 0.4)),
    rewrite(problem, noise): FullProblem {
      const factor = Math.sqrt(noise / problem.noise);
      const scaled = { ...mapAxis(problem, factor, 1 - factor), noise };
      return problem.threshold === 1 ? { ...scaled, threshold: 1 } : scaled;
    },
  }),
  symmetry({
    name: "shifting",
    statement: "Adding one number to the start, the drive and the threshold changes nothing.",
    needs: "threshold",
    cases: (domain) => fc.tuple(scenarios(domain), uniform([-70, 20], 1)),
    rewrite: (problem, shift) => mapAxis(problem, 1, shift),
  }),
  symmetry({
    name: "moving-threshold",
    statement: "A moving threshold a(t) is the drive I − a − da/dt + 1 at threshold 1.",
    needs: "moving-threshold",
    cases: (domain) =>
      fc.tuple(
        plainScenarios(domain),
        fc.record({
          rise: uniform([-2, 2], 1),
          swing: uniform([0, 0.8], 0),
          omega: logUniform(domain.bounds.omega, 2),
          phase: phases,
        }),
      ),
    rewrite(problem, { rise, swing, ...timing }, tMax): [FullProblem, FullProblem] {
      const deviation = Math.sqrt(problem.noise);
      const threshold = {
        offset: 1,
        slope: tidy(rise * deviation / tMax, deviation / tMax),
        tones: swing === 0 ? [] : [{ amplitude: tidy(swing * deviation, deviation), ...timing }],
      };
      return [
        { ...problem, threshold, start: problem.start + (levelAt(threshold, 0) - 1) },
        { ...problem, drive: absorbThreshold(problem, threshold) },
      ];
    },
  }),
  symmetry({
    name: "function-drive",
    statement: "A drive given as a function is the same as its tones and table.",
    needs: "function",
    cases: alone,
    rewrite: (problem) => ({
      ...problem,
      drive: Object.assign((t: number) => levelAt(problem.drive, t), {
        toJSON: () => `a function equal to ${JSON.stringify(problem.drive)}`,
      }),
    }),
  }),
];
