import { assert } from "../deps/assert.ts";
import { ChildSolver } from "../io/child_solver.ts";
import { PROTOCOL_FORMS } from "../io/protocol/forms.ts";
import { parseProblem } from "../model/problem.ts";
import { solve } from "../solvers/methods.ts";
import type { SolverRequest } from "../suite/protocol.ts";
import { fpt, NEEDS_PERMISSIONS, scratchFolder, shell } from "../testing/command_line.ts";
import { verifySolver } from "../verify/verify.ts";
import { shellLine } from "./invocation.ts";
import { LANGUAGES, template } from "./templates.ts";

const options = { ignore: NEEDS_PERMISSIONS.ignore || Deno.build.os === "windows" };

function isInstalled(program: string): boolean {
  return new Deno.Command("sh", { args: ["-c", `command -v ${program}`] }).outputSync().success;
}

/** A corner that a long run of verify finds: a strong, fast tone on a coarse grid. */
const HARD: SolverRequest = {
  problem: {
    noise: 0.1,
    start: 0.52,
    threshold: 1,
    drive: { offset: 1.3, slope: 0, tones: [{ amplitude: -2.4, omega: 5, phase: 3 }] },
  },
  tMax: 3.2,
  step: 0.4,
  seed: 1,
  paths: 100,
};

const plain = { noise: 0.1, start: 0, drive: 0.5 };
const BEYOND = [
  { leak: 0.5 },
  { lower: -1 },
  { noiseScale: 2 },
  { startWidth: 0.1 },
  { threshold: { offset: 1, slope: 0.1 } },
  { drive: { slope: 0.1 } },
  { drive: { decays: [{ amplitude: 1, rate: 1 }] } },
  { drive: { table: { t: [0, 1], value: [0, 1] } } },
];

// MATLAB shares its file with Octave. Each adapter is built and run as its own first lines say.
for (const language of LANGUAGES.filter((name) => name !== "matlab")) {
  const text = template(language, "fpt");
  const [, file] = /Save it as (\S+), and run/.exec(text)!;
  const [, build] = /^\S+ {3}(g.*)/m.exec(text) ?? [];
  const [, quoted, bare, form = "json", tol] =
    /fpt verify --command (?:"(.*)"|(\S+))(?: --protocol (text))? --tol (\S+)/.exec(text)!;
  const command = quoted ?? bare;
  const [tool] = (build ?? command).split(" ");

  Deno.test(`the ${language} template passes, and declines what it cannot do (needs ${tool})`, {
    ignore: options.ignore || !isInstalled(tool),
  }, async () => {
    using scratch = scratchFolder();
    await Deno.writeTextFile(`${scratch.path}/${file}`, text);
    if (build) assert.equal((await shell(build, scratch.path)).code, 0);
    await using child = new ChildSolver(
      `${shellLine(["cd", scratch.path])} && ${command}`,
      () => 60,
      PROTOCOL_FORMS[form as "json" | "text"],
    );
    const report = await verifySolver((request) => child.ask(request), {
      tol: Number(tol),
      cases: 3,
      properties: ["agreement"],
      features: ["tones", "threshold"],
      ranges: { tMax: [2, 4] },
    });
    assert.ok(report.passed, JSON.stringify(report.results));
    if (language !== "typescript") {
      const { density } = await child.ask(HARD) as { density: number[] };
      const exact = (await solve(HARD.problem, { tMax: HARD.tMax, step: HARD.step })).density;
      const error = Math.max(...exact.map((g, i) => Math.abs(g - density[i])));
      assert.ok(error < Number(tol) * Math.max(...exact), `${error}`);
    }
    for (const more of BEYOND) {
      const problem = parseProblem({ ...plain, ...more });
      const request = { problem, tMax: 1, step: 0.5, seed: 1, paths: 100 } as SolverRequest;
      assert.ok("unsupported" in await child.ask(request), JSON.stringify(more));
    }
  });
}

Deno.test("a template's command runs as printed, and no file is overwritten", options, async () => {
  using scratch = scratchFolder();
  const write = () => fpt("verify --template TypeScript --out adapter.ts", scratch.path);
  assert.equal((await write()).code, 0);
  const text = await Deno.readTextFile(`${scratch.path}/adapter.ts`);
  const [, line] = /^\/\/ {3}(.*)/m.exec(text)!;
  const run = await shell(`${line} --cases 1 --paths 500 --property agreement`, scratch.path);
  assert.equal(run.code, 0, run.out + run.err);
  assert.match((await write()).err, /"adapter.ts" exists/);
  assert.throws(() => template("cobol", "fpt"), /choose one of python, r, c\+\+/);
});
