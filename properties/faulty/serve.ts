// A faulty solver behind the protocol, or without a mistake the control `curves` or `sampler`:
//   deno task fpt verify --command "deno run properties/faulty/serve.ts half-noise" --tol 1e-4
// A request may name another in its key `solver`, so that one process serves a whole test.
import { createInterface } from "node:readline";
import process from "node:process";
import { requireChoice } from "../../src/model/validate.ts";
import { correctCurves } from "./curve_faults.ts";
import type { Fault } from "./fault.ts";
import { FAULTS } from "./mod.ts";
import { sampled } from "./sampler_faults.ts";

const solvers = new Map<string, Fault["solve"]>([
  ["curves", correctCurves],
  ["sampler", sampled],
  ...FAULTS.map(({ name, solve }) => [name, solve] as const),
]);

for await (const line of createInterface({ input: process.stdin })) {
  const { solver = Deno.args[0], ...request } = JSON.parse(line);
  const solve = solvers.get(requireChoice("the solver", solver, [...solvers.keys()]))!;
  const reply = await solve(request);
  console.log(
    JSON.stringify(reply, (_, value) => value instanceof Float64Array ? [...value] : value),
  );
}
