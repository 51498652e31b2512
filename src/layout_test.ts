import { assert } from "./deps/assert.ts";
import { DENO_ON_NODE } from "./node/deno.ts";
import { finished, NEEDS_PERMISSIONS, spawnDeno } from "./testing/command_line.ts";

/** A folder may import only from those before it. */
const FOLDERS = [
  "examples",
  "src/deps",
  "src/model",
  "src/numerics",
  "src/equations",
  "src/theory",
  "src/parallel",
  "src/solvers",
  "src/statistics",
  "src/analysis",
  "src/simulation",
  "src/sweep",
  "src/mistakes",
  "src/fit",
  "src/check",
  "src/suite",
  "properties",
  "src/verify",
  "src/io",
  "src/report",
  "src/cli",
];
const ROOT = new URL("..", import.meta.url).href;

interface Module {
  specifier: string;
  dependencies?: {
    isDynamic?: boolean;
    code?: { specifier: string };
    type?: { specifier: string };
  }[];
}

async function modulesOf(entry: string): Promise<Module[]> {
  const { out } = await finished(spawnDeno(["info", "--json", import.meta.resolve(entry)]));
  return JSON.parse(out).modules;
}

/** The folder's place in the order; undefined for packages and the two entry points. */
function rankOf(specifier: string): number | undefined {
  if (!specifier.startsWith(ROOT) || !specifier.slice(ROOT.length).includes("/")) return;
  const rank = FOLDERS.findIndex((folder) => specifier.startsWith(`${ROOT}${folder}/`));
  assert.ok(rank >= 0, `${specifier} is in no listed folder`);
  return rank;
}

Deno.test(
  "a folder imports only from its left, and the inner ones touch no files",
  NEEDS_PERMISSIONS,
  async () => {
    const modules = (await modulesOf("../fpt.ts")).filter(({ specifier }) =>
      rankOf(specifier) !== undefined
    );
    assert.ok(modules.length > 100);
    for (const { specifier, dependencies = [] } of modules) {
      for (const { code, type } of dependencies) {
        const imported = (code ?? type)!.specifier;
        assert.ok(
          (rankOf(imported) ?? 0) <= rankOf(specifier)!,
          `${specifier} imports ${imported}`,
        );
      }
      if (rankOf(specifier)! >= FOLDERS.indexOf("src/io")) continue;
      assert.doesNotMatch(
        await Deno.readTextFile(new URL(specifier)),
        /Deno\.(read|write|open|mkdir|Command)/,
        specifier,
      );
    }
  },
);

Deno.test(
  "importing the library and solving does not load fast-check",
  NEEDS_PERMISSIONS,
  async () => {
    const graph = new Map(
      (await modulesOf("../mod.ts")).map((module) => [module.specifier, module]),
    );
    const loaded = new Set([import.meta.resolve("../mod.ts")]);
    for (const specifier of loaded) {
      for (const { code, isDynamic } of graph.get(specifier)?.dependencies ?? []) {
        if (code && (!isDynamic || specifier.endsWith("/methods.ts"))) loaded.add(code.specifier);
      }
    }
    const has = (name: string) => [...loaded].some((specifier) => specifier.includes(name));
    assert.deepEqual([has("/volterra.ts"), has("npm:seedrandom"), has("fast-check"), has("vega")], [
      true,
      true,
      false,
      false,
    ]);
  },
);

/** Names that are only types, and so need nothing at run time. */
const DENO_TYPES = /^(ChildProcess|CommandStatus|FileInfo|FsFile|Signal|\w+Options)$/;
/** These ask whether Deno is there. Only the command line gets its stand-in. */
const ASKS_FOR_DENO = /\/(parallel\/runtime|verify\/test_runner)\.ts$/;

Deno.test("src/node has all of Deno that the program names", NEEDS_PERMISSIONS, async () => {
  const modules = [...await modulesOf("../fpt.ts"), ...await modulesOf("../mod.ts")];
  let uses = 0;
  for (const specifier of new Set(modules.map(({ specifier }) => specifier))) {
    if (!specifier.startsWith(`${ROOT}src/`) || !specifier.endsWith(".ts")) continue;
    if (ASKS_FOR_DENO.test(specifier)) continue;
    const code = (await Deno.readTextFile(new URL(specifier))).replace(/^\s*\/?\*.*/gm, "");
    for (const [use, name, member] of code.matchAll(/\bDeno\.(\w+)(?:\.(\w+))?/g)) {
      if (DENO_TYPES.test(name)) continue;
      assert.ok(rankOf(specifier)! >= FOLDERS.indexOf("src/io"), `${specifier} uses ${use}`);
      const found = Reflect.get(DENO_ON_NODE, name);
      const isThere = found !== undefined && (!member || member in Object(found));
      assert.ok(isThere, `${specifier} uses ${use}; add it to src/node, or use a node: module`);
      uses++;
    }
  }
  assert.ok(uses > 20);
});

function testFiles(folder: string): string[] {
  return [...Deno.readDirSync(new URL(`../${folder}`, import.meta.url))].flatMap(
    ({ name, isDirectory }) => {
      if (isDirectory) return /^(\.|node_modules)/.test(name) ? [] : testFiles(`${folder}${name}/`);
      return name.endsWith("_test.ts") ? [`${folder}${name}`] : [];
    },
  );
}

Deno.test("all_tests.ts imports every test file", NEEDS_PERMISSIONS, async () => {
  const text = await Deno.readTextFile(new URL("../all_tests.ts", import.meta.url));
  assert.deepEqual(testFiles("./").filter((path) => !text.includes(`import "${path}";`)), []);
});
