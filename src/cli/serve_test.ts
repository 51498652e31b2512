import { fileURLToPath } from "node:url";
import { assert } from "../deps/assert.ts";
import { solve } from "../solvers/methods.ts";
import {
  finished,
  fpt,
  NEEDS_PERMISSIONS,
  readOnlyFpt,
  scratchFolder,
} from "../testing/command_line.ts";
import { pythonWith, succeeds } from "../testing/programs.ts";
import { shellLine } from "./invocation.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const ownCommand = () => shellLine([Deno.execPath(), "run", "-q", "--allow-read", `${ROOT}fpt.ts`]);

const problem = { noise: 0.1, drive: 0.4 };
const grid = { tMax: 4, step: 1 };

async function replies(flags: string, requests: unknown[]) {
  const lines = requests.map((x) => typeof x === "string" ? x : JSON.stringify(x));
  const { code, out, err } = await readOnlyFpt(`serve ${flags}`, lines.join("\r\n\n"));
  assert.deepEqual([code, err], [0, ""]);
  return out.trimEnd().split("\n").map((line) => JSON.parse(line));
}

Deno.test("serve gives the library's numbers, in any model", NEEDS_PERMISSIONS, async () => {
  const general = {
    leak: 0,
    noise: 0.5,
    noiseScale: { offset: 1, slope: 0.1 },
    startWidth: 0.2,
    lower: -1,
    threshold: { offset: 1, decays: [{ amplitude: 0.5, rate: 2 }] },
  };
  const named = { at: [2, 0, 0.5], log: true, method: "volterra", tol: 1e-7 } as const;
  const sampled = { ...grid, method: "langevin", paths: 200, seed: 3 } as const;
  const [plain, logs, sample, missed] = await replies("--method fokker-planck --tol 1e-5", [
    { problem, ...grid, seed: 1, paths: 10, resolution: 8, at: null },
    { problem: general, ...named },
    { problem: general, ...sampled },
    { problem, ...grid, method: "erf-rate" },
  ]);
  const exact = await solve(problem, { ...grid, method: "fokker-planck", tol: 1e-5 });
  for (const key of ["t", "density", "survival", "rate"] as const) {
    assert.deepEqual(plain[key], [...exact[key]]);
  }
  assert.deepEqual([plain.errorEstimate, plain.warnings], [exact.errorEstimate, exact.warnings]);
  const { logLowerDensity } = await solve(general, named);
  assert.deepEqual(logs.logLowerDensity, [...logLowerDensity!].with(1, -Number.MAX_VALUE));
  const { lowerTimes } = (await solve(general, { ...sampled, tol: 1e-5 })).sample!;
  assert.deepEqual([sample.lowerTimes, sample.paths], [[...lowerTimes!], 200]);
  assert.equal(missed.converged, false);
  assert.match(missed.warnings.join(), /tolerance 1e-5 was not reached/);
});

Deno.test("serve answers each bad request once, and goes on", NEEDS_PERMISSIONS, async () => {
  const bad: [unknown, RegExp][] = [
    ["{not json", /not valid JSON/],
    ["null", /the request is null/],
    [grid, /problem is/],
    [{ problem, tmax: 4 }, /unknown key "tmax".*tMax/],
    [{ problem: { noise: -1 } }, /noise is -1/],
    [{ problem, tMax: 1e6, step: 1e-6 }, /step/],
    [{ problem, method: "euler" }, /method is "euler"/],
    [{ problem, at: [1], tMax: 2 }, /at replaces the grid/],
  ];
  const declined = { problem, at: [1], method: "langevin" };
  const all = await replies("", [...bad.map(([x]) => x), declined, { problem, ...grid }]);
  assert.equal(all.length, bad.length + 2);
  bad.forEach(([, message], i) => assert.match(all[i].error, message));
  assert.match(all.at(-2).unsupported, /no values at named times/);
  assert.equal(all.at(-1).converged, true);
});

Deno.test("serve speaks the text form, past broken requests", NEEDS_PERMISSIONS, async () => {
  const requests = [
    "noise 2 0.1\ndrive 1 0.4\ntMax 1 4\nend 0",
    '{"problem": {}}',
    "noise 1 0.1\ndrive 1 0.4\nat 2 0 1\nlog 1 1\nend",
    "noise 1 0.1 drive 1 0.4 tMax 1 4 tol 1 1e-30 end",
    "noise 1 0.1",
  ];
  const { out } = await readOnlyFpt("serve --protocol text", requests.join("\n"));
  const [broken, json, good, missed, cut, rest] = out.split("end 0\n");
  assert.match(broken, /^error "noise" has the count 2[^\n]*\n$/);
  assert.match(json, /^error .*leave out --protocol text/);
  const { logDensity } = await solve(problem, { at: [0, 1], log: true });
  assert.ok(good.includes(`\nlogDensity 2 -Infinity ${logDensity![1]}\n`));
  assert.match(missed, /^warning the tolerance.*^converged 1 0$/ms);
  assert.match(cut, /^error stdin closed/);
  assert.equal(rest, "");
});

Deno.test("verify passes serve, in both forms", NEEDS_PERMISSIONS, async () => {
  for (const protocol of ["json", "text"]) {
    const server = `${ownCommand()} serve --protocol ${protocol}`;
    const flags = `--protocol ${protocol} --cases 2 --property agreement`.split(" ");
    const { code, out, err } = await fpt(["verify", "--command", server, ...flags]);
    assert.equal(code, 0, out + err);
  }
});

function runClient(program: string, args: string[], cwd = `${ROOT}examples`) {
  const env = { FPT: ownCommand(), PYTHONDONTWRITEBYTECODE: "1" };
  const streams = { stdout: "piped", stderr: "piped" } as const;
  return finished(new Deno.Command(program, { args, cwd, env, ...streams }).spawn());
}

/** Each prints a refusal, a warning, ln g at 0, and g at 1 in full. */
const PYTHON_CALLS = `
import numpy as np, warnings
from firstpassage import solve
problem = {"noise": 0.1, "drive": np.float64(0.4)}
try: solve({"noise": -1})
except ValueError as error: print(error)
with warnings.catch_warnings(record=True) as caught:
    solve(problem, tMax=4, step=2)
print(caught[0].message)
print(solve(problem, at=np.arange(2), log=True).logDensity[0] == -np.inf)
print(solve(problem, at=[1]).density.item())`;
const R_CALLS = `
source("firstpassage.R")
problem <- list(noise = 0.1, drive = 0.4)
say <- function(condition) writeLines(conditionMessage(condition))
tryCatch(fpt_solve(list(noise = -1)), error = say)
tryCatch(fpt_solve(problem, tMax = 4, step = 2), warning = say)
cat(fpt_solve(problem, at = 0:1, log = TRUE)$logDensity[1] == -Inf, "\\n")
cat(sprintf("%.17g", fpt_solve(problem, at = 1)$density))`;

async function holdClient(program: string, args: string[]) {
  const { out, err } = await runClient(program, args);
  assert.match(out, /^noise is -1.*\nthe step misses the peak.*\ntrue ?\n/i, out + err);
  assert.equal(Number(out.split("\n")[3]), (await solve(problem, { at: [1] })).density[0]);
}

const python = NEEDS_PERMISSIONS.ignore ? undefined : pythonWith("numpy", "pytest");
const hasR = !NEEDS_PERMISSIONS.ignore && succeeds("Rscript", "-e", "library(jsonlite)");

Deno.test("the Python client returns arrays", { ignore: !python }, async () => {
  await holdClient(python!, ["-c", PYTHON_CALLS]);
});

Deno.test("the R client returns vectors", { ignore: !hasR }, async () => {
  using folder = scratchFolder();
  await Deno.writeTextFile(`${folder.path}/calls.R`, R_CALLS);
  await holdClient("Rscript", [`${folder.path}/calls.R`]);
});

Deno.test("the pytest example passes, and fails with a mistake", { ignore: !python }, async () => {
  using folder = scratchFolder();
  const example = await Deno.readTextFile(`${ROOT}examples/test_my_density.py`);
  await Deno.copyFile(`${ROOT}examples/firstpassage.py`, `${folder.path}/firstpassage.py`);
  await Deno.writeTextFile(`${folder.path}/test_right.py`, example);
  await Deno.writeTextFile(`${folder.path}/test_wrong.py`, example.replace("4 * noi", "2 * noi"));
  const { out } = await runClient(python!, ["-m", "pytest", "-q", "--tb=no"], folder.path);
  assert.match(out, /6 failed, 6 passed/);
  assert.doesNotMatch(out, /FAILED test_right/);
});
