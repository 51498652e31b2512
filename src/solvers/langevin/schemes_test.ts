import { assert } from "../../deps/assert.ts";
import { parseProblem, type Problem } from "../../model/problem.ts";
import { reduce } from "../../numerics/reduce.ts";
import { Mesh, type Spacing } from "./mesh.ts";
import { crossingDelay, crossingProbability, exactStep, SCHEMES } from "./schemes.ts";
import { exactSpacing } from "./spacing.ts";

const reduced = (problem: Problem) => reduce(parseProblem(problem), 10);
const SEGMENT = reduced({ noise: 0.1 }).headroom.segment(0);

function stepEnds(problem: Problem, spacing: Spacing, tMax: number) {
  const mesh = new Mesh(reduced(problem), exactStep, spacing);
  const ends = [];
  while (mesh.time < tMax) ends.push(mesh.next().to);
  return ends;
}

Deno.test("P_out is the image's share of the free transition density", () => {
  const step = SCHEMES.paper(0.1, SEGMENT, 0, 0.05);
  const gaussian = (x: number) => Math.exp(-x * x / (4 * 0.1 * 0.05));
  const ratio = gaussian(0.07 + 0.11) / gaussian(0.07 - 0.11);
  assert(Math.abs(crossingProbability(step, 0.11, 0.07) / ratio - 1) < 1e-14);
  assert.equal(crossingProbability(step, 0.11, 0), 1);
});

Deno.test("the naive scheme ends only paths that land past the threshold", () => {
  const step = SCHEMES.naive(0.1, SEGMENT, 0, 0.05);
  assert.deepEqual([1e-200, 0, -1].map((u) => crossingProbability(step, 1e-200, u)), [0, 1, 1]);
});

Deno.test("a crossing lies within its step, also at degenerate ends", () => {
  for (const definition of Object.values(SCHEMES)) {
    const step = definition(0.1, SEGMENT, 0, 0.5);
    for (const before of [0, 1e-300, 1e-9, 0.3, 1e15]) {
      for (const after of [-1e15, -0.1, 0, 1e-300, 0.1]) {
        for (const [normal, uniform] of [[0, 0], [0, 0.99], [-6, 0.5], [1e-9, 0.999999]]) {
          const delay = crossingDelay(step, before, after, normal, uniform);
          assert(delay >= 0 && delay <= 0.5 + 1e-15, `${[before, after, normal]}: ${delay}`);
        }
      }
    }
  }
});

Deno.test("steps end on the multiples of dt and on breaks, and leave no slivers", () => {
  const drive = { table: { t: [0.15, 0.15, 0.3], value: [0, 0.5, 0] } };
  assert.deepEqual(stepEnds({ noise: 0.1, drive }, { dt: 0.1 }, 0.5), [
    0.1,
    0.15,
    0.2,
    0.3,
    0.4,
    0.5,
  ]);
});

Deno.test("under weak noise the default steps are short only near the passage", () => {
  const problem = { noise: 1e-10, start: 0, drive: 1.5 };
  const ends = stepEnds(problem, exactSpacing(reduced(problem), 1e5), 2);
  const passage = ends.findIndex((time) => time > Math.log(3));
  assert(ends[passage] - ends[passage - 1] < 1e-3);
  assert(ends.length < 100, `${ends.length} steps`);
});
