/** The faulty solvers again, in another process and behind the protocol. */
import { assert } from "../../src/deps/assert.ts";
import { ChildSolver } from "../../src/io/child_solver.ts";
import { FEATURES } from "../../src/suite/domain.ts";
import type { SolverRequest } from "../../src/suite/protocol.ts";
import { fpt, NEEDS_PERMISSIONS } from "../../src/testing/command_line.ts";
import { describeVerdict, type Report } from "../../src/verify/report.ts";
import { type RunOverrides, verifyForeign } from "../../src/verify/verification.ts";
import type { VerifyOptions } from "../../src/verify/verify.ts";
import { CLAIMED_TOLERANCE } from "../faulty/fault.ts";
import { FAULTS } from "../faulty/mod.ts";

const serve = () => `"${Deno.execPath()}" run -q "${import.meta.resolve("../faulty/serve.ts")}"`;
const TIMEOUT_SECONDS = 300;

/** The causes that the diagnosis must name first. */
const CAUSES: Record<string, string | undefined> = {
  "flipped-phase": "phase",
  "omega-as-frequency": "frequency",
  "renormalised": "dropped-survivors",
  "half-bin-shift": "time-shift",
  "no-p-out": "missed-crossings",
  "dropped-survivors": "dropped-survivors",
  "milliseconds": "time-unit",
  "point-start": "start-width",
  "rate-as-time": "decays",
  "scale-error": undefined,
};

Deno.test("through the protocol", NEEDS_PERMISSIONS, async (context) => {
  await using child = new ChildSolver(serve(), () => TIMEOUT_SECONDS);
  const verify = (solver: string, options: VerifyOptions, overrides?: RunOverrides) =>
    verifyForeign(
      (request) => child.ask({ ...request, solver } as SolverRequest),
      { tol: CLAIMED_TOLERANCE, ...options },
      { shrinkRequests: 0, briefGrade: true, patient: true, ...overrides },
    );

  for (const { name, exposedBy, features, formula, stepping } of FAULTS) {
    if (features?.includes("function")) continue;
    await context.step(`${name} is caught`, async () => {
      // The protocol tells neither a formula nor a time step, so these are held to the true curves.
      const properties = [formula || stepping ? "agreement" : exposedBy];
      const { passed, results: [{ failure }], diagnoses } = await verify(
        name,
        { properties, features, cases: 100 },
        { stopWhen: "any", investigate: name in CAUSES },
      );
      assert.equal(passed, false);
      assert.notEqual(failure?.observed, undefined, failure?.message);
      if (name in CAUSES) assert.equal(diagnoses[0].causes[0]?.name, CAUSES[name]);
    });
  }

  const features = FEATURES.filter((feature) => feature !== "function");
  for (const control of ["curves", "sampler"]) {
    await context.step(`the control "${control}" passes`, async () => {
      const report = await verify(control, { features, cases: 8 });
      assert.ok(report.passed && report.problems > 8, describeVerdict(report));
    });
  }
});

Deno.test("fpt verify fails a faulty command, and names its cause", NEEDS_PERMISSIONS, async () => {
  const { code, out } = await fpt([
    ...["verify", "--command", `${serve()} half-noise`, "--tol", `${CLAIMED_TOLERANCE}`],
    ...["--property", "threshold-at-mean", "--cases", "1", "--format", "json"],
  ]);
  const { results: [{ failure }], diagnoses: [{ causes }] }: Report = JSON.parse(out);
  assert.deepEqual([code, causes[0]?.name], [1, "noise"]);
  assert.ok(failure!.observed! > failure!.allowed!, failure!.message);
});
