import { assert } from "../../deps/assert.ts";
import { Papa } from "../../deps/csv.ts";
import { BARRIER_GRID, FREQUENCY_GRID } from "../../analysis/paper_grids.ts";
import { fraction, judge, number } from "./claim.ts";
import { type Measurements, measurePaper } from "./measure.ts";
import { paperPage } from "./page.ts";
import { FILE_NAMES, judgeClaims, paperFiles } from "./report.ts";
import { slow } from "../../testing/slow.ts";

let measured: Promise<Measurements> | undefined;

/** The paper with few paths and a corner of each grid. */
function smallPaper() {
  return measured ??= measurePaper({
    paths: 4000,
    threads: 1,
    barrierGrid: BARRIER_GRID.filter(({ low, width }) => low === 3 && width === 5),
    frequencyGrid: FREQUENCY_GRID.filter(({ omega, width, phase }) =>
      [0.04, 1].includes(omega) && [0.1, 5].includes(width) && phase === 0
    ),
  }, (_, task) => task(() => {}));
}

function claimOf(measurements: Measurements, id: string) {
  return judgeClaims(measurements).find((claim) => claim.id === id)!;
}

slow.test("the printed S(t) is right at φ = 0 and 2.5% off at π/2", async () => {
  const { verdict, findings } = claimOf(await smallPaper(), "moving-boundary");
  assert.equal(verdict, "holds in part");
  assert.deepEqual(findings.map(({ met }) => met), [true, false, false]);
  assert.equal(findings[1].value.toFixed(3), "0.025");
});

slow.test("the errors of the three formulas are the reference values", async () => {
  const { findings } = claimOf(await smallPaper(), "non-adiabatic");
  const largest = findings.filter(({ what }) => what.includes("largest"));
  assert.deepEqual(
    largest.map(({ value }) => Number(value.toPrecision(value < 1 ? 2 : 3))),
    [0.099, 0.062, 0.0035, 1.43, 1.31, 0.42],
  );
});

Deno.test("verdicts follow the measurements", async () => {
  const real = await smallPaper();
  const faults: Record<string, Partial<Measurements>> = {
    "no-phase": {
      barrierGrid: real.barrierGrid.map((point) => ({
        ...point,
        lag: point.lag + point.phase / 1e3,
      })),
    },
    "modest-errors": { frequencyGrid: real.frequencyGrid.map((point) => ({ ...point, lag: 0.2 })) },
    "crossing-probability": { step: real.step.map((row) => ({ ...row, absorbed: row.free })) },
    "erf-formula": { quotientGap: NaN },
    "density-slow": { slow: real.fast },
    "time-shift": { slow: real.fast, fast: real.slow },
  };
  for (const [id, fault] of Object.entries(faults)) {
    assert.equal(claimOf(real, id).verdict, "holds", id);
    assert.notEqual(claimOf({ ...real, ...fault }, id).verdict, "holds", id);
  }
});

Deno.test("a claim without a bound that is met does not hold", () => {
  const verdict = (...findings: ReturnType<typeof number>[]) =>
    judge({ id: "", source: "", statement: "", findings }).verdict;
  assert.equal(verdict(number("", 1)), "does not hold");
  assert.equal(verdict(number("", 2, { max: 1 })), "does not hold");
  assert.equal(verdict(number("", 2, { max: 1 }), number("", 2, { min: 1 })), "holds in part");
  assert.equal(verdict(number("", 9), number("", 1, { min: 1, max: 1 })), "holds");
});

slow.test("every figure has its panels and its numbers, and the page holds them all", async () => {
  const measurements = await smallPaper();
  const claims = judgeClaims(measurements);
  const files = await paperFiles(measurements, claims);
  assert.deepEqual([...files.keys()], FILE_NAMES);
  const page = files.get("index.html")!;
  for (const [index, panels] of [1, 4, 6, 4, 2].entries()) {
    const svg = files.get(`figure-${index + 1}.svg`)!;
    assert.equal(svg.split("role-axis-title").length - 1, 2 * panels);
    assert.doesNotMatch(svg, /NaN|undefined/);
    assert.ok(page.includes(encodeURIComponent(svg)));
  }
  for (const { id } of claims) assert.ok(page.includes(`<tbody id="${id}">`), id);
  assert.doesNotMatch(page, /<script|<link|src="(?!data:)/);

  const rows = (name: string) =>
    Papa.parse<Record<string, number>>(files.get(name)!.trim(), {
      header: true,
      dynamicTyping: true,
    }).data;
  assert.deepEqual(
    rows("figure-4.csv").map((row) => row.error_at_maximum),
    measurements.barrierGrid.map((point) => point.atMaximum),
  );
});

Deno.test("Langevin's histogram holds every path that crossed", async () => {
  const { histogram: { t, density }, solutions: { langevin } } = (await smallPaper()).fast;
  const mass = density.reduce((sum, value) => sum + value * (t[1] - t[0]), 0);
  assert.ok(Math.abs(mass - (1 - langevin.survival.at(-1)!)) < 1e-12, `${mass}`);
});

Deno.test("text on the page stays text", () => {
  const text = `"><i>`;
  const findings = [fraction(text, 0.5, { max: 1 })];
  const page = paperPage({
    claims: [judge({ id: text, source: text, statement: text, note: text, findings })],
    figures: [{ name: text, title: text, caption: text, svg: text }],
    sampling: text,
  });
  assert.ok(!page.includes("<i>"));
  assert.match(page, /50%.*✓ ≤ 100%/);
});
