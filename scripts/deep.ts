// Puts our own solvers to 10,000 cases of the whole model, in slices that run on all cores:
//   deno task test:deep [--cases N] [--slices K] [--only I,J] [--jobs J] [--seed S]
// Slices 1 to K hold volterra to fokker-planck on N/K cases each. Slice 0 is the whole suite, on
// every method, with N/50 cases. Slice I has the seed S+I, so slices can run at different times.
import { PROPERTIES } from "../properties/mod.ts";
import { parseArgs } from "../src/deps/args.ts";
import { InputError } from "../src/model/errors.ts";
import { requireNumber } from "../src/model/validate.ts";
import { describeFailure, describeVerdict, type Report } from "../src/verify/report.ts";

addEventListener("unhandledrejection", ({ reason }) => {
  if (!(reason instanceof InputError)) return;
  console.error(`error: ${reason.message}`);
  Deno.exit(2);
});

/** A case of the whole suite costs as much as some tens of the others. */
const SUITE_SHARE = 1 / 50;
/** The cost grows with the horizon, so the long ones are left to slice 0. */
const PAIR_FLAGS = [
  ...["--method", "volterra", "--range", "t-max=0.5,4"],
  ...PROPERTIES.filter(({ role, cost }) => role === "solver" && cost === "shared")
    .flatMap(({ name }) => ["--property", name]),
];

const text = { type: "string" } as const;
const { values } = parseArgs({
  args: Deno.args,
  options: { cases: text, slices: text, only: text, jobs: text, seed: text },
});
const count = (name: keyof typeof values, usual: number): number =>
  requireNumber(`--${name}`, Number(values[name] ?? usual), { min: 1, integer: true });
const [slices, jobs] = [count("slices", 10), count("jobs", navigator.hardwareConcurrency)];
const cases = count("cases", 10_000);
const seed = count("seed", 1 + crypto.getRandomValues(new Uint32Array(1))[0]);
const waiting = values.only?.split(",")
  .map((x) => requireNumber("--only", Number(x), { min: 0, max: slices, integer: true })) ??
  Array.from({ length: slices + 1 }, (_, k) => k);

async function runSlice(slice: number): Promise<void> {
  const size = Math.ceil(slice === 0 ? cases * SUITE_SHARE : cases / slices);
  const flags = ["--seed", `${seed + slice}`, "--cases", `${size}`, "--format", "json"];
  if (slice > 0) flags.push(...PAIR_FLAGS);
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "--allow-read", "--allow-env", "fpt.ts", "verify", ...flags],
  }).output();
  if (!success) Deno.exitCode = 1;
  const [out, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (out === "") return console.log(`slice ${slice}: ${errors}`);
  const report: Report = JSON.parse(out);
  const failures = report.results.filter(({ failure }) => failure).map(describeFailure);
  // A case on which the reference gives up fails nothing, so the number compared is shown.
  const compared = report.results.find(({ property }) => property === "agreement")!.cases;
  const verdict = `slice ${slice}: ${describeVerdict(report)}; ${compared} of ${size} compared`;
  console.log([...failures, verdict].join("\n"));
}

console.log(`seed ${seed}: slices ${waiting.join(", ")} of a run of ${cases} cases`);
await Promise.all(Array.from({ length: jobs }, async () => {
  while (waiting.length > 0) await runSlice(waiting.shift()!);
}));
