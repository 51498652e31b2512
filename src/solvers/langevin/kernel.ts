/** Loads the WebAssembly kernel, whose source is kernel.as.ts. */
import { KERNEL_BASE64 } from "./kernel_bytes.ts";
import type { RandomStream } from "../../numerics/random.ts";

/** The most paths that share one random stream and are stepped together. */
export const BLOCK_PATHS = 2048;
/** The most steps in one call of the kernel. */
export const CHUNK_STEPS = 256;
/** The 32-bit words that describe a step and a crossing. */
export const STEP_WORDS = 7;
export const CROSSING_WORDS = 6;
const STATE_WORDS = 32;

type KernelArray = "STATE" | "DIRECTIONS" | "STEPS" | "CROSSINGS" | "POOL" | "POOL_WORDS";
type KernelSize = "BLOCK_PATHS" | "CHUNK_STEPS" | "POOL_SIZE" | "DIRECTION_COUNT";

/** What kernel.as.ts exports. */
interface KernelExports extends Record<KernelArray | KernelSize, { value: number }> {
  memory: WebAssembly.Memory;
  begin(paths: number, startWidth: number, bounds: number): void;
  advance(steps: number): number;
  refill(): void;
  wordsToNormals(): void;
}

/** Half a spacing off the axes, so that no normal number is always 0. */
function makeDirections(count: number): Float32Array {
  return Float32Array.from({ length: 2 * count }, (_, i) => {
    const angle = 2 * Math.PI * (Math.floor(i / 2) + 0.5) / count;
    return Math.SQRT2 * (i % 2 === 0 ? Math.cos(angle) : Math.sin(angle));
  });
}

/** The finaliser of MurmurHash3: one-to-one on words, and every bit in reaches every bit out. */
function scramble(word: number): number {
  const once = Math.imul(word ^ word >>> 16, 0x85ebca6b);
  const twice = Math.imul(once ^ once >>> 13, 0xc2b2ae35);
  return twice ^ twice >>> 16;
}

/** The random words from which the streams of all blocks of a batch follow. */
export function drawKey(random: RandomStream): Uint32Array {
  return Uint32Array.from({ length: 2 * STATE_WORDS }, () => random.word());
}

let directions: Float32Array | undefined;
let compiled: WebAssembly.Module | undefined;

/** An instance with memory of its own, so that runs on one thread can take turns. */
export class WasmKernel {
  readonly exports: KernelExports;
  /** Two views of its whole memory. */
  readonly floats: Float32Array;
  readonly words: Uint32Array;

  constructor() {
    compiled ??= new WebAssembly.Module(
      Uint8Array.from(atob(KERNEL_BASE64), (character) => character.charCodeAt(0)),
    );
    this.exports = new WebAssembly.Instance(compiled).exports as unknown as KernelExports;
    this.floats = new Float32Array(this.exports.memory.buffer);
    this.words = new Uint32Array(this.exports.memory.buffer);
    directions ??= makeDirections(this.exports.DIRECTION_COUNT.value);
    this.floats.set(directions, this.indexOf("DIRECTIONS"));
  }

  /** Where an array of the kernel begins in `floats` and `words`. */
  indexOf(array: KernelArray): number {
    return this.exports[array].value / 4;
  }

  /** Sets the eight generators to the stream of one block, by hashing its number with the key. */
  seed(key: Uint32Array, block: number): void {
    const state = this.indexOf("STATE");
    for (let i = 0; i < STATE_WORDS; i++) {
      this.words[state + i] = scramble(scramble(key[2 * i] ^ block) + key[2 * i + 1]);
    }
  }
}
