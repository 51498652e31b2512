// @ts-nocheck: AssemblyScript, whose own compiler checks it; see scripts/build/kernel.ts.
/**
 * Steps a block of paths, four at a time in single precision. It knows no scheme: the host gives it
 * the coefficients of each step. A path is held as its deviation from the free mean, in the host's unit,
 * so rounding stays relative to the spread of the paths however weak the noise or near the start.
 *
 * Only exactly rounded operations are used, so every machine gives the same bits.
 */

/** The most paths in a block. Their arrays, the pool and the directions fit a first-level cache. */
export const BLOCK_PATHS: i32 = 2048;
/** The most steps in one call. */
export const CHUNK_STEPS: i32 = 256;
export const POOL_SIZE: i32 = 1024;
export const DIRECTION_COUNT: i32 = 2048;

const VECTOR: i32 = 16;
const PAIR: i32 = 2 * VECTOR;
const PATH_BYTES: i32 = 4 * BLOCK_PATHS + PAIR;
const POOL_BYTES: i32 = 4 * POOL_SIZE;
/** Two normal numbers take 32 bits for their radius and 16 for their angle. */
const RADIUS_BYTES: i32 = 2 * POOL_SIZE;
const ANGLE_BYTES: i32 = POOL_SIZE;
const DIRECTION_MASK: i32 = 8 * (DIRECTION_COUNT - 1);
const STEP_BYTES: i32 = 28;
const CROSSING_BYTES: i32 = 24;

/** From the host: four words of xoshiro128+ for each of eight lanes. */
export const STATE: usize = memory.data(4 * PAIR, VECTOR);
/** From the host: √2·(cos θ, sin θ) for evenly spaced θ. */
export const DIRECTIONS: usize = memory.data(8 * DIRECTION_COUNT, VECTOR);
/** From the host, for each step: relaxation, spread, bridge, and the means before and after from each bound. */
export const STEPS: usize = memory.data(STEP_BYTES * CHUNK_STEPS, VECTOR);
/** For each crossing: step, path, deviation before and after, a normal number, a random word. */
export const CROSSINGS: usize = memory.data(CROSSING_BYTES * BLOCK_PATHS, VECTOR);
/** Normal numbers, and the words that they are made from: first all radii, then all angles. */
export const POOL: usize = memory.data(POOL_BYTES, VECTOR);
export const POOL_WORDS: usize = memory.data(RADIUS_BYTES + ANGLE_BYTES, VECTOR);
const DEVIATIONS: usize = memory.data(2 * PATH_BYTES, VECTOR);
const PATH_NUMBERS: usize = memory.data(PATH_BYTES, VECTOR);
/** The offsets of the groups of eight paths of which one is within reach of a bound. */
const NEAR: usize = memory.data(BLOCK_PATHS / 2 + 4, VECTOR);
/** Random numbers for those groups. */
const WORDS: usize = memory.data(PATH_BYTES, VECTOR);

// Engines rebuild a literal vector at every use, so constants are read from memory instead.
/** ln m = z·p(z²) with z = (m − 1)/(m + 1), to 1.2e-7 for m in [1/√2, √2]; the terms of −p. */
const LOG_SERIES: usize = memory.data<f32>([-2.000000236, -0.666522667, -0.412949092]);
const ONE: usize = memory.data<f32>([1]);
const HALF: usize = memory.data<f32>([0.5]);
const MINUS_LN2: usize = memory.data<f32>([-0.69314718056]);
/** The bits of 2^31/√2 and of 1/√2. */
const SCALED_ROOT_HALF: usize = memory.data<i32>([0x4eb504f3]);
const ROOT_HALF: usize = memory.data<i32>([0x3f3504f3]);
const MANTISSA: usize = memory.data<i32>([0x007fffff]);
/** Just above 32·ln 2, the largest exponential variate. */
const LARGEST_EXPONENTIAL: f32 = 22.25;

let hasLower: bool = false;
let live: i32 = 0;
let poolUsed: i32 = 0;
let current: usize = 0;
let previous: usize = 0;

function constant(address: usize): v128 {
  return v128.load32_splat(address);
}

/**
 * Writes xoshiro128+ output, whose weak lowest bits are either dropped or lost to rounding. Two
 * vectors of generators run side by side, because one alone waits on its own results.
 */
function fillWords(target: usize, bytes: i32): void {
  let a0 = v128.load(STATE), b0 = v128.load(STATE, 16);
  let c0 = v128.load(STATE, 32), d0 = v128.load(STATE, 48);
  let a1 = v128.load(STATE, 64), b1 = v128.load(STATE, 80);
  let c1 = v128.load(STATE, 96), d1 = v128.load(STATE, 112);
  for (let at = target, end = target + bytes; at < end; at += PAIR) {
    v128.store(at, i32x4.add(a0, d0));
    v128.store(at, i32x4.add(a1, d1), VECTOR);
    const ca0 = v128.xor(c0, a0), db0 = v128.xor(d0, b0);
    const ca1 = v128.xor(c1, a1), db1 = v128.xor(d1, b1);
    a0 = v128.xor(a0, db0);
    a1 = v128.xor(a1, db1);
    c0 = v128.xor(ca0, i32x4.shl(b0, 9));
    c1 = v128.xor(ca1, i32x4.shl(b1, 9));
    b0 = v128.xor(b0, ca0);
    b1 = v128.xor(b1, ca1);
    d0 = v128.or(i32x4.shl(db0, 11), i32x4.shr_u(db0, 21));
    d1 = v128.or(i32x4.shl(db1, 11), i32x4.shr_u(db1, 21));
  }
  v128.store(STATE, a0);
  v128.store(STATE, b0, 16);
  v128.store(STATE, c0, 32);
  v128.store(STATE, d0, 48);
  v128.store(STATE, a1, 64);
  v128.store(STATE, b1, 80);
  v128.store(STATE, c1, 96);
  v128.store(STATE, d1, 112);
}

/** Replaces each word by −ln U, with U = (k + ½)/2^31 for its upper 31 bits k. */
function wordsToExponentials(target: usize, bytes: i32): void {
  const half = constant(HALF), one = constant(ONE), minusLn2 = constant(MINUS_LN2);
  const scaledRootHalf = constant(SCALED_ROOT_HALF), rootHalf = constant(ROOT_HALF);
  const mantissaBits = constant(MANTISSA);
  const p0 = constant(LOG_SERIES), p1 = constant(LOG_SERIES + 4), p2 = constant(LOG_SERIES + 8);
  for (let at = target, end = target + bytes; at < end; at += VECTOR) {
    const scaled = f32x4.add(f32x4.convert_i32x4_s(i32x4.shr_u(v128.load(at), 1)), half);
    const bits = i32x4.sub(scaled, scaledRootHalf);
    const exponent = f32x4.convert_i32x4_s(i32x4.shr_s(bits, 23));
    const mantissa = i32x4.add(v128.and(bits, mantissaBits), rootHalf);
    const z = f32x4.div(f32x4.sub(mantissa, one), f32x4.add(mantissa, one));
    const square = f32x4.mul(z, z);
    const series = f32x4.add(f32x4.mul(f32x4.add(f32x4.mul(p2, square), p1), square), p0);
    v128.store(at, f32x4.add(f32x4.mul(exponent, minusLn2), f32x4.mul(series, z)));
  }
}

/** The two directions that the middle bits of the halves of a word choose. */
function directions(word: u32): v128 {
  const first = v128.load64_zero(word & DIRECTION_MASK, DIRECTIONS);
  return v128.load64_lane((word >> 16) & DIRECTION_MASK, first, 1, DIRECTIONS);
}

/** Box–Muller, from `POOL_WORDS` to `POOL`. */
export function wordsToNormals(): void {
  wordsToExponentials(POOL_WORDS, RADIUS_BYTES);
  for (let at = 0; at < ANGLE_BYTES; at += 8) {
    const radii = f32x4.sqrt(v128.load(2 * at, POOL_WORDS));
    const low = directions(load<u32>(at, POOL_WORDS + RADIUS_BYTES));
    const high = directions(load<u32>(at, POOL_WORDS + RADIUS_BYTES + 4));
    v128.store(4 * at, f32x4.mul(low, f32x4.shuffle(radii, radii, 0, 0, 1, 1)), POOL);
    v128.store(4 * at, f32x4.mul(high, f32x4.shuffle(radii, radii, 2, 2, 3, 3)), POOL + VECTOR);
  }
}

/** Fills `POOL` with fresh standard normal numbers. */
export function refill(): void {
  fillWords(POOL_WORDS, RADIUS_BYTES + ANGLE_BYTES);
  wordsToNormals();
  poolUsed = 0;
}

/** The two small terms are joined first, so that a tiny relaxation is not rounded away. */
function stepped(before: v128, normals: v128, relaxation: v128, spread: v128): v128 {
  return f32x4.add(before, f32x4.sub(f32x4.mul(spread, normals), f32x4.mul(relaxation, before)));
}

/** u·u′, from the deviations before and after a step. */
function product(before: v128, after: v128, meanBefore: v128, meanAfter: v128): v128 {
  return f32x4.mul(f32x4.add(before, meanBefore), f32x4.add(after, meanAfter));
}

/** The same for the lower bound, from which a deviation takes a path away. */
function lowerProduct(before: v128, after: v128, meanBefore: v128, meanAfter: v128): v128 {
  return f32x4.mul(f32x4.sub(meanBefore, before), f32x4.sub(meanAfter, after));
}

/** Moves every path by one step. Returns the bytes written to `NEAR`. */
function move(step: usize, twoBounds: bool): i32 {
  const relaxation = constant(step);
  const spread = constant(step + 4);
  const reach = f32x4.splat(load<f32>(step, 8) * LARGEST_EXPONENTIAL);
  const meanBefore = constant(step + 12);
  const meanAfter = constant(step + 16);
  const lowerBefore = constant(step + 20);
  const lowerAfter = constant(step + 24);
  const source = current;
  const target = previous;
  const bytes = (4 * live + PAIR - 1) & -PAIR;
  let near = 0;
  for (let at = 0; at < bytes;) {
    if (poolUsed == POOL_BYTES) refill();
    const normals = POOL + poolUsed - at;
    const end = min(bytes, at + POOL_BYTES - poolUsed);
    poolUsed += end - at;
    for (; at < end; at += PAIR) {
      const low = v128.load(source + at);
      const high = v128.load(source + at, VECTOR);
      const newLow = stepped(low, v128.load(normals + at), relaxation, spread);
      const newHigh = stepped(high, v128.load(normals + at, VECTOR), relaxation, spread);
      v128.store(target + at, newLow);
      v128.store(target + at, newHigh, VECTOR);
      // Empty lanes come last, and this minimum ignores a NaN in its second argument.
      let least = f32x4.pmin(
        product(low, newLow, meanBefore, meanAfter),
        product(high, newHigh, meanBefore, meanAfter),
      );
      if (twoBounds) {
        least = f32x4.pmin(least, lowerProduct(low, newLow, lowerBefore, lowerAfter));
        least = f32x4.pmin(least, lowerProduct(high, newHigh, lowerBefore, lowerAfter));
      }
      // Always written and only sometimes kept, because a branch here would be mispredicted.
      store<i32>(near, at, NEAR);
      near += i32(v128.any_true(f32x4.le(least, reach))) << 2;
    }
  }
  current = target;
  previous = source;
  return near;
}

/** Writes the record of a crossing and fills the gap with the last path, so that lanes stay full. */
function remove(at: i32, index: i32, record: usize): void {
  store<i32>(record, index);
  store<i32>(record, load<i32>(PATH_NUMBERS + at), 4);
  store<f32>(record, load<f32>(previous + at), 8);
  store<f32>(record, load<f32>(current + at), 12);
  const last = 4 * --live;
  store<f32>(current + at, load<f32>(current + last));
  store<i32>(PATH_NUMBERS + at, load<i32>(PATH_NUMBERS + last));
  // An empty lane holds NaN, which fails every comparison and so never crosses.
  store<f32>(current + last, NaN);
}

/** Gives each record from `first` to `end` the random numbers that time its crossing. */
function drawTimings(first: usize, end: usize): void {
  for (let record = first; record < end;) {
    if (poolUsed == POOL_BYTES) refill();
    fillWords(WORDS, PAIR);
    for (let at = 0; at < PAIR && record < end; at += 4, record += CROSSING_BYTES) {
      store<f32>(record, load<f32>(POOL + poolUsed + at), 16);
      store<i32>(record, load<i32>(WORDS + at), 20);
    }
    poolUsed += PAIR;
  }
}

/**
 * Ends the near paths with probability exp(−u·u′/bridge), that is, when u·u′ is at most the bridge
 * times an exponential variate. Of two bounds the smaller product counts: the host keeps steps so
 * short that the other is out of reach. Returns the end of the records, which begin at `first`.
 */
function absorb(step: usize, index: i32, near: i32, first: usize, twoBounds: bool): usize {
  const bridge = constant(step + 8);
  const meanBefore = constant(step + 12);
  const meanAfter = constant(step + 16);
  const lowerBefore = constant(step + 20);
  const lowerAfter = constant(step + 24);
  let record = first;
  fillWords(WORDS, 8 * near);
  wordsToExponentials(WORDS, 8 * near);
  // From the back, so that a path that fills a gap has had its turn.
  for (let i = near - 4; i >= 0; i -= 4) {
    const at = load<i32>(i, NEAR);
    const oldLow = v128.load(previous + at), oldHigh = v128.load(previous + at, VECTOR);
    const newLow = v128.load(current + at), newHigh = v128.load(current + at, VECTOR);
    let low = product(oldLow, newLow, meanBefore, meanAfter);
    let high = product(oldHigh, newHigh, meanBefore, meanAfter);
    if (twoBounds) {
      low = f32x4.pmin(low, lowerProduct(oldLow, newLow, lowerBefore, lowerAfter));
      high = f32x4.pmin(high, lowerProduct(oldHigh, newHigh, lowerBefore, lowerAfter));
    }
    let crossed = i32x4.bitmask(f32x4.le(low, f32x4.mul(bridge, v128.load(8 * i, WORDS)))) |
      i32x4.bitmask(f32x4.le(high, f32x4.mul(bridge, v128.load(8 * i, WORDS + VECTOR)))) << 4;
    while (crossed != 0) {
      const lane = 31 - clz(crossed);
      crossed ^= 1 << lane;
      remove(at + 4 * lane, index, record);
      record += CROSSING_BYTES;
    }
  }
  drawTimings(first, record);
  return record;
}

/** Uniform on ±½, and never at either end. */
function centredUniform(word: u32): f32 {
  return (f32(word >> 9) + 0.5) / f32(1 << 23) - 0.5;
}

/** Starts `paths` paths evenly over `startWidth` around the free mean. The host has written `STATE`. */
export function begin(paths: i32, startWidth: f32, bounds: i32): void {
  hasLower = bounds == 2;
  live = paths;
  poolUsed = POOL_BYTES;
  current = DEVIATIONS;
  previous = DEVIATIONS + PATH_BYTES;
  if (startWidth > 0) fillWords(WORDS, 4 * paths);
  for (let path = 0; path < paths + 8; path++) {
    const deviation: f32 = startWidth > 0
      ? startWidth * centredUniform(load<u32>(WORDS + 4 * path))
      : 0;
    store<f32>(DEVIATIONS + 4 * path, path < paths ? deviation : NaN);
    store<i32>(PATH_NUMBERS + 4 * path, path);
  }
}

function takeSteps(count: i32, twoBounds: bool): void {
  let record = CROSSINGS;
  for (let index = 0; index < count && live > 0; index++) {
    const step = STEPS + STEP_BYTES * index;
    const near = inline.always(move(step, twoBounds));
    if (near > 0) record = inline.always(absorb(step, index, near, record, twoBounds));
  }
}

/** Takes the first `count` steps of `STEPS`. Returns the number of records in `CROSSINGS`. */
export function advance(count: i32): i32 {
  const liveBefore = live;
  // Inlined, so that the compiler makes a loop for each case, and one bound pays nothing for two.
  if (hasLower) inline.always(takeSteps(count, true));
  else inline.always(takeSteps(count, false));
  return liveBefore - live;
}
