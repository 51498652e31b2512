import { assert } from "../deps/assert.ts";
import { assertClose } from "../testing/assert_close.ts";
import { fpt, NEEDS_PERMISSIONS, scratchFolder } from "../testing/command_line.ts";

Deno.test("solve prints CSV, or JSON with its error estimate", NEEDS_PERMISSIONS, async () => {
  const line = "solve --preset paper-fast --t-max 1 --step 0.25";
  const [header, first, second, ...rest] = (await fpt(line)).out.trim().split("\n");
  assert.deepEqual([header, first, rest.length], ["t,density,survival,rate", "0,0,1,0", 3]);
  assertClose(Number(second.split(",")[1]), 3.089781729826e-3, 1e-9);
  assert.match((await fpt(`${line} --seed 3`)).err, /--seed has no effect on volterra/);
  const { code, out, err } = await fpt(`${line} --format json`);
  const { t, density, errorEstimate, seconds, converged } = JSON.parse(out);
  assert.deepEqual([code, err, t, converged], [0, "", [0, 0.25, 0.5, 0.75, 1], true]);
  assert.ok(density[1] === Number(second.split(",")[1]) && errorEstimate < 1e-8 && seconds > 0);
});

Deno.test("negative values work, and flags match a problem file", NEEDS_PERMISSIONS, async () => {
  using scratch = scratchFolder();
  const problem = {
    noise: 0.2,
    start: -0.5,
    drive: { offset: -0.1, tones: [{ amplitude: -0.3, omega: 2, phase: -1 }] },
  };
  await Deno.writeTextFile(`${scratch.path}/p.json`, JSON.stringify(problem));
  const flags = await fpt(
    "solve --noise 0.2 --start -0.5 --offset=-0.1 --amplitude -.3 --omega 2 --phase -1e0",
  );
  assert.equal((await fpt("solve --problem p.json --out g.csv", scratch.path)).out, "");
  assert.deepEqual([flags.code, scratch.names()], [0, ["g.csv", "p.json"]]);
  assert.equal(await Deno.readTextFile(`${scratch.path}/g.csv`), flags.out);
});

Deno.test("a tolerance that cannot be met is said so, with exit 1", NEEDS_PERMISSIONS, async () => {
  const { code, out, err } = await fpt("solve --noise 0.1 --t-max 2 --tol 1e-17 --format json");
  assert.deepEqual([code, JSON.parse(out).converged], [1, false]);
  assert.match(err, /tolerance 1e-17 was not reached/);
});

Deno.test(
  "bad input gets one line and exit 2, and spares the output",
  NEEDS_PERMISSIONS,
  async () => {
    using scratch = scratchFolder();
    const files = {
      "broken.json": '{"noise": 0.1,\n',
      "typo.json": '{"noise": 0.1, "strat": 0}',
      "old.csv": "kept",
    };
    for (const [name, text] of Object.entries(files)) {
      await Deno.writeTextFile(
        `${scratch.path}/${name}`,
        text,
      );
    }
    const lines: [string, RegExp][] = [
      ["--noise 0", /noise is 0/],
      ["--noise NaN", /--noise is "NaN"/],
      ["--noise 0.1 --start 1", /start is 1, at or past the threshold/],
      ["--noise 0.1 --nois 1", /no flag "--nois"/],
      ["--noise 0.1 --noise 0.2", /given twice/],
      ["--noise --start 0", /--noise has no value/],
      ["--noise 0.1 --amplitude 0.2", /omega is missing/],
      ["--noise 0.1 --t-max 1e6 --step 1e-6", /1\.0e\+12 points/],
      ["--noise 0.1 --times t.csv", /not for volterra/],
      ["--noise 0.1 --paths 0", /--paths is 0/],
      ["--noise 0.1 --offset 1.2 --start 0 --method erf-rate", /minimum/],
      ["--barrier 8,5 --omega 1", /highest barrier is 5/],
      ["--problem broken.json", /not valid JSON/],
      ["--problem typo.json", /unknown key "strat"/],
      ["--problem absent.json", /no such file/],
      ["", /no problem is given/],
    ];
    await Promise.all(lines.map(async ([line, cause]) => {
      const { code, out, err } = await fpt(`solve ${line} --out old.csv`, scratch.path);
      assert.deepEqual([code, out], [2, ""], line);
      assert.match(err, /^error: [^\n]*\n$/);
      assert.match(err, cause);
    }));
    assert.equal(await Deno.readTextFile(`${scratch.path}/old.csv`), "kept");
    assert.deepEqual(scratch.names(), Object.keys(files).sort());
  },
);

Deno.test(
  "compare passes on the paper's problem, and fails a biased scheme",
  NEEDS_PERMISSIONS,
  async () => {
    const line = "compare --preset paper-fast --t-max 20 --paths 2e4";
    const { code, out } = await fpt(line);
    assert.equal(code, 0);
    assert.match(out, /╭.*fokker-planck.*agrees.*langevin.*agrees.*corrected-rate.*PASS/s);
    const biased = await fpt(`${line} --scheme naive --dt 0.05 --format json`);
    assert.deepEqual([biased.code, JSON.parse(biased.out).methods[2].status], [1, "disagrees"]);
    const above = await fpt(
      "compare --noise 0.02 --offset 1.3 --start 0 --paths 2e4 --format json",
    );
    assert.deepEqual([above.code, JSON.parse(above.out).methods[3].status], [0, "unsupported"]);
  },
);

Deno.test("every command has help with examples", NEEDS_PERMISSIONS, async () => {
  const names = /Commands:\n(.*?)\n\n/s.exec((await fpt("--help")).out)![1].match(/^ {2}\w+/gm)!;
  assert.equal(names.length, 13);
  await Promise.all(names.map(async (name) => {
    const { code, out } = await fpt(`${name} --help`);
    assert.equal(code, 0);
    // These two write only one format.
    const format = /serve|explore/.test(name) ? "" : "--format.*";
    assert.match(out, new RegExp(`${format}Examples:\n  fpt ${name.trim()}`, "s"));
  }));
});

Deno.test(
  "with two bounds, --times says which one each passage reached",
  NEEDS_PERMISSIONS,
  async () => {
    using scratch = scratchFolder();
    const problem = "--leak 0 --noise 0.5 --offset 0.5 --lower -1";
    await fpt(
      `solve ${problem} --method langevin --t-max 30 --paths 4000 --times t.csv`,
      scratch.path,
    );
    const [header, ...rows] = (await Deno.readTextFile(`${scratch.path}/t.csv`)).trim().split("\n");
    assert.deepEqual([header, rows.length], ["time,upper", 4000]);
    assert(rows.every((row) => /^[\d.]+,[01]$/.test(row)));
    const share = rows.filter((row) => row.endsWith(",1")).length / rows.length;
    assert(Math.abs(share - 1 / (1 + Math.exp(-1))) < 0.03, `${share}`);
  },
);

Deno.test("compare tests both bounds, and leaves the formulas out", NEEDS_PERMISSIONS, async () => {
  const line = "compare --leak 0 --noise 0.5 --offset 0.8 --lower -1 --t-max 2 --paths 1e4";
  const [text, biased] = await Promise.all([fpt(line), fpt(`${line} --scheme naive --dt 0.1`)]);
  assert.deepEqual([text.code, biased.code], [0, 1]);
  assert.match(text.out, /downwards at the lower bound[^]* 0\.0e\+0 .*\n +\d\.\de-2 /);
  assert.match(text.err, /corrected-rate: left out: .* the paper's model/);
  assert.match(biased.out, /off by .* at the threshold/);
});
