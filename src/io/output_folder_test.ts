import { assert } from "../deps/assert.ts";
import { InputError } from "../model/errors.ts";
import { scratchFolder } from "../testing/command_line.ts";
import { granted } from "../testing/permissions.ts";
import { requireWritableFolder, writeFolder } from "./output_folder.ts";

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
