/** Points that fill the unit cube more evenly than random ones, also in any two or three coordinates. */
import { randomStream } from "../numerics/random.ts";

/** Digits that are worth less than this are left out. */
const FINEST_DIGIT = 1e-9;

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let n = 2; primes.length < count; n++) if (primes.every((p) => n % p)) primes.push(n);
  return primes;
}

/** Halton's sequence. The seed shuffles the digits of each coordinate, and shifts it. */
export class HaltonSequence {
  private readonly coordinates: { digits: number[]; shift: number }[];

  constructor(dimensions: number, seed: number) {
    const { uniform } = randomStream(seed, "halton");
    this.coordinates = firstPrimes(dimensions).map((base) => {
      const ranks = Array.from({ length: base }, () => uniform());
      return { digits: [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b]), shift: uniform() };
    });
  }

  /** Coordinate k of a point: its index, written in the k-th prime base and read backwards. */
  at(index: number, k: number): number {
    const { digits, shift } = this.coordinates[k];
    const base = digits.length;
    let place = shift;
    for (let worth = 1 / base, rest = index; worth > FINEST_DIGIT; worth /= base) {
      place += worth * digits[rest % base];
      rest = Math.floor(rest / base);
    }
    return place % 1;
  }
}
