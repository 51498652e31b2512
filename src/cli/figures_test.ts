import { assert } from "../deps/assert.ts";
import { fpt, NEEDS_PERMISSIONS, type Run, scratchFolder } from "../testing/command_line.ts";

type Fpt = (line: string) => Promise<Run>;

/** Gives the test a command line that runs in a folder of its own. */
function test(name: string, body: (fpt: Fpt, folder: string) => Promise<void>) {
  Deno.test(name, NEEDS_PERMISSIONS, async () => {
    using scratch = scratchFolder();
    await body((line) => fpt(line, scratch.path, ["read", "write"]), scratch.path);
  });
}

test("solve, compare and check draw their results", async (fpt, folder) => {
  const runs: [line: string, code: number, shown: RegExp][] = [
    ["solve --barrier 40 --t-max 10 --out g.csv", 0, /1\.5×10⁻¹⁷/],
    ["compare --preset paper-fast --t-max 5 --paths 1000", 0, />corrected-rate</],
    ["check g.csv --barrier 39", 1, /FAIL/],
  ];
  for (const [line, code, shown] of runs) {
    assert.equal((await fpt(`${line} --plot plot.svg`)).code, code, line);
    const svg = await Deno.readTextFile(`${folder}/plot.svg`);
    assert.match(svg, shown);
    assert.match(svg, /drive .*; noise 0\.\d+; leak 1; start/);
  }
});

test("a bad place for figures is refused before any work", async (fpt, folder) => {
  await Deno.writeTextFile(`${folder}/index.html`, "mine");
  const refusals: [string, RegExp][] = [
    ["solve --noise 1 --plot a.png", /ending in \.svg/],
    ["solve --noise 1 --plot no/a.svg", /folder does not exist/],
    ["solve --noise 1 --plot a.svg --out a.svg", /named twice/],
    ["paper", /give --out DIR/],
    ["paper --out index.html", /it is a file/],
    ["paper --out .", /holds index\.html/],
    ["paper --out new --paths 0", /paths is 0/],
  ];
  for (const [line, cause] of refusals) {
    const { code, out, err } = await fpt(line);
    assert.deepEqual([code, out], [2, ""], line);
    assert.match(err, /^error: .*\n$/);
    assert.match(err, cause);
  }
  assert.deepEqual([...Deno.readDirSync(folder)].map(({ name }) => name), ["index.html"]);
  assert.equal(await Deno.readTextFile(`${folder}/index.html`), "mine");
});

test("paper replaces its own page, and lists its files and claims", async (fpt, folder) => {
  await Deno.writeTextFile(`${folder}/index.html`, `<meta name="generator" content="fpt paper">`);
  const { code, out, err } = await fpt("paper --out . --paths 1000 --format json");
  assert.equal(code, 0, err);
  assert.match(err, /^paper: 240 problems over the barrier$/m);
  const { files, claims } = JSON.parse(out) as { files: string[]; claims: { id: string }[] };
  assert.deepEqual(
    files.toSorted(),
    [...Deno.readDirSync(folder)].map(({ name }) => `./${name}`).sort(),
  );
  const page = await Deno.readTextFile(`${folder}/index.html`);
  assert.ok(claims.length > 0 && claims.every(({ id }) => page.includes(`id="${id}"`)));
});
