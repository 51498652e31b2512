import { BandSystem } from "../numerics/band_system.ts";

/** Solves the square system with these entries and right-hand sides. */
export function solveDense(
  entry: (row: number, column: number) => number,
  values: Float64Array,
): Float64Array {
  const n = values.length;
  // One block of a band is a full matrix, and its elimination is the quickest that there is here.
  const system = new BandSystem(n, 0, 0);
  system.reset(1);
  for (let i = 0; i < n; i++) {
    const origin = system.origin(i);
    for (let j = 0; j < n; j++) system.entries[origin + j] = entry(i, j);
  }
  system.values.set(values);
  system.solve();
  return system.values.slice(0, n);
}
