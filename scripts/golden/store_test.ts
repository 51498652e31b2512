import { assert } from "../../src/deps/assert.ts";
import { NEEDS_PERMISSIONS, scratchFolder } from "../../src/testing/command_line.ts";
import { type Dataset, drift } from "./dataset.ts";
import { checkGolden, writeGolden } from "./store.ts";

function dataset(file: string, value: number, gap = 0): Dataset {
  const labels = { problem: {}, method: "a", witness: "b", tolerance: 1e-10 };
  return {
    file,
    ...labels,
    compute: () => ({ x: [1, value] }),
    disagreement: () => Promise.resolve(gap),
  };
}

Deno.test("drift is a changed value, a NaN or a changed shape", () => {
  const found = (x: number[]) => drift(dataset("a", 0), { x }, { x: [1, 0.5] });
  assert.deepEqual(found([1, 0.5 + 1e-12]), []);
  for (const x of [[1, 0.5 + 1e-9], [1, NaN], [1]]) assert.equal(found(x).length, 1);
});

Deno.test("golden data are replaced whole or not at all", NEEDS_PERMISSIONS, async () => {
  using scratch = scratchFolder();
  const folder = `${scratch.path}/computed`;
  const first = [dataset("a.csv", 0.5), dataset("b.csv", 0.25)];
  assert.equal(await writeGolden(folder, first, () => {}), undefined);
  for (const gap of [2e-9, NaN]) {
    const refusal = await writeGolden(
      folder,
      [dataset("a.csv", 9), dataset("b.csv", 9, gap)],
      () => {},
    );
    assert.match(refusal!, /b\.csv.*nothing was written/);
  }
  assert.deepEqual(await checkGolden(folder, first), []);

  const second = [first[0], dataset("b.csv", 0.26)];
  assert.match((await checkGolden(folder, second)).join(), /^b\.csv: x is off by 1\.0e-2/);
  assert.equal(await Deno.readTextFile(`${folder}/b.csv`), "x\n1\n0.25\n");
  await writeGolden(folder, second, () => {});
  assert.deepEqual([await checkGolden(folder, second), scratch.names()], [[], ["computed"]]);
});
