// A small sampler behind the solver protocol. Save it as adapter.ts, and run:
//
//   fpt verify --command "deno run adapter.ts" --tol 1e-3
//
// The model is dx = (-x + I(t)) dt + sqrt(2 noise) dW from x = start, absorbed at the threshold,
// with I(t) = offset + the sum of amplitude * cos(omega * t + phase).
import { createInterface } from "node:readline";
import process from "node:process";

interface Drive {
  offset: number;
  slope: number;
  tones: { amplitude: number; omega: number; phase: number }[];
}

interface Request<Threshold = number | object> {
  problem: { noise: number; start: number; threshold: Threshold; drive: Drive };
  tMax: number;
  seed: number;
  paths: number;
  resolution?: number;
}

type Reply = { times: number[]; paths: number } | { unsupported: string };

/** Steps for each unit of time, unless --resolution gives others. */
const RESOLUTION = 32;
/** A crossing less likely than exp(-40) is not worth a random number. */
const NEGLIGIBLE_EXPONENT = 40;

/** Numbers in (0, 1) by Doty-Humphrey's sfc32, since `Math.random` takes no seed. */
function uniformNumbers(seed: number): () => number {
  let [a, b, c, counter] = [0, seed, 0, 1];
  const next = (): number => {
    const word = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + word) | 0;
    return ((word >>> 0) + 0.5) / 2 ** 32;
  };
  // The first numbers of two near seeds are alike.
  for (let i = 0; i < 20; i++) next();
  return next;
}

// ======== YOUR SOLVER: replace this function. ========
/** Exact steps of the free process, with a test for crossings between them. */
function passageTimes(request: Request<number>): number[] {
  const { problem, tMax, seed, paths, resolution = RESOLUTION } = request;
  const { noise, start, threshold, drive } = problem;
  // The path that x follows without noise, once the start is forgotten.
  const orbit = (t: number): number =>
    drive.tones.reduce(
      (sum, { amplitude, omega, phase }) =>
        sum + amplitude / Math.hypot(1, omega) * Math.cos(omega * t + phase - Math.atan(omega)),
      drive.offset,
    );
  const steps = Math.ceil(tMax * resolution);
  const dt = tMax / steps;
  const room = Array.from({ length: steps + 1 }, (_, k) => threshold - orbit(k * dt));
  const decay = Math.exp(-dt);
  const spread = Math.sqrt(noise * (1 - decay * decay));
  const bridge = noise * Math.sinh(dt);
  const random = uniformNumbers(seed);

  const times: number[] = [];
  for (let path = 0; path < paths; path++) {
    let y = start - orbit(0);
    for (let k = 1; k <= steps; k++) {
      const before = room[k - 1] - y;
      const normal = Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
      y = y * decay + spread * normal;
      const exponent = before * (room[k] - y) / bridge;
      if (exponent > NEGLIGIBLE_EXPONENT || random() >= Math.exp(-exponent)) continue;
      times.push((k - random()) * dt);
      break;
    }
  }
  return times;
}
// ======== The rest speaks the protocol. ========

/** The reply to one request. A density solver returns `{ density }`, at 0, step, ... tMax. */
export function simulate(request: Request): Reply {
  const { noise, start, threshold, drive, ...otherKeys } = request.problem;
  const { offset: _offset, tones: _tones, slope, ...otherParts } = drive;
  const hasMore = Object.keys({ ...otherKeys, ...otherParts }).length > 0;
  if (hasMore || slope !== 0 || typeof threshold !== "number") {
    return { unsupported: "only tones at a fixed threshold" };
  }
  const times = passageTimes({ ...request, problem: { noise, start, threshold, drive } });
  return { times, paths: request.paths };
}

if (import.meta.main) {
  for await (const line of createInterface({ input: process.stdin })) {
    console.log(JSON.stringify(simulate(JSON.parse(line))));
  }
}
