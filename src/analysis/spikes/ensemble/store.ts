import { OutOfWork } from "../torus_waits.ts";

const CHUNK = { first: 2 ** 12, largest: 2 ** 18 };

/** Gives an array of this many zeros. */
export type Store = (size: number) => Float64Array;

/** Cuts small arrays from large ones, which is far cheaper than making each. */
export function arrayStore(mostEntries: number = Infinity): Store {
  let [chunk, used, entries] = [new Float64Array(0), 0, 0];
  return (size) => {
    if (used + size > chunk.length) {
      const length = Math.max(size, CHUNK.first, Math.min(entries, CHUNK.largest));
      if ((entries += length) > mostEntries) throw new OutOfWork();
      [chunk, used] = [new Float64Array(length), 0];
    }
    return chunk.subarray(used, used += size);
  };
}
