/** What every command promises about the files that it is given. */
import { gunzipSync } from "node:zlib";
import { assert } from "../deps/assert.ts";
import { tsvChunks } from "../io/formats.ts";
import { InputError } from "../model/errors.ts";
import { nearestName } from "../model/nearest_name.ts";
import { NEEDS_PERMISSIONS, scratchFolder, shell } from "../testing/command_line.ts";
import { parseArguments } from "./command.ts";
import { guardFiles } from "./file_guard.ts";
import { shellLine } from "./invocation.ts";
import { outputAt } from "./output_flags.ts";

const ENTRY = `${import.meta.dirname}/../../fpt.ts`;
const SAMPLE = "solve --noise 1 --t-max 2 --step 1 --method langevin --paths 50 --threads 1";

/** Gives the test a shell that knows `fpt`, in a folder of its own. */
function test(name: string, body: (sh: typeof shell, folder: string) => Promise<void>) {
  Deno.test(name, NEEDS_PERMISSIONS, async () => {
    using scratch = scratchFolder();
    const fpt = shellLine([Deno.execPath(), "run", "-q", "--allow-read", "--allow-write", ENTRY]);
    await body((line) => shell(`fpt() { ${fpt} "$@"; }; ${line}`, scratch.path), scratch.path);
  });
}

/** Puts a command line to the guard alone. @ stands for the folder. */
async function guard(line: string, folder: string) {
  const [name, ...words] = line.split(" ").map((word) => word.replace("@", `${folder}/`));
  const { command } = await import(`./${name}.ts`);
  await guardFiles(command, parseArguments(name, command, words));
}

test("no output may be an input, another output or protected, by any name", async (sh, folder) => {
  await sh(
    "echo 1 > a; ln -s a soft; ln a hard; mkdir -p d/e; ln -s d/e deep; ln -s new dangling; " +
      "echo 1 > locked; chmod 444 locked; ln -s locked to-locked; echo 1 > s.partial; " +
      "cp -p locked d/index.html; echo 1 > d/e/inner",
  );
  const refusals: [string, RegExp][] = [
    ["solve --problem @a --out @a", /overwrite --problem/],
    ["solve --at @a --out @soft", /overwrite --at/],
    ["stats --drive @soft --out @hard", /overwrite --drive/],
    ["check @b @a --plot @d/../a", /overwrite the data/],
    ["merge @d/e/inner --times @deep/inner", /overwrite the data/],
    ["verify --expected-failures @a --report @hard", /overwrite --expected-failures/],
    ["verify --command @a --out @a", /overwrite --command/],
    ["sweep --problem @s.partial --out @s", /overwrite --problem/],
    ["solve --times @new --out @./new", /named twice/],
    ["solve --times @new --out @dangling", /named twice/],
    ["solve --times @deep/new --out @d/e/new", /named twice/],
    ["solve --times - --out /dev/stdout", /both on stdout/],
    ["check - --problem /dev/stdin", /both on stdin/],
    ["rate --out @locked", /write-protected/],
    ["rate --out @to-locked", /write-protected/],
    ["paper --out @d", /write-protected/],
    ["paper --out -", /name a folder/],
  ];
  for (const [line, message] of refusals) {
    await assert.rejects(guard(line, folder), { name: "InputError", message }, line);
  }
  await guard("solve --problem @a --drive @a --out /dev/null --times /dev/null", folder);
  await guard("solve --problem @locked --out @a --times @dangling --plot -", folder);
});

test("a redirection counts as naming the file", async (sh) => {
  const { out, err } = await sh(
    `echo '{"noise":1}' > p; fpt stats --problem - --out p < p; echo $?; ` +
      `fpt stats --problem p >> p; echo $?; cat p`,
  );
  assert.equal(out, '2\n2\n{"noise":1}\n');
  assert.match(err, /the file on stdin.*\n.*on stdout would overwrite --problem/);
});

Deno.test("an ending is honoured or refused, in any case", NEEDS_PERMISSIONS, () => {
  const format = (path: string, asked?: string) =>
    outputAt("out", path, ["csv", "json"], { asked }).format;
  assert.deepEqual(
    ["a.JSON", "a.Json.GZ", "a.txt", "a.dat", "a", "json", "w=0.5", "a.png/b"].map((x) =>
      format(x)
    ),
    ["json", "json", "csv", "csv", "csv", "csv", "csv", "csv"],
  );
  assert.equal(format("a.txt", "json"), "json");
  for (const ending of "PNG svg xlsx npy npy.gz html xml jsonl csv.zip csv.gz.gz".split(" ")) {
    assert.throws(() => format(`a.${ending}`), InputError, ending);
  }
  assert.throws(() => format("a.csv.gz", "json"), /but --format is json/);
});

Deno.test("TSV keeps the commas and tabs inside a cell", () => {
  assert.deepEqual([...tsvChunks(['a,"b,""c""",d\te\n', "1,2,3\n"])], [
    'a\t"b,""c"""\t"d\te"\n',
    "1\t2\t3\n",
  ]);
});

test("TSV, gzip and stdout serve any output", async (sh, folder) => {
  const { out } = await sh(`fpt ${SAMPLE} --times - --out a.TSV.gz`);
  assert.match(out, /^time\n([\d.e-]+\n)+$/);
  const table = gunzipSync(Deno.readFileSync(`${folder}/a.TSV.gz`)).toString();
  assert.match(table, /^t\tdensity\tsurvival\trate\n0\t/);
  const shard = await sh(
    `fpt ${SAMPLE} --shard 1/1 --keep-times --out s.jsonl.gz; fpt merge - --times - < s.jsonl.gz`,
  );
  assert.equal(shard.out, out);
});

test("a closed pipe costs neither the files nor the exit status", async (sh) => {
  const { out } = await sh(
    `{ fpt ${SAMPLE} --times t.csv 2>&1; echo $? > status; } | true; cat status; head -1 t.csv`,
  );
  assert.equal(out, "0\ntime\n");
});

Deno.test("a slip gets the name that was meant, and a stranger gets none", () => {
  const names = ["--t-max", "--tol", "--tau", "--out", "--threshold", "--noise", "--noise-sigma"];
  const slips = ["--tmax", "-tol", "--otu", "--output", "--thresh", "--sigma", "--NIOSE", "--xyz"];
  assert.deepEqual(slips.map((word) => nearestName(word, names)), [
    ...["--t-max", "--tol", "--out", "--out", "--threshold", "--noise-sigma", "--noise"],
    undefined,
  ]);
});

test("commands, flags and choices all suggest", async (sh) => {
  const { err } = await sh("fpt slove; fpt rate --barier=3; fpt solve --method fokker");
  assert.deepEqual(err.match(/(?<=did you mean ).*(?=\?)/g), [
    "solve",
    "--barrier",
    "fokker-planck",
  ]);
});
