/** The stepping schemes and their bias, without sampling. */
import { REFERENCE_CASES } from "../../../golden/reference/mod.ts";
import { assert } from "../../deps/assert.ts";
import { UnsupportedError } from "../../model/errors.ts";
import { parseProblem, type Problem } from "../../model/problem.ts";
import { reduce } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";
import { volterra } from "../volterra/volterra.ts";
import { Mesh, type Spacing } from "./mesh.ts";
import { propagate } from "./propagate.ts";
import {
  crossingDelay,
  crossingProbability,
  exactStep,
  SCHEMES,
  type StepDefinition,
} from "./schemes.ts";
import { exactBias, exactSpacing } from "./spacing.ts";

const reduced = (problem: Problem) => reduce(parseProblem(problem), 20);

function finalSurvival(problem: Problem, definition: StepDefinition, dt: number, tMax: number) {
  return propagate(reduced(problem), definition, { dt, tMax }).survival.at(-1)!;
}

async function trueSurvival(problem: Problem, tMax: number) {
  return (await volterra.solve(problem, { tMax, step: tMax })).survival[1];
}

/** The sign of the bias at `dt`, and its order between that step and a quarter of it. */
async function signedOrder(problem: Problem, definition: StepDefinition, dt: number) {
  const truth = await trueSurvival(problem, 1);
  const [coarse, fine] = [dt, dt / 4].map((h) => finalSurvival(problem, definition, h, 1) - truth);
  return Math.sign(coarse) * Math.log(coarse / fine) / Math.log(4);
}

const TONE = { tones: [{ amplitude: 0.24, omega: 0.5 }] };
const NEAR = { noise: 0.1, start: 0.5, drive: TONE };

Deno.test("the bias of each scheme on paper-fast is the documented one", () => {
  const { problem, survival } = REFERENCE_CASES.find(({ name }) => name === "paper-fast")!;
  const table = {
    naive: [5.91e-2, 5.09e-2, 4.11e-2, 3.19e-2],
    paper: [-4.02e-2, -2.05e-2, -1.05e-2, -5.33e-3],
    exact: [-1.32e-3, -3.29e-4, -8.23e-5, -2.06e-5],
  };
  for (const scheme of ["naive", "paper", "exact"] as const) {
    const biases = [8, 16, 32, 64].map((steps) =>
      finalSurvival(problem, SCHEMES[scheme], 1 / steps, 14) - survival[14]
    );
    assert.deepEqual(biases.map((bias) => Number(bias.toPrecision(3))), table[scheme]);
  }
});

Deno.test("the signed orders are +1/2, −1 and −2", async () => {
  const orders = [["naive", 1 / 256, 0.5], ["paper", 1 / 32, -1], ["exact", 1 / 8, -2]] as const;
  for (const [scheme, dt, expected] of orders) {
    const order = await signedOrder(NEAR, SCHEMES[scheme], dt);
    assert(Math.abs(order - expected) < 0.15, `${scheme}: ${order}`);
  }
});

Deno.test("2D in P_out lowers the order to 1/2", async () => {
  const faulty: StepDefinition = (...args) => {
    const step = SCHEMES.paper(...args);
    return { ...step, bridge: 2 * step.bridge };
  };
  const order = await signedOrder(NEAR, faulty, 1 / 128);
  assert(Math.abs(order + 0.5) < 0.15, `${order}`);
});

const SQUARE = { table: { t: [0, 0.37, 0.37, 0.71], value: [0.6, 0.6, 0, 0], period: 0.71 } };
const BROKEN: Record<string, Problem> = {
  "jumps between the steps": { ...NEAR, drive: SQUARE },
  "a threshold with kinks": { ...NEAR, threshold: { table: { t: [0.21, 0.61], value: [1, 0.9] } } },
  "a function with a jump": { ...NEAR, drive: (t) => t < 0.43 ? 0.6 : 0.1 * Math.cos(t) },
};

for (const [name, problem] of Object.entries(BROKEN)) {
  Deno.test(`the exact scheme keeps order 2 with ${name}`, async () => {
    const order = await signedOrder(problem, exactStep, 1 / 32);
    assert(Math.abs(Math.abs(order) - 2) < 0.15, `${order}`);
  });
}

Deno.test("with the threshold at the mean, the exact scheme has no bias at any step", async () => {
  const problem = { noise: 0.3, start: 0.2, drive: 1 };
  const truth = await trueSurvival(problem, 2);
  for (const dt of [1, 0.3, 0.02]) {
    assert(Math.abs(finalSurvival(problem, exactStep, dt, 2) - truth) < 1e-8, `dt ${dt}`);
  }
});

Deno.test("the default steps keep the bias within its stated bound", async () => {
  const problems: Problem[] = [
    { noise: 0.1, start: 0.99 },
    { noise: 0.02, start: 0.4, drive: 1.6 },
    { noise: 0.1, start: 0.5, drive: { offset: 0.4, tones: [{ amplitude: 1, omega: 10 }] } },
    BROKEN["jumps between the steps"],
  ];
  for (const problem of problems) {
    const spacing = exactSpacing(reduced(problem), 1e5);
    const { survival } = propagate(reduced(problem), exactStep, { ...spacing, tMax: 0.75 });
    const bias = survival.at(-1)! - await trueSurvival(problem, 0.75);
    assert(Math.abs(bias) < exactBias(1e5).survival, `${JSON.stringify(problem)}: ${bias}`);
  }
});

Deno.test("a grid that would be too large is refused", () => {
  assert.throws(() => finalSurvival({ noise: 1e-14 }, exactStep, 0.1, 1), UnsupportedError);
});

const TRANSITION = new Transition(reduced({ noise: 0.1 }), 0);

function stepEnds(problem: Problem, spacing: Spacing, tMax: number) {
  const mesh = new Mesh(reduced(problem), exactStep, spacing);
  const ends = [];
  while (mesh.time < tMax) ends.push(mesh.next().to);
  return ends;
}

Deno.test("P_out is the image's share of the free transition density", () => {
  const step = SCHEMES.paper(TRANSITION, 0, 0.05);
  const gaussian = (x: number) => Math.exp(-x * x / (4 * 0.1 * 0.05));
  const ratio = gaussian(0.07 + 0.11) / gaussian(0.07 - 0.11);
  assert(Math.abs(crossingProbability(step, 0.11, 0.07) / ratio - 1) < 1e-14);
  assert.equal(crossingProbability(step, 0.11, 0), 1);
});

Deno.test("the naive scheme ends only paths that land past the threshold", () => {
  const step = SCHEMES.naive(TRANSITION, 0, 0.05);
  assert.deepEqual([1e-200, 0, -1].map((u) => crossingProbability(step, 1e-200, u)), [0, 1, 1]);
});

Deno.test("a crossing lies within its step, also at degenerate ends", () => {
  for (const definition of Object.values(SCHEMES)) {
    const step = definition(TRANSITION, 0, 0.5);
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
