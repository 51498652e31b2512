/** The parts of the solver, each by itself. */
import { assert } from "../../deps/assert.ts";
import { erfcx } from "../../numerics/erfcx.ts";
import { makeGrid } from "../../model/grid.ts";
import { parseProblem } from "../../model/problem.ts";
import { radauScheme } from "../../numerics/radau.ts";
import { reduce } from "../../numerics/reduce.ts";
import { dot } from "../../numerics/vectors.ts";
import { closestApproach, nextApproach } from "./approach.ts";
import { chebyshevSeries, chebyshevSum } from "./chebyshev.ts";
import { modeBasis, toModes } from "./collocation.ts";
import { depthOf, freeDensity, freeMass, initialLaw } from "./free_law.ts";
import { OutputTimes } from "./output_times.ts";
import { StageSolver } from "./stage_solver.ts";
import { WorkMeter } from "./work.ts";

const work = new WorkMeter(Infinity);

// Once the start is forgotten, the mean is 0.9997·cos(t − π/4): 3 deviations short at each crest.
const tones = [{ amplitude: 0.9997 * Math.SQRT2, omega: 1 }];
const grazing = reduce(parseProblem({ noise: 1e-8, start: -1, drive: { tones } }), 1e9);

Deno.test("the search finds an approach that lasts a thousandth of the period", () => {
  const found = nextApproach(grazing, initialLaw(grazing), { side: 0, depth: 3.05 }, 1e9, work);
  assert.ok(found);
  assert.ok(Math.abs(depthOf(found, 0) - 3.05) < 1e-9);
  // At the crest before, the start still holds the mean 14 deviations back.
  assert.ok(Math.abs(found.t - 4.25 * Math.PI) < 0.01, `t = ${found.t}`);
});

Deno.test("the search ends if a periodic mean never comes near enough", () => {
  assert.equal(
    nextApproach(grazing, initialLaw(grazing), { side: 0, depth: 2.99 }, 1e9, work),
    undefined,
  );
});

Deno.test("the closest approach errs only on the far side, and by little", () => {
  const closest = closestApproach(grazing, 40, 1e9, work);
  assert.ok(closest >= 3 - 1e-9 && closest <= 3.25, `${closest}`);
});

Deno.test("the search finds the lower bound when only a burst of noise brings it near", () => {
  const noiseScale = { table: { t: [0, 7, 7, 7.001, 7.001], value: [1, 1, 1e6, 1e6, 1] } };
  const problem = reduce(parseProblem({ noise: 1e-4, threshold: 9, lower: -1, noiseScale }), 99);
  const found = nextApproach(problem, initialLaw(problem), { side: 1, depth: 4 }, 99, work);
  assert.ok(Math.abs(found!.t - (7 + (1 / 16 - 1e-4) / 200)) < 1e-6, `t = ${found!.t}`);
});

Deno.test("the free law of a box keeps its digits, from no width to a great one", () => {
  const logTail = (z: number) => Math.log(erfcx(z / Math.SQRT2) / 2) - z * z / 2;
  const logOf = ({ value, logScale }: { value: number; logScale: number }) =>
    Math.log(value) + logScale;
  const lawOf = (spread: number) => ({ ...initialLaw(grazing), variance: 1, spread });
  for (const z of [-3, 0.5, 50]) {
    assert.ok(Math.abs(logOf(freeMass(lawOf(0), -z, Infinity)) - logTail(z)) < 1e-12);
    assert.ok(Math.abs(logOf(freeMass(lawOf(1e-20), Infinity, -z)) - logTail(z)) < 1e-12);
    assert.ok(Math.abs(logOf(freeDensity(lawOf(1e6), -z)) + Math.log(1e6) - logTail(z)) < 1e-12);
  }
  assert.ok(Math.abs(logOf(freeMass(lawOf(1e6), -1e5, -2e5)) - Math.log(0.7)) < 1e-14);
});

function valueAt(modes: Float64Array, y: number, isOpen = true, farValue = 0): number {
  const series = new Float64Array(modes.length + 2);
  return chebyshevSum(modeBasis(modes.length, isOpen).toChebyshev(modes, farValue, series), y);
}

/** The modes of 1 − e^(−steepness·(1 + y)). */
function boundaryLayer(steepness: number): Float64Array {
  const limits = { goal: 1e-15, roughest: 1e-13, mostTerms: 1024 };
  return toModes(chebyshevSeries((share) => -Math.expm1(-2 * steepness * share), limits)!, true);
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
  for (
    const [size, isOpen] of [[6, true], [11, true], [24, true], [7, false], [20, false]] as const
  ) {
    const { points, derivative } = nodalForm(size + 1);
    const basis = modeBasis(size, isOpen);
    const first = Float64Array.from({ length: size }, (_, k) => Math.cos(k * k));
    const equation = { diffusion: 0.02, drift: 0.7, stretch: -1.3 };
    const [before, after] = isOpen ? [0, 0] : [0.4, 0.9];
    const equations = [before, after].map((farValue) => ({ ...equation, farValue }));
    // One stage is the implicit Euler step.
    const { last } = new StageSolver(radauScheme(1)).advance(basis, first, equations, 0);
    const values = points.map((y) => valueAt(last, y, isOpen, after));
    const slopes = derivative(values);
    const bends = derivative(slopes);
    for (let i = 1; i <= size; i++) {
      const change = equation.diffusion * bends[i] +
        (equation.drift + equation.stretch * points[i]) * slopes[i];
      assert.ok(Math.abs(values[i] - valueAt(first, points[i], isOpen, before) - change) < 1e-10);
    }
    assert.ok(Math.abs(values[size + 1]) < 1e-13, "q is 0 at the near end");
    assert.ok(Math.abs(isOpen ? slopes[0] : values[0] - after) < 1e-11, "the far condition holds");
    const [near, far] = basis.slopes.map((weights) => dot(weights, last));
    assert.ok(Math.abs(near + after / 2 - slopes[size + 1]) < 1e-11);
    assert.ok(Math.abs(far - after / 2 + slopes[0]) < 1e-11);
  }
});

Deno.test("Radau steps converge with order 2s − 1 when the equation changes in time", () => {
  // q = cos(π(1 − y)/4) outlasts all else under q″, and decays by the integral of the diffusion.
  const { points } = nodalForm(8);
  const solver = new StageSolver(radauScheme(3));
  const diffuse = (modes: Float64Array, diffusionAt: (theta: number) => number) => {
    const equations = Array.from(solver.scheme.nodes, (theta) => (
      { diffusion: diffusionAt(theta), drift: 0, stretch: 0, farValue: 0 }
    ));
    return solver.advance(modeBasis(modes.length, true), modes, equations, 0).last;
  };
  let first = boundaryLayer(20);
  for (let i = 0; i < 200; i++) first = diffuse(first, () => 1);
  const scale = valueAt(first, 1);
  const [coarse, fine] = [4, 8].map((steps) => {
    let modes = first;
    for (let i = 0; i < steps; i++) {
      modes = diffuse(modes, (theta) => Math.exp((i + theta) / steps) / steps);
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
  for (const steepness of [20, 5e3]) {
    const modes = boundaryLayer(steepness);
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
