/** Every export has an example. `deno task test:examples` runs them. */
import * as library from "../../mod.ts";
import { assert } from "../../src/deps/assert.ts";
import {
  finished,
  NEEDS_PERMISSIONS,
  scratchFolder,
  spawnDeno,
} from "../../src/testing/command_line.ts";
import { blocksOf } from "./pages.ts";

const MOD = import.meta.resolve("../../mod.ts");
/** The exports of version 0.1.0, on which programs rely. */
const RELEASED = `InputError UnsupportedError BarrierRange fromBarrierRange JsonProblem preset
  PresetName DriveFunction FullProblem Problem FullSignal Signal Tone Table Method solve solvers
  Quantity TimeUnit fromNeuron Neuron NeuronInput NeuronNoise ScaledNeuron toModelTime
  toPhysicalTime check CheckData CheckOptions CurveData HistogramData SpikeData TimesData Cause
  Finding Verdict VerdictCurves SolverFunction SolverReply SolverRequest Diagnosis Failure
  PropertyResult Report Feature Range Ranges testSolver VerifyOptions verifySolver approximateRate
  RateApproximation CoupledModes coupledModes erfRate frozenRate PassageStatistics passageStatistics
  FloquetExponents floquetExponents PeriodicRate periodicRate RateErrors rateErrors rayleighQuotient
  FrozenMode FrozenPotential frozenSpectrum Restart simulateSpikes SpikeTrainOptions SpikeTrains
  SpikeStatistics spikeStatistics SpikeStatisticsOptions ToleranceOptions Sample Scheme Solution
  SolveOptions Solver`.split(/\s+/);

/** The parts of `deno doc --json` that are read here. */
interface Declaration {
  jsDoc?: { tags?: { kind: string; doc: string }[] };
  def: unknown;
}

/** The declarations of each export, by its name. */
async function readExports() {
  const { out } = await finished(spawnDeno(["doc", "--json", MOD]));
  const symbols: { name: string; declarations: Declaration[] }[] =
    JSON.parse(out).nodes[MOD].symbols;
  return new Map(symbols.map(({ name, declarations }) => [name, declarations]));
}

function examplesOf(declarations: Declaration[] = []) {
  return declarations.flatMap(({ jsDoc }) => jsDoc?.tags ?? [])
    .filter(({ kind }) => kind === "example")
    .flatMap(({ doc }) => blocksOf(doc));
}

Deno.test("the exports of mod.ts", NEEDS_PERMISSIONS, async (context) => {
  const exports = await readExports();

  await context.step("all that were released are there", () => {
    assert.deepEqual(RELEASED.filter((name) => !exports.has(name)), []);
  });

  await context.step("each value has an example that uses it and asserts", () => {
    const lacking = Object.keys(library).filter((name) =>
      name !== "testSolver" &&
      !examplesOf(exports.get(name)).some(({ language, code }) => {
        const body = code.replace(/^import .*/gm, "");
        return language === "ts" && body.includes(name) && body.includes("assert.");
      })
    );
    assert.deepEqual(lacking, []);
  });

  await context.step("each type serves one of those values", () => {
    const served = new Set(Object.keys(library));
    for (const name of served) {
      const text = JSON.stringify(exports.get(name)?.map(({ def }) => def) ?? []);
      for (const [, type] of text.matchAll(/"typeName":"(\w+)"/g)) served.add(type);
    }
    assert.deepEqual([...exports.keys()].filter((name) => !served.has(name)), []);
  });

  // `deno test --doc` wraps an example in a test, inside which no other can be registered.
  await context.step("the example of testSolver passes as a test file", async () => {
    using folder = scratchFolder();
    const [{ code }] = examplesOf(exports.get("testSolver"));
    await Deno.writeTextFile(`${folder.path}/my_test.ts`, code.replace("../../mod.ts", MOD));
    const { out, err } = await finished(spawnDeno(["test", "--no-check"], { cwd: folder.path }));
    assert.match(out, /ok \| 1 passed \(1 step\)/, out + err);
  });
});
