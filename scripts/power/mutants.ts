/** Mutants of a textbook solver: the JavaScript template, with one token of its source changed. */
import template from "../../examples/adapter.mjs" with { type: "text" };
import type { SolverFunction } from "../../src/suite/protocol.ts";
import type { Specimen } from "./faults.ts";
import { SURVEY } from "./survey.ts";

/** Twice what the template claims, so that no mutant is caught by an error that it inherits. */
const TOLERANCE = 2e-2;
const RESOLUTION = 32;
/** The solver is slow, so it is measured on fewer requests. */
const SURVEY_SIZE = 200;

const LINES = template.slice(
  template.indexOf("const END_WEIGHTS"),
  template.indexOf("// ======== The rest"),
)
  .split("\n").filter((line) => !/^\s*(\/\/|\/\*)/.test(line));

/** None of these can make a loop endless. */
const MUTATIONS: [RegExp, string][] = [
  [/ \+ /g, " - "],
  [/ - /g, " + "],
  [/ \* /g, " / "],
  [/ \/ /g, " * "],
  [/ -= /g, " += "],
  [/ \+= /g, " = "],
  [/ < /g, " <= "],
  [/\b2\b/g, "1"],
  [/(?<!\.)\b1\b/g, "2"],
  [/\b0\b/g, "1"],
  [/\[i\]/g, "[i - 1]"],
  [/\[j\]/g, "[j - 1]"],
  [/\bcos\b/g, "sin"],
  [/\batan\b/g, "tanh"],
  [/\b(ceil|round)\b/g, "floor"],
  [/Math\.hypot/g, "Math.max"],
  [/Math\.PI/g, "3"],
  [/\bpull\[/g, "room["],
  [/\broom\[/g, "pull["],
];

/** The causes that a change of a line can amount to, by the words in that line. */
const CAUSES: [RegExp, string[]][] = [
  [/amplitude/, ["amplitude", "frequency", "phase"]],
  [/noise|variance/, ["noise"]],
  [/start|threshold/, ["start", "threshold", "offset"]],
  [/decay/, ["leak"]],
  [/stride|times|\bh\b/, ["time-shift", "time-unit"]],
  [/stride|crossed|END_WEIGHTS|\[[ij] - 1\]/, ["discretisation"]],
];

/** A mutant may ask for a grid that would take hours. It then counts as a crash. */
const MOST_POINTS = 6000;
const GUARD = `const Array = { from: (list, each) => {
  if (list.length > ${MOST_POINTS}) throw new Error("too long a grid");
  return globalThis.Array.from(list, each);
} };`;

function specimenOf(lines: string[], description: string): Specimen {
  const solve = new Function(`${GUARD}\n${lines.join("\n")}\nreturn solve;`)();
  const solver: SolverFunction = ({ problem, tMax, step }) => ({
    density: solve(problem, tMax, step, RESOLUTION),
  });
  return {
    description,
    tol: TOLERANCE,
    start: () => solver,
    causes: CAUSES.flatMap(([words, causes]) => words.test(description) ? causes : []),
    survey: SURVEY.slice(0, SURVEY_SIZE),
  };
}

export const TEXTBOOK: Specimen = specimenOf(LINES, "the textbook solver");

export const MUTANTS: Specimen[] = LINES.flatMap((line, k) =>
  MUTATIONS.flatMap(([pattern, replacement]) =>
    [...line.matchAll(pattern)].map(({ index, 0: found }) => {
      const mutated = line.slice(0, index) + replacement + line.slice(index + found.length);
      return specimenOf(LINES.with(k, mutated), mutated.trim());
    })
  )
);
