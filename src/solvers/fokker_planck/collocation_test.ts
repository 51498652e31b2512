import { assert } from "../../deps/assert.ts";
import { radauScheme } from "../../numerics/radau.ts";
import { boundaryLayer, toChebyshev, wallSlope } from "./collocation.ts";
import { StageSolver } from "./stage_solver.ts";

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
