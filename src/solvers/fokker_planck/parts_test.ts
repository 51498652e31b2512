/** The parts of the solver, each by itself. */
import { assert } from "../../deps/assert.ts";
import { makeGrid } from "../../model/grid.ts";
import { parseProblem } from "../../model/problem.ts";
import { radauScheme } from "../../numerics/radau.ts";
import { reduce } from "../../numerics/reduce.ts";
import { closestApproach, depthOf, initialMean, nextApproach } from "./approach.ts";
import { boundaryLayer, toChebyshev, wallSlope } from "./collocation.ts";
import { OutputTimes } from "./output_times.ts";
import { StageSolver } from "./stage_solver.ts";
import { WorkMeter } from "./work.ts";

const work = new WorkMeter(Infinity);

// Once the start is forgotten, the mean is 0.9997·cos(t − π/4): 3 deviations short at each crest.
const tones = [{ amplitude: 0.9997 * Math.SQRT2, omega: 1 }];
const grazing = reduce(parseProblem({ noise: 1e-8, start: -1, drive: { tones } }), 1e9);

Deno.test("the search finds an approach that lasts a thousandth of the period", () => {
  const found = nextApproach(grazing, initialMean(grazing), 3.05, 1e9, work);
  assert.ok(found);
  assert.ok(Math.abs(depthOf(grazing, found) - 3.05) < 1e-9);
  // At the crest before, the start still holds the mean 14 deviations back.
  assert.ok(Math.abs(found.t - 4.25 * Math.PI) < 0.01, `t = ${found.t}`);
});

Deno.test("the search ends if a periodic mean never comes near enough", () => {
  assert.equal(nextApproach(grazing, initialMean(grazing), 2.99, 1e9, work), undefined);
});

Deno.test("the closest approach errs only on the far side, and by little", () => {
  const closest = closestApproach(grazing, 1e9, work);
  assert.ok(closest >= 3 - 1e-9 && closest <= 3.25, `${closest}`);
});

function valueAt(modes: Float64Array, y: number): number {
  return toChebyshev(modes, new Float64Array(modes.length + 2))
    .reduce((sum, coefficient, k) => sum + coefficient * Math.cos(k * Math.acos(y)), 0);
}

/** The textbook dense form: Chebyshev–Lobatto points from 1 to −1, and differentiation on them. */
function nodalForm(degree: number) {
  const points = Array.from({ length: degree + 1 }, (_, i) => Math.cos(Math.PI * i / degree));
  const weight = (i: number) => (-1) ** i * (i === 0 || i === degree ? 0.5 : 1);
  const derivative = (values: number[]) =>
    points.map((y, i) =>
      values.reduce(
        (sum, value, j) =>
          j === i ? sum : sum + weight(j) / weight(i) * (value - values[i]) / (y - points[j]),
        0,
      )
    );
  return { points, derivative };
}

Deno.test("a banded step satisfies the dense collocation equations, however few its modes", () => {
  for (const size of [6, 11, 24]) {
    const { points, derivative } = nodalForm(size + 1);
    const first = Float64Array.from({ length: size }, (_, k) => Math.cos(k * k));
    const equation = { diffusion: 0.02, drift: 0.7, stretch: -1.3 };
    // One stage is the implicit Euler step.
    const { last } = new StageSolver(radauScheme(1)).advance(first, () => equation);
    const values = points.map((y) => valueAt(last, y));
    const slopes = derivative(values);
    const bends = derivative(slopes);
    for (let i = 1; i <= size; i++) {
      const change = equation.diffusion * bends[i] +
        (equation.drift + equation.stretch * points[i]) * slopes[i];
      assert.ok(Math.abs(values[i] - valueAt(first, points[i]) - change) < 1e-10);
    }
    assert.ok(Math.abs(values[size + 1]) < 1e-13, "q is 0 at the wall");
    assert.ok(Math.abs(slopes[0]) < 1e-11, "q is flat at the far end");
    const slope = last.reduce((sum, mode, k) => sum + mode * wallSlope(k), 0);
    assert.ok(Math.abs(slope - slopes[size + 1]) < 1e-11);
  }
});

Deno.test("Radau steps converge with order 2s − 1 when the equation changes in time", () => {
  // q = cos(π(1 − y)/4) outlasts all else under q″, and decays by the integral of the diffusion.
  const { points } = nodalForm(8);
  const solver = new StageSolver(radauScheme(3));
  const diffusing = (diffusion: number) => ({ diffusion, drift: 0, stretch: 0 });
  let first = boundaryLayer(20, 16);
  for (let i = 0; i < 200; i++) first = solver.advance(first, () => diffusing(1)).last;
  const scale = valueAt(first, 1);
  const [coarse, fine] = [4, 8].map((steps) => {
    let modes = first;
    for (let i = 0; i < steps; i++) {
      modes = solver.advance(modes, (theta) =>
        diffusing(Math.exp((i + theta) / steps) / steps)).last;
    }
    const decay = Math.exp(-((Math.PI / 4) ** 2) * (Math.E - 1));
    return Math.max(
      ...points.map((y) =>
        Math.abs(valueAt(modes, y) / scale - decay * Math.cos(Math.PI * (1 - y) / 4))
      ),
    );
  });
  assert.ok(Math.abs(Math.log2(coarse / fine) - 5) < 0.3, `${coarse} and ${fine}`);
});

Deno.test("the modes of a boundary layer sum to it", () => {
  for (const [steepness, size] of [[20, 48], [1e4, 900]]) {
    const modes = boundaryLayer(steepness, size);
    for (const y of [-1, -1 + 0.5 / steepness, -1 + 4 / steepness, 0.3, 1]) {
      assert.ok(Math.abs(valueAt(modes, y) + Math.expm1(-steepness * (1 + y))) < 1e-11);
    }
  }
});

Deno.test("the wait runs to the next grid time, and skips one that is on the break", () => {
  const outputTimes = new OutputTimes(makeGrid(1, 0.1));
  assert.ok(Math.abs(outputTimes.waitAfter(0.27) - 0.03) < 1e-15);
  assert.ok(Math.abs(outputTimes.waitAfter(0.3 - 1e-16) - 0.1) < 1e-15);
  assert.equal(outputTimes.waitAfter(1), Infinity);
});

Deno.test("with a periodic drive, grid times of later cycles count too", () => {
  const outputTimes = new OutputTimes(makeGrid(30, 1), { period: Math.PI, from: 0 });
  assert.ok(Math.abs(outputTimes.waitAfter(Math.PI) - (22 - 7 * Math.PI)) < 1e-12);
});
