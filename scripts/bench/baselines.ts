/** The textbook methods that the benchmark measures ours against, written plainly but not slowly. */
import { seedrandom } from "../../src/deps/seedrandom.ts";
import type { FullProblem } from "../../src/model/problem.ts";
import { reduce } from "../../src/numerics/reduce.ts";

/** Ricciardi's equation by the trapezoid rule with step `h`: order 1.5, at a cost of (tMax/h)². */
export function trapezoidDensity(problem: FullProblem, tMax: number, h: number): Float64Array {
  const { noise, distance, headroom } = reduce(problem, tMax);
  const t = Float64Array.from({ length: Math.round(tMax / h) + 1 }, (_, i) => i * h);
  const mean = t.map((time) => headroom.evolve(distance, 0, time));
  const decay = t.map((lag) => Math.exp(-lag));
  const precision = t.map((lag) => -1 / (noise * Math.expm1(-2 * lag)));
  const height = precision.map((p) => Math.sqrt(p / (2 * Math.PI)));
  const kernel = (m: number, lag: number, b: number): number =>
    height[lag] * Math.exp(-m * m * precision[lag] / 2) * (2 * noise * m * precision[lag] - b);
  const density = new Float64Array(t.length);
  for (let i = 1; i < t.length; i++) {
    const b = headroom.at(t[i]);
    let sum = 0;
    for (let j = 1; j < i; j++) {
      sum += density[j] * kernel(mean[i] - mean[j] * decay[i - j], i - j, b);
    }
    density[i] = kernel(mean[i], i, b) - h * sum;
  }
  return density;
}

/** One path at a time by Euler steps with no test between them. Returns the passage times. */
export function eulerTimes(
  problem: FullProblem,
  tMax: number,
  dt: number,
  paths: number,
): number[] {
  const { noise, distance, headroom } = reduce(problem, tMax);
  const pull = Float64Array.from({ length: Math.round(tMax / dt) }, (_, k) => headroom.at(k * dt));
  const spread = Math.sqrt(2 * noise * dt);
  const random = seedrandom.xor128("baseline");
  const times: number[] = [];
  for (let path = 0; path < paths; path++) {
    let [u, k, spare] = [distance, 0, 0];
    for (; k < pull.length && u > 0; k++) {
      let normal = spare;
      if (k % 2 === 0) {
        const radius = Math.sqrt(-2 * Math.log(1 - random()));
        const angle = 2 * Math.PI * random();
        normal = radius * Math.cos(angle);
        spare = radius * Math.sin(angle);
      }
      u += (pull[k] - u) * dt + spread * normal;
    }
    if (u <= 0) times.push(k * dt);
  }
  return times;
}
