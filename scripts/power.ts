// Measures the power of `verify`: how many generated faults and mutants it catches, how often it
// names a wrong cause, and whether it ever fails a correct solver.
//   deno task power [--size N] [--seed S] [--only KIND]
// N specimens of each kind are tried, or the numbers of `SIZES`. The exit status is 1 if a target is missed.
import process from "node:process";
import { parseArgs } from "../src/deps/args.ts";
import { requireChoice, requireNumber } from "../src/model/validate.ts";
import { randomStream } from "../src/numerics/random.ts";
import { textTable } from "../src/report/text_table.ts";
import { makeDomain, USUAL_BOUNDS } from "../src/suite/domain.ts";
import type { SolverFunction, SolverRequest } from "../src/suite/protocol.ts";
import type { Random } from "../src/suite/space.ts";
import { foreignFixture } from "../src/verify/fixtures.ts";
import type { Report } from "../src/verify/report.ts";
import { verifyFixtures } from "../src/verify/verification.ts";
import { seekCause } from "./power/causes.ts";
import { curveControl, samplerControl } from "./power/controls.ts";
import { gridFault, regionalFault, type Specimen, stateFault } from "./power/faults.ts";
import { MUTANTS, TEXTBOOK } from "./power/mutants.ts";
import { samplerFault } from "./power/samplers.ts";
import { matters, truth } from "./power/survey.ts";

/** Fewer cases than the default budget gives a solver or a sampler that answers in 10 ms. */
const CASES = { curves: 700, samples: 300 };
/** A correct solver uses all its cases, and the first rounds hold most of the relations. */
const CONTROL_CASES = { curves: 150, samples: 20 };
const SIZES: Record<string, number> = {
  region: 240,
  grid: 40,
  state: 100,
  mutant: 40,
  sampler: 100,
  correct: 200,
  curves: 1200,
  times: 150,
};
/** So many runs in a row share a seed, and with it most of the reference's answers. */
const RUNS_PER_SEED = 20;
const TARGETS = { caught: 0.98, wrongCauses: 0.01 };
/** A prime that does not divide the number of mutants, so that its multiples visit them all. */
const MUTANT_STRIDE = 1009;

function control(random: Random, index: number): Specimen {
  if (index === 9) return TEXTBOOK;
  return index % 20 === 5 ? samplerControl(random) : curveControl(random);
}

type Maker = (random: Random, index: number, seed: number) => Specimen | undefined;

const KINDS: Record<string, Maker> = {
  region: (random) => regionalFault(random),
  grid: gridFault,
  state: (random) => stateFault(random),
  mutant: (_, index, seed) =>
    index < MUTANTS.length
      ? MUTANTS.at((index + seed * SIZES.mutant) * MUTANT_STRIDE % MUTANTS.length)
      : undefined,
  sampler: samplerFault,
  correct: control,
};

/** A default run, but for this: it ends at its first failure, and does not shrink it. */
function verify(
  { start, tol, description }: Specimen,
  seed: number,
  effort: typeof CASES,
): Promise<Report> {
  let solver = start();
  const ask: SolverFunction = (request) => solver(request);
  const { subject, referenceSolver, domain } = foreignFixture(
    ask,
    tol,
    makeDomain(USUAL_BOUNDS, {}, []),
  );
  const fixture = {
    subject: { ...subject, restart: () => void (solver = start()) },
    referenceSolver: { ...referenceSolver, ask: (x: unknown) => truth(x as SolverRequest) },
    domain,
  };
  const cases = effort[description.endsWith("sampler") ? "samples" : "curves"];
  return verifyFixtures([fixture], { seed, cases }, {
    stopWhen: "any",
    shrinkRequests: 0,
    briefGrade: true,
  });
}

interface Outcome extends Pick<Specimen, "description" | "tol" | "causes"> {
  /** The names of the causes found; absent if the fault is too small to count. */
  named?: string[];
  /** Absent if only the cause was sought. */
  report?: Report;
}

async function tryOne(kind: string, index: number, seed: number): Promise<Outcome | undefined> {
  const random = randomStream(seed, kind, index);
  if (kind === "curves" || kind === "times") return await seekCause(kind, index, random);
  const specimen = KINDS[kind](random.uniform, index, seed);
  if (!specimen) return;
  const isCorrect = kind === "correct";
  const { start, startWithoutNoise = start, tol, survey } = specimen;
  if (!isCorrect && !await matters(startWithoutNoise(), tol, survey)) return specimen;
  const runSeed = 1000 * seed + Math.floor(index / RUNS_PER_SEED);
  const report = await verify(specimen, runSeed, isCorrect ? CONTROL_CASES : CASES);
  const named = report.diagnoses.flatMap(({ causes }) => causes.map(({ name }) => name));
  return { ...specimen, report, named };
}

async function measure(kind: string, size: number, seed: number): Promise<Record<string, number>> {
  const counts = { tried: 0, run: 0, failed: 0, named: 0, misnamed: 0 };
  for (let index = 0; index < size; index++) {
    const outcome = await tryOne(kind, index, seed);
    if (!outcome) break;
    const { description, tol, causes, named, report } = outcome;
    counts.tried++;
    if (!named) continue;
    const isMisnamed = named.length > 0 && !named.some((name) => causes.includes(name));
    counts.run++;
    counts.failed += Number(!report?.passed);
    counts.named += Number(named.length > 0);
    counts.misnamed += Number(isMisnamed);
    const failed = report?.results.find(({ failure }) => failure);
    const slip = kind === "correct"
      ? failed && `${failed.property}: ${failed.failure!.message}`
      : report?.passed
      ? "missed"
      : isMisnamed && `called ${named}`;
    if (slip) console.error(`${kind} ${index} (${description}; tol ${tol}): ${slip}`);
  }
  return counts;
}

const { values } = parseArgs({
  args: Deno.args,
  options: { size: { type: "string" }, seed: { type: "string" }, only: { type: "string" } },
});
const size = values.size && requireNumber("--size", Number(values.size), { min: 1, integer: true });
const seed = requireNumber("--seed", Number(values.seed ?? 1), { integer: true });
const names = Object.keys(SIZES);
const kinds = values.only?.split(",").map((x) => requireChoice("--only", x, names)) ?? names;

const rows = [["kind", "tried", "run", "failed", "causes named", "wrong causes"]];
const total = { faults: 0, caught: 0, named: 0, misnamed: 0, falseAlarms: 0 };
for (const kind of kinds) {
  const counts = await measure(kind, size || SIZES[kind], seed);
  rows.push([kind, ...Object.values(counts).map(String)]);
  const seconds = Math.round(process.cpuUsage().user / 1e6);
  console.error(`${kind}: ${JSON.stringify(counts)} after ${seconds} s of CPU`);
  if (kind === "correct") total.falseAlarms = counts.failed;
  else if (kind in KINDS) {
    [total.faults, total.caught] = [total.faults + counts.run, total.caught + counts.failed];
  }
  total.named += counts.named;
  total.misnamed += counts.misnamed;
}
console.log(textTable(rows));
console.log(
  `caught ${total.caught} of ${total.faults} faults that matter; ${total.misnamed} of ` +
    `${total.named} named causes are wrong; ${total.falseAlarms} correct solvers failed`,
);
const isMet = total.caught >= TARGETS.caught * total.faults && total.falseAlarms === 0 &&
  (total.misnamed === 0 || total.misnamed < TARGETS.wrongCauses * total.named);
Deno.exitCode = isMet ? 0 : 1;
