/** Decoding a file, and writing a folder. */
import { assert } from "../deps/assert.ts";
import { InputError } from "../model/errors.ts";
import { scratchFolder } from "../testing/command_line.ts";
import { granted } from "../testing/permissions.ts";
import { decodeText } from "./decode_text.ts";
import { requireWritableFolder, writeFolder } from "./output_folder.ts";

const TEXT = '{"time (µs)": 1.5}\r\n';
const codes = (text: string) => [...text].map((character) => character.charCodeAt(0));
const decode = (bytes: Iterable<number>) => decodeText("f", Uint8Array.from(bytes));

Deno.test("UTF-8, UTF-16 and a legacy code page give one text, with or without a mark", () => {
  for (const text of [TEXT, `\ufeff${TEXT}`]) {
    assert.equal(decode(new TextEncoder().encode(text)), TEXT);
    assert.equal(decode(codes(text).flatMap((code) => [code & 255, code >> 8])), TEXT);
    assert.equal(decode(codes(text).flatMap((code) => [code >> 8, code & 255])), TEXT);
  }
  assert.equal(decode(codes(TEXT)), TEXT);
});

Deno.test("binary files are refused, by name where it is known", () => {
  assert.throws(() => decode(codes("\x93NUMPY\x01\x00")), /NumPy array; save it as plain text/);
  assert.throws(() => decode(new Uint8Array(Float64Array.of(1, 2).buffer)), /not text/);
});

function test(name: string, body: (folder: string) => Promise<void>) {
  Deno.test(name, { ignore: !granted("read", "write") }, async () => {
    using scratch = scratchFolder();
    await body(scratch.path);
  });
}

function contents(folder: string) {
  const names = [...Deno.readDirSync(folder)].map(({ name }) => name);
  return Object.fromEntries(
    names.map((name) => [name, Deno.readTextFileSync(`${folder}/${name}`)]),
  );
}

test("checking a folder creates nothing, and writing keeps its other files", async (root) => {
  const folder = `${root}/new/deeper`;
  assert.deepEqual(await requireWritableFolder(folder, ["a"]), []);
  assert.deepEqual(contents(root), {});
  await writeFolder(folder, new Map([["a", "old"], ["mine", "kept"]]));
  assert.deepEqual(await requireWritableFolder(folder, ["a", "b"]), ["a"]);
  await writeFolder(folder, new Map([["a", "1"], ["b", "2"]]));
  assert.deepEqual(contents(folder), { a: "1", b: "2", mine: "kept" });
});

test("a file that cannot be written leaves the folder as it was", async (folder) => {
  await writeFolder(folder, new Map([["a", "old"]]));
  await assert.rejects(writeFolder(folder, new Map([["a", "new"], ["no/b", ""]])), InputError);
  assert.deepEqual(contents(folder), { a: "old" });
});

test("a file in place of the folder, or a folder in place of a file, is refused", async (root) => {
  await writeFolder(`${root}/inner`, new Map([["a", ""]]));
  await assert.rejects(requireWritableFolder(`${root}/inner/a`, []), /it is a file/);
  await assert.rejects(requireWritableFolder(`${root}/inner/a/b`, []), InputError);
  await assert.rejects(requireWritableFolder(root, ["inner"]), /it is a folder/);
});
