/** The code that runs, held to the equations as printed; and the page that maps them. */
import page from "../../docs/equations.md" with { type: "text" };
import { PROPERTIES } from "../../properties/mod.ts";
import { coupledModes } from "../analysis/floquet/coupled_modes.ts";
import { periodicRate } from "../analysis/floquet/periodic_rate.ts";
import { assert } from "../deps/assert.ts";
import { preset } from "../model/presets.ts";
import { levelAt, parseProblem } from "../model/problem.ts";
import { reduce } from "../numerics/reduce.ts";
import { Transition } from "../numerics/transition.ts";
import { advance, crossingProbability, SCHEMES } from "../solvers/langevin/schemes.ts";
import { solve } from "../solvers/methods.ts";
import { assertClose } from "../testing/assert_close.ts";
import { NEEDS_PERMISSIONS } from "../testing/command_line.ts";
import { frozenRate } from "../theory/frozen_rate.ts";
import { rayleighQuotient } from "../theory/rayleigh.ts";
import { frozenSpectrum } from "../theory/spectrum.ts";
import { weberModes } from "../theory/weber.ts";
import { erfRate } from "./erf_rate.ts";
import { adiabaticExponent, floquetExponent } from "./floquet.ts";
import { backwardOperator, forwardOperator } from "./fokker_planck.ts";
import { equilibriumDensity, scalarProduct } from "./frozen_modes.ts";
import { drift } from "./langevin.ts";
import { coupling } from "./mode_coupling.ts";
import { movingBoundary } from "./moving_boundary.ts";
import { freeDensity, imageDensity } from "./p_out.ts";
import { printedQuotient, trialFunction } from "./rayleigh_quotient.ts";

const FAST = preset("paper-fast");
const PERIOD = 4 * Math.PI;
const POTENTIALS = [
  { noise: 0.1, drive: 0.2, threshold: 1 },
  { noise: 0.02, drive: -1.5, threshold: -0.2 },
  { noise: 0.1, drive: 1.8, threshold: 1 },
];

Deno.test("the paper's scheme is Euler's step of eq. (1), absorbed by eq. (24)", () => {
  const [t, from, dt, normal, { noise }] = [2, 0.8, 0.05, 0.3, FAST];
  const step = SCHEMES.paper(new Transition(reduce(FAST, 3), t), 0, dt);
  const wiener = { from, drift: drift(from, levelAt(FAST.drive, t)), noise, dt };
  const to = from + wiener.drift * dt + Math.sqrt(2 * noise * dt) * normal;
  // The scheme moves the distance 1 − x.
  assertClose(1 - advance(step, 1 - from, -normal), to, 1e-14);
  const ratio = imageDensity(wiener, to) / freeDensity(wiener, to);
  assertClose(crossingProbability(step, 1 - from, 1 - to), ratio, 1e-13);
});

Deno.test("the frozen modes solve the forward and the backward equation", () => {
  for (const potential of POTENTIALS) {
    const { threshold } = potential;
    for (const { eigenvalue, phi, psi } of frozenSpectrum(potential, 3).slice(1)) {
      for (const x of [threshold - 0.05, threshold - 1.57]) {
        assertClose(forwardOperator(potential, psi)(x), eigenvalue * psi(x), 1e-3);
        assertClose(backwardOperator(potential, phi)(x), eigenvalue * phi(x), 1e-3);
        assertClose(psi(x), phi(x) * equilibriumDensity(potential)(x), 1e-12);
      }
      assert.ok(phi(threshold) === 0 && phi(threshold - 1e-9) > 0);
    }
  }
});

Deno.test("fokker-planck sums the frozen modes under constant drive", async () => {
  const [potential, start] = [POTENTIALS[0], 0.5];
  const grid = { tMax: 2, step: 2, method: "fokker-planck" } as const;
  const { survival } = await solve({ ...potential, start }, grid);
  // δ(x − x₀) = Σ φ_k(x₀)·ψ_k(x).
  const terms = frozenSpectrum(potential, 10).map(({ eigenvalue, phi, psi }) =>
    phi(start) * Math.exp(2 * eigenvalue) * scalarProduct(potential, () => 1, psi)
  );
  assertClose(survival[1], terms.reduce((a, b) => a + b), 1e-8);
});

Deno.test("the survival decays by the Floquet exponent", async () => {
  const { survival } = await solve(FAST, { tMax: 3 * PERIOD, step: PERIOD, tol: 1e-10 });
  const { decayRate } = periodicRate(FAST);
  assertClose(-decayRate, floquetExponent(survival[2], survival[3], PERIOD), 1e-7);
});

Deno.test("the couplings are the scalar products of eq. (11)", () => {
  // With D = 1, the height β is the threshold less the drive.
  const [height, h] = [1.5, 1e-4];
  const at = (shift: number) => ({ noise: 1, drive: -height - shift, threshold: 0 });
  const [below, here, above] = [-h, 0, h].map((shift) => frozenSpectrum(at(shift), 3));
  for (const [k, l] of [[0, 1], [1, 0], [0, 2], [2, 1]]) {
    const change = (x: number) => (above[k].phi(x) - below[k].phi(x)) / (2 * h);
    const product = scalarProduct(at(0), change, here[l].psi);
    assertClose(coupling(weberModes(height, 3), k, l), product, 1e-6, `${k}, ${l}:`);
  }
});

Deno.test("one coupled mode has the adiabatic exponent", () => {
  const eigenvalue = (t: number) =>
    -frozenRate((1 - levelAt(FAST.drive, t)) ** 2 / (2 * FAST.noise));
  assertClose(coupledModes(FAST, 1).mu1, adiabaticExponent(eigenvalue, PERIOD), 1e-12);
});

Deno.test("the printed quotient is rayleighQuotient, and the erf rate for the trial function", () => {
  const potential = POTENTIALS[0];
  const other = (x: number) => Math.tanh(2 * (1 - x));
  assertClose(rayleighQuotient(potential, other), printedQuotient(potential, other), 1e-5);
  assertClose(-erfRate(3.2), printedQuotient(potential, trialFunction(potential)), 1e-5);
});

Deno.test("the reduced problem has the corrected boundary, which is the printed one at φ = 0", () => {
  for (const phase of [0, 1, Math.PI]) {
    const tone = { amplitude: 0.3, omega: 0.5, phase };
    const { tones, printed, corrected } = movingBoundary(tone);
    const { headroom } = reduce(parseProblem({ noise: 0.1, drive: { tones: [tone] } }), 3);
    for (const t of [0.1, 3]) {
      // From x₀ = 0 the undriven mean stays at 0, so S(t) is the mean distance to the threshold.
      const boundary = levelAt({ offset: 1, slope: 0, tones }, t) + corrected * Math.exp(-t);
      assertClose(headroom.evolve(1, 0, t), boundary, 1e-14);
    }
    assert.equal(printed === corrected, phase === 0);
  }
});

const ROWS = page.split("\n").filter((line) => /^\|.*src\/equations/.test(line))
  .map((line) => line.split("|").slice(1));

Deno.test("the page of equations has each of the paper's once, and names real properties", () => {
  const numbers = ROWS.flatMap(([cell]) => cell.match(/\d+/g) ?? []).map(Number);
  assert.deepEqual(numbers.sort((a, b) => a - b), Array.from({ length: 27 }, (_, i) => i + 1));
  for (const [, what, , checks] of ROWS) {
    const names = checks.match(/(?<=`)[a-z-]+(?=`)/g) ?? [];
    assert.ok(names.length > 0, what);
    for (const name of names) assert.ok(PROPERTIES.some((known) => known.name === name), name);
  }
});

Deno.test(
  "the page of equations links to every equation, and only to files",
  NEEDS_PERMISSIONS,
  () => {
    for (const [, path] of page.matchAll(/\]\((?!http)([^)#]+)/g)) {
      assert.ok(Deno.statSync(new URL(`../../docs/${path}`, import.meta.url)).isFile, path);
    }
    const files = [...Deno.readDirSync(new URL(".", import.meta.url))].map(({ name }) => name);
    assert.deepEqual(files.filter((name) => !page.includes(`(../src/equations/${name})`)), []);
  },
);
