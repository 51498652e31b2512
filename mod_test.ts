import { assert } from "./src/deps/assert.ts";
import {
  finished,
  NEEDS_PERMISSIONS,
  scratchFolder,
  spawnDeno,
} from "./src/testing/command_line.ts";
import { granted } from "./src/testing/permissions.ts";

const PROGRAM = `
let workers = 0;
globalThis.Worker = class extends Worker {
  constructor(...input) {
    super(...input);
    this.addEventListener("message", ({ data }) => workers += data.output?.paths > 0);
  }
};
const problem = preset("paper-fast");
const exact = await solve(problem, { tMax: 100, step: 1 });
// Workers start only for a run that looks long enough, which depends on the machine.
let sampled;
for (let paths = 4e5; workers === 0 && paths < 1e8; paths *= 2) {
  sampled = await solve(problem, { tMax: 100, step: 1, method: "langevin", paths, threads: 2 });
}
const report = await verifySolver(solvers["fokker-planck"], { cases: 1 });
console.log(JSON.stringify([exact.survival[100], sampled.survival[100], workers, report.passed]));
`;

Deno.test("from an empty folder and cache, mod.ts works over HTTP", {
  ignore: NEEDS_PERMISSIONS.ignore || !granted("net"),
}, async () => {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async ({ url }) => {
      const file = await Deno.readFile(new URL(`.${new URL(url).pathname}`, import.meta.url));
      return new Response(file, { headers: { "content-type": "application/typescript" } });
    },
  );
  using scratch = scratchFolder();
  const host = `127.0.0.1:${server.addr.port}`;
  const imports = `import { preset, solve, solvers, verifySolver } from "http://${host}/mod.ts";`;
  await Deno.writeTextFile(`${scratch.path}/main.js`, imports + PROGRAM);
  const { code, out, err } = await finished(
    spawnDeno(["run", "-q", `--allow-import=${host}`, "main.js"], {
      cwd: scratch.path,
      env: { DENO_DIR: `${scratch.path}/cache` },
    }),
  );
  assert.equal(code, 0, err);
  const [exact, sampled, workers, passed] = JSON.parse(out);
  assert.ok(Math.abs(exact - 0.3013) < 5e-5 && Math.abs(sampled - exact) < 4e-3);
  assert.deepEqual([workers, passed], [1, true]);
});

Deno.test("the command line works from anywhere after deno install -g", {
  ignore: NEEDS_PERMISSIONS.ignore || Deno.build.os === "windows",
}, async () => {
  using scratch = scratchFolder();
  const flags = [
    "-g",
    "-q",
    "--root",
    scratch.path,
    "--allow-read",
    "--allow-write",
    "--name",
    "fpt",
  ];
  assert.equal(
    (await finished(spawnDeno(["install", ...flags, import.meta.resolve("./fpt.ts")]))).code,
    0,
  );
  const path = `${Deno.execPath().replace(/[^/]+$/, "")}:${Deno.env.get("PATH")}`;
  const args = ["solve", "--noise", "1", "--out", "g.csv"];
  await new Deno.Command(`${scratch.path}/bin/fpt`, {
    args,
    cwd: scratch.path,
    env: { PATH: path },
  }).output();
  assert.match(
    await Deno.readTextFile(`${scratch.path}/g.csv`),
    /^t,density,survival,rate\n0,0,1,0\n/,
  );
});
