import { assert } from "../../deps/assert.ts";
import { parseProblem } from "../../model/problem.ts";
import { describeProblem } from "./problem_text.ts";
import type { Axis, Series } from "./chart.ts";
import { renderSvg } from "./render.ts";
import { solutionChart } from "./solution_chart.ts";
import { COLORS } from "./style.ts";
import { GAP, thinLine, thinPoints } from "./thin.ts";

const UNIT = { label: "", min: 0, max: 1 };

function render(series: Series[], y: Axis = UNIT) {
  return renderSvg({ size: { width: 100, height: 100 }, panels: [{ x: UNIT, y, series }] });
}

function curves(svg: string) {
  return [...svg.matchAll(/mark-line[^>]*><path d="([^"]*)"/g)].map((match) => match[1]);
}

Deno.test("a curve lands on the right pixels and breaks at NaN", async () => {
  const svg = await render([{ x: [0, 0.2, 0.5, 0.8, 1], y: [0, 0.5, NaN, 1, 0.25] }]);
  assert.deepEqual(curves(svg), ["M0,100L20,50M80,0L100,75"]);
  assert.match(svg, /<rect [^>]*fill="white"/);
});

Deno.test("a log axis leaves out what is not positive", async () => {
  const axis = { label: "", log: true, min: 1e-4, max: 1 };
  const svg = await render(
    [{ x: [0, 0.2, 0.4, 0.6, 0.8, 1], y: [1, 0.1, 0, -1, 0.01, 1e-4] }],
    axis,
  );
  assert.deepEqual(curves(svg), ["M0,0L20,25M80,50L100,100"]);
});

Deno.test("labelled curves differ in colour and in dashes, and a chart repeats exactly", async () => {
  const series = ["one", "two"].map((label) => ({ label, x: [0, 1], y: [0, 1] }));
  const svg = await render(series);
  const [first, second] = svg.match(/mark-line[^>]*><path [^>]*/g)!;
  assert.ok(first.includes(COLORS.blue) && !first.includes("dasharray"));
  assert.ok(second.includes(COLORS.vermilion) && second.includes("dasharray"));
  assert.match(svg, />one<.*>two</);
  assert.equal(await render(series), svg);
});

Deno.test("text stays text wherever it stands", async () => {
  const label = `</text><b a="'">&\u0000`;
  const series = [{ label, x: [0, 1], y: [0, 1] }];
  const panel = { title: label, x: { label }, y: { label }, series, rules: [{ x: 0.5, label }] };
  const svg = await renderSvg({ title: label, subtitle: label, panels: [panel] });
  assert.ok(!svg.includes("<b") && !svg.includes("\u0000"));
  assert.equal(svg.split(`>&lt;/text&gt;&lt;b a="'"&gt;&amp;<`).length - 1, 7);
});

Deno.test("a histogram shows its outer bins whole", async () => {
  const svg = await render([{ x: [0.25, 0.75], y: [0.5, 1], mark: "step" }]);
  assert.match(curves(svg)[0], /^M0,50L.*L50,50L50,0L.*L100,0$/);
});

Deno.test("a chart states every part of its problem, in lines that fit", async () => {
  const problem = describeProblem(parseProblem({
    noise: 2e-5,
    leak: 0,
    lower: { offset: -1, slope: 0.5 },
    threshold: { offset: 1, decays: [{ amplitude: 2, rate: 3 }] },
    drive: {
      tones: [{ amplitude: 0.2, omega: 1, phase: -1 }],
      table: { t: [0, 1], value: [0, 1] },
    },
  }));
  const svg = await renderSvg({ problem, size: { width: 400, height: 50 }, panels: [] });
  assert.deepEqual(svg.match(/(?<=<tspan[^>]*>)[^<]+/g), [
    "drive 0.2 cos(t − 1) + a table of 2 points; noise 2×10⁻⁵; leak 0; start 0;",
    "threshold 1 + 2 exp(−3 t); lower bound −1 + 0.5 t",
  ]);
});

Deno.test("a heat map's cells meet halfway, and a missing value is grey", async () => {
  const heatMap = { x: [1, 10], y: [0, 1], values: [[0, 1], [NaN, 1]], color: { label: "z" } };
  const panel = { x: { label: "", log: true }, y: { label: "" }, series: [], heatMap };
  const svg = await renderSvg({ size: { width: 100, height: 100 }, panels: [panel] });
  assert.deepEqual(
    [...svg.matchAll(/d="M(\d+,\d+)h50v50h-50Z" fill="([^"]+)"/g)].map((m) => m.slice(1)),
    [
      ["0,50", "rgb(68, 1, 84)"],
      ["0,0", "rgb(253, 231, 37)"],
      ["50,50", "#e4e4e4"],
      ["50,0", "rgb(253, 231, 37)"],
    ],
  );
});

Deno.test("columns of unequal length are refused", async () => {
  await assert.rejects(render([{ x: [0, 1], y: [0] }]), /2 x and 1 y/);
});

/** The labels that show on the y axis of a chart of `values`. */
async function tickLabels(values: number[], axis = {}) {
  const svg = await render([{ x: values.map(() => 0.5), y: values }], { label: "", ...axis });
  assert.doesNotMatch(svg, /NaN|Infinity|undefined/);
  const labels = svg.match(/role-axis-label.*?<\/g>/g)![1];
  return [...labels.matchAll(/opacity="1">([^<]+)</g)].map((match) => match[1]);
}

Deno.test("ticks are readable at any magnitude", async () => {
  assert.deepEqual(await tickLabels([0, 3e-17]), ["0", "10⁻¹⁷", "2×10⁻¹⁷", "3×10⁻¹⁷"]);
  assert.deepEqual(await tickLabels([-0.1, 0.2]), ["−0.1", "0", "0.1", "0.2"]);
  assert.deepEqual(await tickLabels([1e-5, 1e-2], { log: true }), ["10⁻⁵", "10⁻⁴", "10⁻³", "10⁻²"]);
  assert.deepEqual(await tickLabels([], { min: 0.5, max: 2.5, whole: true }), ["1", "2"]);
  assert.deepEqual(await tickLabels([], { min: 0.5, max: 1.5, whole: true }), ["1"]);
  assert.deepEqual(await tickLabels([7, 9], { log: true }), ["7", "8", "9"]);
});

Deno.test("an axis has distinct ticks for constant, missing and extreme data", async () => {
  const cases = [[], [NaN], [0], [-2, -2], [1, 1 + 1e-15], [5e-324], [1e-290, 1e290], [1 / 0, 3]];
  for (const values of cases) {
    for (const axis of [{}, { log: true }, { min: 0 }, { max: 1 }, { log: true, min: 0 }]) {
      const labels = await tickLabels(values, axis);
      const context = JSON.stringify({ values, axis, labels });
      assert.ok(labels.length >= 2 && new Set(labels).size === labels.length, context);
    }
  }
});

Deno.test("thinning keeps one-point peaks, the ends and wide gaps", () => {
  const y = Array.from({ length: 100_000 }, (_, i) => i > 50_000 && i < 60_000 ? NaN : Math.sin(i));
  [y[1234], y[77_777]] = [9, -9];
  const kept = thinLine(y.length, (i) => i / 1000, (i) => y[i]);
  assert.ok(kept.length <= 4 * 100);
  for (const index of [0, 1234, 77_777, y.length - 1]) assert.ok(kept.includes(index), `${index}`);
  const gap = kept.indexOf(GAP);
  assert.deepEqual(kept.slice(gap - 1, gap + 2), [50_000, GAP, 60_000]);
  assert.deepEqual(thinPoints(4, (i) => [0, 0.1, NaN, 5][i], () => 0), [0, 3]);
});

Deno.test("a rate that grows without limit gets a logarithmic axis", () => {
  const rateAxis = (last: number) => {
    const [t, density, survival, rate] = [[0, 1, 2], [0, 1, 0], [1, 0.5, 0], [0, 2, last]]
      .map((values) => Float64Array.from(values));
    const facts = { errorEstimate: 0, converged: true, warnings: [], seed: null, seconds: 0 };
    return solutionChart({ method: "volterra", t, density, survival, rate, ...facts }).panels[2].y;
  };
  assert.deepEqual([5, NaN, 1e4].map((last) => rateAxis(last).log), [undefined, undefined, true]);
});
