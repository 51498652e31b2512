/** The faulty solvers again, each in a process of its own behind `fpt verify`. */
import { assert } from "../../src/deps/assert.ts";
import type { Report } from "../../src/verify/report.ts";
import { fpt, NEEDS_PERMISSIONS } from "../../src/testing/command_line.ts";
import { CLAIMED_TOLERANCE } from "../faulty/fault.ts";
import { FAULTS } from "../faulty/mod.ts";

async function verify(name: string, flags: string[]): Promise<Report & { code: number }> {
  const command = `"${Deno.execPath()}" run -q "${
    import.meta.resolve("../faulty/serve.ts")
  }" ${name}`;
  const words = [
    "verify",
    "--command",
    command,
    "--tol",
    `${CLAIMED_TOLERANCE}`,
    "--format",
    "json",
  ];
  const { code, out } = await fpt([...words, ...flags]);
  return { code, ...JSON.parse(out) };
}

/** The causes that the diagnosis must name first. */
const CAUSES: Record<string, string | undefined> = {
  "half-noise": "noise",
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

for (const { name, exposedBy, features, formula, stepping } of FAULTS) {
  if (features?.includes("function")) continue;
  Deno.test(`${name} is caught through the protocol`, NEEDS_PERMISSIONS, async () => {
    // The protocol tells neither a formula nor a time step, so these are held to the true curves.
    const property = formula || stepping ? "agreement" : exposedBy;
    // These show in few problems: one above threshold and late, the other under a decay.
    const cases = { "unstable-tail": "100", "rate-as-time": "40" }[name] ?? "12";
    const flags = [
      "--property",
      property,
      "--cases",
      cases,
      ...features ? ["--features", features.join()] : [],
    ];
    const { code, results: [{ failure }], diagnoses: [diagnosis] } = await verify(name, flags);
    assert.equal(code, 1);
    assert.notEqual(failure?.observed, undefined, failure?.message);
    if (name in CAUSES) assert.equal(diagnosis.causes[0]?.name, CAUSES[name]);
  });
}

for (const control of ["curves", "sampler"]) {
  Deno.test(`the correct ${control} pass through the protocol`, NEEDS_PERMISSIONS, async () => {
    const { code, passed, problems } = await verify(control, ["--features", "all", "--cases", "8"]);
    assert.deepEqual([code, passed, problems > 8], [0, true, true]);
  });
}
