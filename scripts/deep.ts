// Puts our own solvers to 10,000 cases of the whole model, in slices that run on all cores:
//   deno task test:deep [--cases N] [--slices K] [--only I,J] [--jobs J] [--seed S]
// Slice I is `fpt verify --seed S+I --cases N/K`, so slices of one seed can run at different times.
import { parseArgs } from "../src/deps/args.ts";
import { InputError } from "../src/model/errors.ts";
import { requireNumber } from "../src/model/validate.ts";
import { describeFailure, describeVerdict, type Report } from "../src/verify/report.ts";

addEventListener("unhandledrejection", ({ reason }) => {
  if (!(reason instanceof InputError)) return;
  console.error(`error: ${reason.message}`);
  Deno.exit(2);
});

const text = { type: "string" } as const;
const { values } = parseArgs({
  args: Deno.args,
  options: { cases: text, slices: text, only: text, jobs: text, seed: text },
});
const count = (name: keyof typeof values, usual: number): number =>
  requireNumber(`--${name}`, Number(values[name] ?? usual), { min: 1, integer: true });
const [slices, jobs] = [count("slices", 10), count("jobs", navigator.hardwareConcurrency)];
const cases = Math.ceil(count("cases", 10_000) / slices);
const seed = count("seed", 1 + crypto.getRandomValues(new Uint32Array(1))[0]);
const waiting = values.only?.split(",")
  .map((x) => requireNumber("--only", Number(x), { min: 1, max: slices, integer: true })) ??
  Array.from({ length: slices }, (_, k) => k + 1);

async function runSlice(slice: number): Promise<void> {
  const flags = ["--seed", `${seed + slice}`, "--cases", `${cases}`, "--format", "json"];
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "--allow-read", "--allow-env", "fpt.ts", "verify", ...flags],
  }).output();
  if (!success) Deno.exitCode = 1;
  const [out, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (out === "") return console.log(`slice ${slice}: ${errors}`);
  const report: Report = JSON.parse(out);
  const failures = report.results.filter(({ failure }) => failure).map(describeFailure);
  console.log([...failures, `slice ${slice}: ${describeVerdict(report)}`].join("\n"));
}

console.log(`seed ${seed}: ${waiting.length} of ${slices} slices of ${cases} cases`);
await Promise.all(Array.from({ length: jobs }, async () => {
  while (waiting.length > 0) await runSlice(waiting.shift()!);
}));
