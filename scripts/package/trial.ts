/** Builds the npm package and uses it as one would who has only Node: `deno task test:package`. */
import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };
import * as library from "../../mod.ts";
import { shellLine } from "../../src/cli/invocation.ts";
import { assert } from "../../src/deps/assert.ts";
import { finished, type Run, scratchFolder, shell } from "../../src/testing/command_line.ts";
import { succeeds } from "../../src/testing/programs.ts";
import { installCommands, PINNED_DENO } from "../manual/pages.ts";
import { COMMAND_LINES } from "./commands.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const INSTALL = "npm install --no-audit --no-fund --prefix .";
const folder = scratchFolder();
addEventListener("unload", () => folder[Symbol.dispose]());

/** Runs a line in the user's folder, with a PATH that has Node and the package, but not Deno. */
function asUser(line: string): Promise<Run> {
  const PATH = `${folder.path}/bin:${folder.path}/node_modules/.bin:/usr/bin:/bin`;
  const streams = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
  const options = { args: ["-c", line], cwd: folder.path, env: { PATH }, ...streams };
  return finished(new Deno.Command("sh", options).spawn());
}

async function outputOf(running: Promise<Run>): Promise<string> {
  const { code, out, err } = await running;
  assert.equal(code, 0, out + err);
  return out;
}

const deno = (...words: string[]): string => shellLine([Deno.execPath(), ...words]);
const node = (...words: string[]): Promise<Run> => asUser(shellLine(["node", ...words]));

Deno.test("the tarball builds, and installs with no registry", async () => {
  const readme = installCommands().replace(PINNED_DENO, deno())
    .replaceAll("/tmp/firstpassage.tgz", `${folder.path}/package.tgz`);
  const settings = `export npm_config_prefix=${folder.path}/global npm_config_offline=true`;
  await outputOf(shell(`set -e; ${settings}\n${readme}`, ROOT));
  const links = 'mkdir bin && for x in node npm npx; do ln -s "$(command -v $x)" bin; done';
  await outputOf(shell(links, folder.path));
  assert.match(await outputOf(asUser("global/bin/fpt rate --barrier 5")), /erf/);
  await outputOf(asUser(`${INSTALL} --offline ./package.tgz`));
  const version = await outputOf(node("-p", 'require("firstpassage/package.json").version'));
  assert.deepEqual([version.trim(), await outputOf(asUser("fpt --version"))], [
    config.version,
    version,
  ]);
  const licences = await outputOf(asUser("cat node_modules/firstpassage/dist/LICENSES.txt"));
  for (const name of ["vega", "fast-check", "seedrandom", "core-js"]) {
    assert.match(licences, new RegExp(`^${name} \\d`, "m"));
  }
});

Deno.test("a program in strict TypeScript compiles, and gets Deno's numbers", async () => {
  await Deno.copyFile(`${ROOT}scripts/package/user_program.mts.txt`, `${folder.path}/user.mts`);
  const tsc = deno("run", "-A", "--config", `${ROOT}scripts/build/deno.json`, "typescript/tsc");
  await outputOf(asUser(`${tsc} --strict --module nodenext --target es2022 user.mts`));
  const { values, facts } = JSON.parse(await outputOf(node("user.mjs")));
  const { density } = await library.solve({ noise: 0.1, drive: 0.6, start: 0 }, { at: [1] });
  for (const value of values) assert.ok(Math.abs(value - density[0]) < 1e-9);
  assert.deepEqual(Object.keys(facts).filter((name) => facts[name] !== true), []);
});

Deno.test("every export is there and declared, also for require", async () => {
  const code = `const list = (x) => console.log(Object.keys(x).join());
    if (process.features.require_module) list(require("firstpassage"));
    else import("firstpassage").then(list);`;
  assert.equal((await outputOf(node("-e", code))).trim(), Object.keys(library).join());
  const types = await outputOf(asUser("cat node_modules/firstpassage/dist/mod.d.ts"));
  for (const name of Object.keys(library)) {
    assert.match(types, new RegExp(`^export declare \\w+ ${name}\\b| as ${name},`, "m"));
  }
});

Deno.test("testSolver reports to node:test", async () => {
  const code = `import { solvers, testSolver } from "firstpassage";
    const options = { cases: 1, properties: ["agreement"] };
    testSolver(solvers.volterra, options);
    testSolver(() => ({ density: [] }), options);`;
  const { code: status, out } = await node("--input-type=module", "-e", code);
  assert.equal(status, 1);
  assert.match(out, /^ +(ok \d -|✔) agreement.*^ +(not ok \d -|✖) agreement/ms);
});

Deno.test("every command runs", async (context) => {
  const help = await outputOf(asUser("fpt --help"));
  const names = /^Commands:\n(.*?)\n\n/ms.exec(help)![1].match(/(?<=^ {2})\w+/gm)!;
  const untried = names.filter((x) => !COMMAND_LINES.some(([line]) => line.includes(`fpt ${x} `)));
  assert.deepEqual(untried, [], "each command needs a line in scripts/package/commands.ts");
  const runs = await Promise.all(COMMAND_LINES.map(([line]) => asUser(line)));
  for (const [i, [line, prints, status = 0]] of COMMAND_LINES.entries()) {
    await context.step(line, () => {
      const { code, out, err } = runs[i];
      assert.equal(code, status, err + out);
      assert.match(out + err, prints);
      assert.doesNotMatch(err, /^\s+at /m);
    });
  }
});

Deno.test("a signal ends fpt, and the solver with it", async () => {
  // The solver keeps a pipe open for as long as it lives, so `cat` ends when it does.
  const solver = "exec 3> alive; read request; kill -TERM $PPID; sleep 20; echo survived >&3";
  const { out } = await asUser(
    `mkfifo alive; cat alive & fpt verify --command '${solver}'; echo status $?; wait`,
  );
  assert.equal(out, "status 143\n");
});

const isClone = succeeds("git", "-C", ROOT, "cat-file", "-e", "HEAD:package.json");

Deno.test("npm installs the last commit from a git URL", { ignore: !isClone }, async () => {
  const url = shellLine([`git+file://${ROOT.slice(0, -1)}`]);
  const rate = "node_modules/.bin/fpt rate --barrier 5";
  assert.match(await outputOf(asUser(`mkdir git; cd git; ${INSTALL} ${url} && ${rate}`)), /erf/);
});
