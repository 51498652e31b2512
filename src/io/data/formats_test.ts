import { assert } from "../../deps/assert.ts";
import { fc } from "../../deps/fast_check.ts";
import { gzipSync, zipSync, zlibSync } from "../../deps/fflate.ts";
import { seedrandom } from "../../deps/seedrandom.ts";
import { InputError } from "../../model/errors.ts";
import { type Flags, readFile, readPlain } from "../../testing/data_files.ts";
import { bareLayouts, type Columns, namedLayouts, npy, xlsx } from "../../testing/save_as.ts";
import { Unpacker } from "./formats/unpack.ts";
import { slow } from "../../testing/slow.ts";

const bytesOf = (base64: string) => Uint8Array.from(atob(base64), (x) => x.charCodeAt(0));
const latin1 = (text: string) => bytesOf(btoa(text));

/** As NumPy, SciPy and Octave wrote them. */
const SAVED = {
  times: bytesOf(
    "k05VTVBZAQB2AHsnZGVzY3InOiAnPGY4JywgJ2ZvcnRyYW5fb3JkZXInOiBGYWxzZSwgJ3NoYXBlJzogKDMsKSwgfSAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgIArNzMzMzEw1QAAAAAAAgEtAzczMzMwMVEA=",
  ),
  bigEndianSingle: bytesOf(
    "k05VTVBZAQB2AHsnZGVzY3InOiAnPmY0JywgJ2ZvcnRyYW5fb3JkZXInOiBGYWxzZSwgJ3NoYXBlJzogKDMsKSwgfSAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgIAo/wAAAQBAAAECAAAA=",
  ),
  version4: bytesOf("AAAAAAEAAAADAAAAAAAAAAIAAAB0AAAAAAAAAPg/AAAAAAAAAkAAAAAAAAAQQA=="),
  structureOfCells: bytesOf(
    "TUFUTEFCIDUuMCBNQVQtZmlsZSwgd3JpdHRlbiBieSBPY3RhdmUgNy4zLjAsIDIwMjYtMTItMjEgMDM6MjM6MTggVVRDICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgIAABSU0PAAAAmQAAAHic42NgYDBgYmBgA9IcQAxkMjACMSuUzwjHjAzFYHEWBgeo2AEgLi7IzE4FSZAJSnwTK8jXzcCQl1+SSol+PgaIP2D+h/kX2f+wMIGp90BSz4ZFPTOSek4gloDb9sMeQrM4QGgBB5B5DgTMQ7YfZJ4A3DwOqDmyYHMMkMzhwmIOI5I5zEBTOaH+QdbHQkCfIFAfKMIAGdgNqg==",
  ),
};

Deno.test("files from NumPy, SciPy and Octave are read", async () => {
  assert.deepEqual((await readPlain(SAVED.times)).times, [21.3, 55, 80.2]);
  assert.deepEqual((await readPlain(SAVED.bigEndianSingle)).times, [1.5, 2.25, 4]);
  assert.deepEqual((await readPlain(SAVED.version4)).times, [1.5, 2.25, 4]);
  assert.deepEqual(await readPlain(SAVED.structureOfCells), {
    kind: "spikes",
    times: [1.5, 2.5, 4, 3, 7.25],
    senders: [1, 1, 1, 2, 2],
    tMax: 9,
  });
});

/** A data set of each kind from the same positive numbers, and what it must read as. */
function dataSets(x: number[]): [Columns, object][] {
  const t = x.map((_, i) => i / 4);
  const [senders, counts] = [x.map((_, i) => i % 3), x.map((value) => Math.floor(value) % 50)];
  const flags = x.map((_, i) => Number(i % 4 > 0));
  const where = (flag: number) => x.filter((_, i) => flags[i] === flag);
  return [
    [{ t, density: x }, { kind: "curve", t, density: x }],
    [{ time: x }, { kind: "times", times: x }],
    [{ sender: senders, time: x }, { kind: "spikes", times: x, senders }],
    [{ rt: x, upper: flags }, { kind: "times", times: where(1), lowerTimes: where(0) }],
    [
      { time: x.map((value, i) => flags[i] ? value : 2e6), event: flags },
      { kind: "times", times: x.map((value, i) => flags[i] ? value : NaN), tMax: 2e6 },
    ],
    [
      { from: t, to: t.map((from) => from + 0.25), count: counts },
      { kind: "histogram", edges: [...t, t.length / 4], counts },
    ],
  ];
}

slow.test("any data set, written in any layout, reads back the same", async () => {
  const numbers = fc.array(fc.double({ min: 1e-9, max: 1e6, noNaN: true }), {
    minLength: 5,
    maxLength: 30,
  });
  const property = fc.asyncProperty(numbers, async (x) => {
    for (const [columns, expected] of dataSets(x)) {
      for (const [layout, file] of Object.entries(namedLayouts(columns))) {
        assert.deepEqual(await readPlain(file), expected, `${layout}: ${Object.keys(columns)}`);
      }
      for (const [layout, file] of Object.entries(bareLayouts(columns))) {
        const read = await readPlain(file, { columns: Object.keys(columns) });
        assert.deepEqual(read, expected, `${layout}: ${Object.keys(columns)}`);
      }
    }
  });
  await fc.assert(property, {
    seed: 1,
    numRuns: 4,
    endOnFailure: true,
  });
});

slow.test("a damaged file is read or refused in one line, and nothing else happens", async () => {
  const random = seedrandom.alea("damage");
  const below = (limit: number) => Math.floor(random() * limit);
  const pick = <T>(list: T[]) => list[below(list.length)];
  const files = [
    ...dataSets([3.5, 1.25, 8, 2.75, 6.5, 0.125]).flatMap(([columns]) =>
      Object.values({ ...namedLayouts(columns), ...bareLayouts(columns) })
    ),
    ...Object.values(SAVED).flatMap((file) => Array(5).fill(file)),
  ].map((file) => typeof file === "string" ? latin1(file) : file);
  const tokens = [
    '"',
    ",",
    ";",
    "\n",
    "\n\n",
    " ",
    "\t",
    "#",
    "-",
    "[",
    "]",
    "{}",
    "null",
    "NA",
    "e999",
    "99999999999",
    "\xff\xff\xff\x7f",
    "\0",
  ];
  const flags: Flags[] = [
    {},
    {},
    { kind: "spikes" },
    { kind: "times", tMax: 5 },
    { paths: 9 },
    { kind: "intervals" },
    { columns: ["t"] },
    { columns: ["edges", "count"] },
    { columns: ["t=1", "survival=2"], paths: 9 },
  ];
  let refused = 0;
  const rounds = 2000;
  for (let round = 0; round < rounds; round++) {
    const bytes = [...pick(files)];
    for (let edits = below(4); edits > 0; edits--) {
      const [at, token] = [below(bytes.length), latin1(pick(tokens))];
      pick([
        () => bytes.splice(at, 1, below(256)),
        () => bytes.splice(at, token.length, ...token),
        () => bytes.splice(at, below(12), ...token),
        () => bytes.splice(at),
      ])();
    }
    const given = pick(flags);
    try {
      const { doubts } = await readFile(Uint8Array.from(bytes), given);
      for (const doubt of doubts) doubt.data?.();
    } catch (error) {
      const file = JSON.stringify([String.fromCharCode(...bytes), given]);
      assert(error instanceof InputError, `${(error as Error).stack} for ${file}`);
      assert.match(error.message, /^[^\n]{10,600}$/, `${error.message} for ${file}`);
      refused++;
    }
  }
  assert(refused > rounds / 4 && refused < rounds * 0.95);
});

Deno.test("a binary file that is cut short anywhere is refused", async () => {
  const { gzip, recordArray, npz, compressedNpz, mat6, mat7, xlsx } = namedLayouts({
    t: [1.5, 2.5, 4],
  });
  for (const file of [gzip, recordArray, npz, compressedNpz, mat6, mat7, xlsx] as Uint8Array[]) {
    for (let length = 20; length < file.length; length += 3) {
      await assert.rejects(() => readFile(file.subarray(0, length)), /cut off or damaged|no list/);
    }
  }
});

Deno.test("one changed digit in a compressed file is seen, in any of its parts", () => {
  const text = latin1("1.5\n2.5\n");
  const [gzip, zlib] = [gzipSync, zlibSync].map((pack) => pack(text, { level: 0 }));
  const twice = Uint8Array.of(...gzip, ...gzip);
  const cases: [Uint8Array, (bytes: Uint8Array) => unknown][] = [
    [gzip, (bytes) => new Unpacker("f").gzip(bytes)],
    [twice, (bytes) => new Unpacker("f").gzip(bytes)],
    [zlib, (bytes) => new Unpacker("f").zlib(bytes)],
    [
      zipSync({ a: latin1("0"), b: text }, { level: 0 }),
      (bytes) => new Unpacker("f").zip(bytes, (path) => path === "b"),
    ],
  ];
  for (const [bytes, unpack] of cases) {
    unpack(bytes);
    const changed = bytes.slice();
    changed[String.fromCharCode(...bytes).indexOf("2.5")]++;
    assert.throws(() => unpack(changed), /damaged/);
  }
});

Deno.test("a compressed file is held to the size limit as it unpacks, all its parts together", () => {
  const part = new Uint8Array(600);
  const message = /unpacked, is larger than the limit/;
  const [gzip, zlib, zip] = [1, 2, 3].map(() => new Unpacker("f", 1000));
  assert.deepEqual(gzip.gzip(gzipSync(part)), part);
  assert.throws(() => gzip.gzip(gzipSync(part)), message);
  assert.throws(() => zlib.zlib(zlibSync(new Uint8Array(1001))), message);
  assert.throws(() => zip.zip(zipSync({ a: part, b: part }), () => true), message);
});

Deno.test("what cannot be read is named, with a remedy", async () => {
  const refusals: [Uint8Array | string, RegExp][] = [
    [latin1("MATLAB 7.3 MAT-file"), /version 7\.3.*-v7/],
    [latin1("\x89HDF\r\n"), /HDF5.*\.npz/],
    [gzipSync(latin1("X\n\0\0\0\x03")), /R data file.*write\.csv/],
    [latin1("\x80\x04\x95"), /pickle/],
    [npy([], "2,", "'|O'"), /pickled Python objects/],
    [npy([1, 2], "1,", "'<c16'"), /the type "<c16"/],
    [npy(Array(8).fill(1), "2, 2, 2"), /2 × 2 × 2/],
    [zipSync({ "content.xml": latin1("<x/>") }), /no \.npz, \.xlsx or single table/],
    ["# name: t\n# type: matrix\n# rows: 3\n# columns: 1\n 1\n 2\n", /2 of 3 numbers/],
  ];
  for (const [file, message] of refusals) await assert.rejects(() => readFile(file), { message });
});

Deno.test("of several sheets with numbers, the user chooses one", async () => {
  const file = xlsx({ notes: [["words"]], a: [[1.5], [2.5]], b: [["time"], [3.5], [""], [4.5]] });
  await assert.rejects(() => readFile(file), /--sheet "a"/);
  assert.deepEqual((await readPlain(file, { sheet: "b" })).times, [3.5, NaN, 4.5]);
});
