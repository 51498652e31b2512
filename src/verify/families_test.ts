/** The general model in `verify`: what is sent, what must come back, and the grade. */
import { assert } from "../deps/assert.ts";
import { daniels, imageSeries } from "../../properties/exact_laws.ts";
import { makeGrid } from "../model/grid.ts";
import { parseProblem } from "../model/problem.ts";
import { integral } from "../numerics/quadrature.ts";
import { verificationText } from "../report/verification.ts";
import type { SolverFunction, SolverRequest } from "../suite/protocol.ts";
import { SHORT } from "../testing/brief_verify.ts";
import { verifyForeign } from "./verification.ts";
import type { VerifyOptions } from "./verify.ts";
import { slow } from "../testing/slow.ts";

const verifySolver = (solver: SolverFunction, options: VerifyOptions) =>
  verifyForeign(solver, options, { patient: true, seeksCause: false, shrinkRequests: 0 });

async function problemsSent(options: VerifyOptions) {
  const sent: SolverRequest["problem"][] = [];
  const declining = (request: SolverRequest) => (sent.push(request.problem), { unsupported: "no" });
  const ranges = { ...SHORT, ...options.ranges };
  await verifySolver(declining, { cases: 12, ...options, ranges });
  sent.forEach(parseProblem);
  return sent;
}

function wiener({ problem, tMax, step }: SolverRequest) {
  const { logDensity, logLowerDensity } = imageSeries(problem);
  const [density, lowerDensity] = [logDensity, logLowerDensity!]
    .map((log) => makeGrid(tMax, step).t.map((t) => t && Math.exp(log(t))));
  return { density, lowerDensity };
}

slow.test("a key of the general model is sent only if its feature is named", async () => {
  const keys = ["leak", "lower", "noiseScale", "startWidth", "decays"] as const;
  const keysIn = (sent: object[]) =>
    keys.filter((key) => JSON.stringify(sent).includes(`"${key}"`));
  const all = ["slope", "tones", "table", "threshold", "moving-threshold"] as const;
  assert.deepEqual(keysIn(await problemsSent({ features: all })), []);
  for (const key of keys) assert.deepEqual(keysIn(await problemsSent({ features: [key] })), [key]);
  const sent = await problemsSent({ ranges: { lower: [-1, -1] } });
  assert.ok(sent.every(({ lower }) => lower === -1));
});

Deno.test("no request leaves its family", async () => {
  for (const { leak, lower, threshold, drive } of await problemsSent({ family: "wiener" })) {
    assert.deepEqual([leak, typeof lower, typeof threshold], [0, "number", "number"]);
    assert.deepEqual(drive, { offset: drive.offset, slope: 0, tones: [] });
  }
  const sent = await problemsSent({ family: "decision" });
  assert.ok(sent.every(({ lower }) => lower !== undefined));
  assert.ok(sent.some(({ lower, startWidth }) => typeof lower === "object" && startWidth));
});

Deno.test("a reply must have the lower bound's density, and is judged on it", async () => {
  const options = { family: "wiener", cases: 2, properties: ["agreement"] } as const;
  const messageOf = async (change: (g: Float64Array) => Float64Array | undefined) => {
    const solver = (x: SolverRequest) => ({
      ...wiener(x),
      lowerDensity: change(wiener(x).lowerDensity),
    });
    return (await verifySolver(solver, options)).results[0].failure!.message;
  };
  assert.match(await messageOf(() => undefined), /no "lowerDensity"/);
  assert.match(await messageOf((g) => g.map((x) => 1.001 * x)), /^lowerDensity against/);
});

Deno.test("tails that are off by 0.02% pass, with 3.6 digits", async () => {
  const solver = (request: SolverRequest) => {
    const curves = wiener(request);
    const peak = Math.max(...curves.density);
    return { ...curves, density: curves.density.map((g) => g < 0.02 * peak ? 1.0002 * g : g) };
  };
  const report = await verifySolver(solver, { family: "wiener", cases: 8, tol: 1e-5 });
  assert.ok(report.passed, verificationText(report));
  assert.match(verificationText(report), /needs problems with a leak of 1: total-mass/);
  const axes = report.accuracy!.axes.map(({ name }) => name);
  assert.ok(axes.includes("noise") && !axes.includes("leak"), "a fixed parameter gets no plot");
  const { early, late } = report.accuracy!.tails!;
  assert.deepEqual(new Set([...early, ...late].map(({ digits }) => digits)), new Set([3.6]));
  assert.match(verificationText(report), /late +1e-2 to 1e-5 +3\.6/);
});

slow.test("a run that fails at once still has a median of 24 evenly spread problems", async () => {
  const solver = (x: SolverRequest) => ({ ...wiener(x), lowerDensity: wiener(x).density });
  const { cases, accuracy } = await verifySolver(solver, { family: "wiener", budget: 1e-3 });
  assert.ok(cases! < 24);
  assert.equal(accuracy!.evenProblems, 24);
});

Deno.test("Daniels's boundary is crossed by t = 1 with the published probability", () => {
  const edges = Array.from({ length: 101 }, (_, k) => k / 100);
  const crossed = integral(edges, 16, (t) => Math.exp(daniels(t).logDensity));
  assert.ok(Math.abs(crossed - 0.4797493549688767) < 1e-13, `${crossed}`);
});
