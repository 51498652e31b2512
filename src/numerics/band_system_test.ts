import { assert } from "../deps/assert.ts";
import { seedrandom } from "../deps/seedrandom.ts";
import { BandSystem } from "./band_system.ts";

Deno.test("a band system is solved for every block size, also with zeros on its diagonal", () => {
  const random = seedrandom("band");
  for (let block = 1; block <= 9; block++) {
    const [below, above] = [1 + block % 2, 1 + block % 4];
    const system = new BandSystem(block, below, above);
    for (const blocks of [7, 2, 20]) {
      const size = blocks * block;
      const matrix = Array.from(
        { length: size },
        (_, row) =>
          Array.from({ length: size }, (_, column) => {
            const offset = Math.floor(column / block) - Math.floor(row / block);
            return offset < -below || offset > above || row === column ? 0 : random() - 0.5;
          }),
      );
      const times = (x: ArrayLike<number>) =>
        matrix.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));
      const values = times(matrix.map(() => random()));
      system.reset(blocks);
      system.values.set(values);
      matrix.forEach((entries, row) =>
        entries.forEach((entry, column) => {
          if (entry !== 0) system.entries[system.origin(row) + column] = entry;
        })
      );
      system.solve();
      times(system.values).forEach((value, row) =>
        assert.ok(Math.abs(value - values[row]) < 1e-11, `block ${block}, row ${row} of ${size}`)
      );
    }
  }
});
