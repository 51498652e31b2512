import { seedrandom } from "../deps/seedrandom.ts";

/** A reproducible source of random numbers. */
export interface RandomStream {
  /** Uniform on [0, 1), with 52 random bits. */
  uniform(): number;
  /** Standard normal. */
  normal(): number;
  /** 32 random bits. */
  word(): number;
}

/** The reference stream for a seed and any further labels; different labels give unrelated streams. */
export function randomStream(...labels: (number | string)[]): RandomStream {
  // ARC4 cycles its key, so without the closing bracket "1" and "11" would be one stream.
  const uniform = seedrandom(`[${labels.join(",")}]`);
  let spare: number | undefined;
  return {
    uniform,
    word: (): number => uniform.int32(),
    normal(): number {
      const kept = spare;
      spare = undefined;
      if (kept !== undefined) return kept;
      const radius = Math.sqrt(-2 * Math.log1p(-uniform()));
      const angle = 2 * Math.PI * uniform();
      spare = radius * Math.sin(angle);
      return radius * Math.cos(angle);
    },
  };
}
