/** That a report's advice and counts say no more than the run has shown. */
import { assert } from "../deps/assert.ts";
import { MISTAKES_IN_STEPS } from "../mistakes/in_steps.ts";
import { makeDomain, USUAL_BOUNDS } from "../suite/domain.ts";
import { isWhole } from "../suite/grid_fields.ts";
import { type Entry, Ledger } from "../suite/ledger.ts";
import type { SolverFunction, SolverRequest } from "../suite/protocol.ts";
import { Violation } from "../suite/judge.ts";
import { SHORT, trueCurves, verifySolver } from "../testing/brief_verify.ts";
import { foreignFixture } from "./fixtures.ts";
import { mayBeGrid } from "./grid_hint.ts";

const drive = { offset: 0.5, slope: 0, tones: [] };
const problem = { noise: 0.1, start: 0.2, threshold: 1, drive };
const crash = () => assert.fail("boom");
const ledgerOf = (solver: SolverFunction) =>
  new Ledger(foreignFixture(solver, 1e-3, makeDomain(USUAL_BOUNDS, {}, [])));

Deno.test("a fitted step is called effective unless the times lie on its grid", () => {
  const { message } = MISTAKES_IN_STEPS.find((x) => x.name === "missed-crossings" && x.size)!;
  const isEffective = (timeGrid: number) =>
    /effective step.*wrong factor/.test(message(0.1, { problem, tMax: 4, step: 0.1, timeGrid }));
  assert.deepEqual([0, 0.001, 0.011, 0.06].map(isEffective), [true, true, false, true]);
});

Deno.test("rounding is advised only for a quotient that is inexact", async () => {
  const reasonAt = async (tMax: number, step: number) => {
    const occasion = { purpose: "property", alpha: 1, share: 1 } as const;
    const question = { problem, tMax, step, seed: 1, paths: 1 };
    return (await ledgerOf(crash).ask(question, occasion)).entry.declined!;
  };
  assert.match(await reasonAt(2.3, 0.1), /is 22\.9+\d*, .* by rounding/);
  const exact = await reasonAt(22.58, 0.02);
  assert.match(exact, /step is \d+\.\d{9,}, .* may miss its 1129 steps/);
  assert.doesNotMatch(exact, /rounding/);
});

Deno.test("a crash that whole grids have too is no miscount, whichever came first", async () => {
  const properties = ["agreement", "inexact-grid"];
  const options = { tol: 1e-4, cases: 3, ranges: SHORT, properties };
  const reportWith = (onWhole: SolverFunction) => {
    let hasMetInexact = false;
    const solver = (request: SolverRequest) => {
      if (isWhole(request)) return hasMetInexact ? onWhole(request) : trueCurves(request);
      hasMetInexact = true;
      return crash();
    };
    return verifySolver(solver, options, { investigate: false });
  };
  const report = await reportWith(crash);
  const [{ declined, faults, asked, answered }] = report.coverage!;
  assert.deepEqual([declined, faults.map(({ count }) => count)], [[], [asked - answered]]);
  assert.deepEqual([report.results[1].status, report.results[1].declined], ["skipped", 0]);
  assert.doesNotMatch(JSON.stringify(report), /rounding/);
  const otherwise = await reportWith(() => ({ density: [0] }));
  assert.match(otherwise.coverage![0].declined[0].reason, /by rounding/);
});

Deno.test("a grid is not suggested for a fault that leaves most answers untouched", () => {
  const isHinted = (usual: number) => {
    const ledger = ledgerOf(crash);
    // The large errors rise from the usual one without a leap.
    const rising = Array.from({ length: 30 }, (_, k) => 0.1 * (usual / 0.1) ** (k / 30));
    for (const error of [...rising, ...Array(70).fill(usual)]) {
      const violation = error > 1e-3 ? new Violation("density", error, 1e-3) : undefined;
      ledger.entries.push(
        { purpose: "spread", judgement: { error, floor: 0, violation } } as Entry,
      );
    }
    return mayBeGrid(ledger);
  };
  assert.deepEqual([3e-8, 2e-5].map(isHinted), [false, true]);
});

Deno.test("cases are rounds, and the problems are the different ones that were answered", async () => {
  const asked = new Set<string>();
  const solver = (request: SolverRequest) => {
    asked.add(JSON.stringify(request.problem));
    return trueCurves(request);
  };
  const properties = ["agreement", "more-drive"];
  const report = await verifySolver(solver, { tol: 1e-4, cases: 2, ranges: SHORT, properties });
  assert.deepEqual([report.cases, report.results[0].cases, report.problems], [2, 2, asked.size]);
  assert.ok(asked.size > 2);
});
