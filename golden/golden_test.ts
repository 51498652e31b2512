import { AGREEMENT, drift, fromCsv } from "../scripts/golden/dataset.ts";
import { EXACT_SETS } from "../scripts/golden/exact_sets.ts";
import { gridDataset, PAPER_CURVES } from "../scripts/golden/paper_sets.ts";
import { SPIKE_SETS, THEORY_SETS } from "../scripts/golden/theory_sets.ts";
import { assert } from "../src/deps/assert.ts";
import { curveErrors } from "../src/model/grid.ts";
import type { Problem } from "../src/model/problem.ts";
import { solve } from "../src/solvers/methods.ts";
import { BARRIER_GRID, FREQUENCY_GRID } from "../src/analysis/paper_grids.ts";
import barrierGrid from "./computed/barrier-grid.csv" with { type: "text" };
import frequencyGrid from "./computed/frequency-grid.csv" with { type: "text" };
import manifest from "./computed/manifest.json" with { type: "json" };
import fastRates from "./computed/paper-fast-rates.csv" with { type: "text" };
import fastStatistics from "./computed/paper-fast-statistics.csv" with { type: "text" };
import fastCurves from "./computed/paper-fast.csv" with { type: "text" };
import slowRates from "./computed/paper-slow-rates.csv" with { type: "text" };
import slowStatistics from "./computed/paper-slow-statistics.csv" with { type: "text" };
import slowCurves from "./computed/paper-slow.csv" with { type: "text" };
import spikesMinimum from "./computed/spikes-minimum.csv" with { type: "text" };
import spikesReset from "./computed/spikes-reset.csv" with { type: "text" };
import changeOfTime from "./exact/change-of-time.csv" with { type: "text" };
import imageSeries from "./exact/image-series.csv" with { type: "text" };
import inverseGaussian from "./exact/inverse-gaussian.csv" with { type: "text" };
import { slow } from "../src/testing/slow.ts";

const STORED: Record<string, string> = {
  "paper-slow.csv": slowCurves,
  "paper-fast.csv": fastCurves,
  "paper-slow-rates.csv": slowRates,
  "paper-fast-rates.csv": fastRates,
  "paper-slow-statistics.csv": slowStatistics,
  "paper-fast-statistics.csv": fastStatistics,
  "spikes-minimum.csv": spikesMinimum,
  "spikes-reset.csv": spikesReset,
  "barrier-grid.csv": barrierGrid,
  "frequency-grid.csv": frequencyGrid,
};

Deno.test("the manifest lists every golden file", () => {
  assert.equal(manifest.formatVersion, 1);
  assert.deepEqual(manifest.files.map(({ file }) => file), Object.keys(STORED));
});

for (const dataset of [...PAPER_CURVES, ...THEORY_SETS, ...SPIKE_SETS]) {
  const test = SPIKE_SETS.includes(dataset) ? slow.test : Deno.test;
  test(`${dataset.file} is reproduced`, async () => {
    assert.deepEqual(drift(dataset, fromCsv(STORED[dataset.file]), await dataset.compute()), []);
  });
}

Deno.test("fokker-planck reproduces the golden curves from the manifest alone", async () => {
  const curves = manifest.files.filter(({ grid }) => grid);
  assert.equal(curves.length, PAPER_CURVES.length);
  for (const { file, problem, grid, tolerance } of curves) {
    const solution = await solve(problem as Problem, {
      ...grid,
      method: "fokker-planck",
      tol: tolerance,
    });
    const { density, survival } = fromCsv(STORED[file]);
    const errors = curveErrors(solution, { density, survival }, grid!.tMax);
    assert.ok(Math.max(errors.density, errors.survival) <= tolerance, JSON.stringify(errors));
  }
});

// `deno task golden --check` covers every row.
for (
  const [file, points] of [["barrier-grid.csv", BARRIER_GRID], [
    "frequency-grid.csv",
    FREQUENCY_GRID,
  ]] as const
) {
  slow.test(`every 11th row of ${file} is reproduced`, async () => {
    const isTaken = (_: unknown, row: number) => row % 11 === 0;
    const dataset = gridDataset(file, points.filter(isTaken));
    const stored = Object.entries(fromCsv(STORED[file])).map((
      [name, x],
    ) => [name, x.filter(isTaken)]);
    assert.deepEqual(drift(dataset, Object.fromEntries(stored), await dataset.compute()), []);
  });
}

for (const [k, text] of [inverseGaussian, imageSeries, changeOfTime].entries()) {
  const dataset = EXACT_SETS[k];
  Deno.test(`${dataset.file} is its closed form, and both solvers reproduce it`, async () => {
    assert.deepEqual(drift(dataset, fromCsv(text), await dataset.compute()), []);
    assert.ok(await dataset.disagreement(fromCsv(text)) <= AGREEMENT);
  });
}
