import { assert } from "../deps/assert.ts";
import type { Accuracy } from "../verify/accuracy.ts";
import type { Report } from "../verify/report.ts";
import { verificationJunit } from "./junit.ts";
import { distributionChart, parameterChart, worstCaseChart } from "./plot/accuracy_charts.ts";
import { verificationPage } from "./verification_page/page.ts";

/** Stands wherever a user's or a solver's own words do. */
const WORDS = `<script>"'&]]>\u001b\ud800`;
const problem = { noise: 0.1, start: 0, threshold: 1, drive: { offset: 0, slope: 0, tones: [] } };
const request = { problem, tMax: 2, step: 1, seed: 1, paths: 100 };

const accuracy: Accuracy = {
  solver: WORDS,
  tol: 1e-3,
  answers: 3,
  worst: 0.25,
  evenProblems: 12,
  median: 5e-5,
  passingTol: 0.3,
  floor: 1e-9,
  worstCase: {
    request,
    quantity: "density",
    t: 1,
    curves: { t: [0, 1, 2], observed: [0, 1.25, 0.5], expected: [0, 1, 0.5] },
  },
  trends: [{ axis: "noise", from: 0.3, to: 0.5, share: 0.2, inside: 0.25, outside: 5e-5 }],
  axes: [{ name: "noise", log: true }, { name: "omega", log: true }],
  cases: [
    { purpose: "spread", error: 1e-4, passed: true, at: { noise: 0.1 } },
    { purpose: "spread", error: 0, passed: true, at: { noise: 0.02 } },
    { purpose: "corner", error: 0.25, passed: false, at: { noise: 0.5 } },
  ],
  convergence: {
    problems: 4,
    levels: [{ resolution: 8, worst: 0.4, median: 0.04 }, {
      resolution: 16,
      worst: 0.1,
      median: 0.01,
    }],
    order: 2,
  },
};
const result = { solver: WORDS, statement: "It holds.", cases: 1, declined: 0 };
const failure = { message: WORDS, requests: [request], token: "agreement/1/0", replay: WORDS };
const unanswered = [{ reason: WORDS, count: 7, request }];
const coverage = { solver: WORDS, asked: 17, answered: 3, share: 0.2 };
const report: Report = {
  passed: false,
  seed: 1,
  falseAlarm: 1e-4,
  problems: 3,
  timedOut: false,
  seconds: 1234.5,
  results: [
    { ...result, property: "agreement", status: "failed", failure },
    { ...result, property: "scaling", status: "failed", failure, expectedFailure: WORDS },
    { ...result, property: "shifting", status: "passed", expectedFailure: "" },
    { ...result, property: "half-turn", status: "unsupported", reason: WORDS },
  ],
  diagnoses: [{ solver: WORDS, causes: [{ name: "noise", message: `D is halved ${WORDS}` }] }],
  notes: [WORDS],
  accuracy,
  coverage: [{ ...coverage, declined: unanswered, faults: unanswered, shortfall: WORDS }],
  repeat: WORDS,
};

function assertWordsStayText(text: string): void {
  assert.ok(text.isWellFormed() && !text.includes("\u001b"));
  assert.doesNotMatch(text, /<script|\]\]>|&(?!#\d+;)/);
}

Deno.test("JUnit has only what Jenkins's schema allows, and its counts are true", () => {
  const xml = verificationJunit(report);
  assertWordsStayText(xml);
  const allowed: Record<string, string> = {
    testsuites: "name time tests failures errors",
    testsuite: "name time tests failures errors skipped",
    properties: "",
    property: "name value",
    testcase: "name time classname",
    failure: "type message",
    skipped: "type message",
    "system-out": "",
  };
  const elements = [...xml.matchAll(/<([\w-]+)([^>]*)>/g)];
  for (const [, element, attributes] of elements) {
    for (const [, name] of attributes.matchAll(/(\w+)="[^"]*"/g)) {
      assert.ok(allowed[element].split(" ").includes(name), `${element} has ${name}`);
    }
  }
  const count = (name: string) => elements.filter(([, element]) => element === name).length;
  assert.deepEqual(["testcase", "failure", "skipped"].map(count), [5, 2, 2]);
  assert.match(xml, /<testsuite [^>]*tests="5" failures="2" errors="0" skipped="2"/);
  assert.match(xml, /name="accuracy.worst" value="0.25"/);
});

Deno.test("the page shows everything, offline, and words stay text", async () => {
  const page = await verificationPage(report);
  assertWordsStayText(page);
  assert.equal(page.match(/ src="data:image\/svg/g)?.length, 4);
  assert.doesNotMatch(page, / (src|href)="(?!data:)/);
  for (const text of ["2.5e-1", "order 2", "noise is 0.3 to 0.5", "D is halved", "7 ×"]) {
    assert.ok(page.includes(text), text);
  }
  assert.match(page, /failed, as expected.*passed, unexpectedly/s);
  assert.match(page, /agreement failed: .*Grade of.*declined\s80%/s);
  const bare = { ...report, accuracy: undefined, coverage: undefined, diagnoses: [] };
  assert.doesNotMatch(await verificationPage(bare), /<img|Coverage|Likely/);
});

Deno.test("the charts hold every answer, also one without error", () => {
  const zero = Number.EPSILON;
  const { panels } = parameterChart(accuracy)!;
  assert.deepEqual(panels.map(({ series }) => series.map(({ x, y }) => [x, y])), [
    [[[0.1, 0.02], [1e-4, zero]], [[0.5], [0.25]]],
  ]);
  const [spread] = distributionChart(accuracy).panels[0].series;
  assert.deepEqual([spread.x, spread.y], [[zero, zero, 1e-4, 1e-4], [0, 0.5, 0.5, 1]]);
  assert.deepEqual(worstCaseChart(accuracy.worstCase).panels[1].series[0].y, [0, 0.25, 0]);
});
