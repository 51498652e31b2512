/** Two textbook solvers as source text, and random one-token changes to them. */
import { seedrandom } from "../../src/deps/seedrandom.ts";
import type { RandomStream } from "../../src/numerics/random.ts";
import { type GeneratedFault, pick } from "./flaws.ts";

// A line's comment lists the causes that a change to it can be.
const PREAMBLE = `
  const { problem: { noise, start, threshold, drive }, tMax, step, seed, paths } = request;
  const { amplitude = 0, omega = 1, phase = 0 } = drive.tones[0] ?? {};`;

const INTEGRAL_EQUATION = `
  const stride = Math.ceil(step * 40), count = Math.round(tMax / step) * stride;
  const t = Array.from({ length: count + 1 }, (_, i) => i * step / stride); // time-unit
  const level = threshold - drive.offset; // offset threshold
  const pull = t.map((s) => level - amplitude * Math.cos(omega * s + phase)); // amplitude phase frequency
  const swing = amplitude / Math.hypot(1, omega); // amplitude
  const room = t.map((s) => level - swing * Math.cos(omega * s + phase - Math.atan(omega))); // amplitude phase frequency
  const decay = t.map((s) => Math.exp(-1 * s)); // leak
  const variance = decay.map((d) => noise * (1 - d * d)); // noise
  const height = variance.map((v) => 1 / Math.sqrt(2 * Math.PI * v)); //
  const kernel = (i, lag, from) => {
    const mean = room[i] - from * decay[lag], v = variance[lag]; //
    return height[lag] * Math.exp(-mean * mean / (2 * v)) * (2 * noise * mean / v - pull[i]); //
  };
  const first = room[0] - threshold + start; // start
  const g = [0];
  for (let i = 1; i <= count; i++) {
    let crossed = 0;
    for (let j = 1; j < i; j++)
      crossed += g[j] * kernel(i, i - j, room[j]); //
    g.push(kernel(i, i, first) - crossed * step / stride); //
  }
  return { density: g.filter((_, i) => i % stride === 0) };`;

const SIMULATOR = `
  const dt = 1 / 32, count = Math.ceil(tMax / dt), random = generator(String(seed));
  const tone = (s) => amplitude * Math.cos(omega * s + phase); // amplitude phase frequency
  const input = Array.from({ length: count }, (_, k) => drive.offset + tone((k + 0.5) * dt)); // offset amplitude phase frequency discretisation
  const decay = Math.exp(-1 * dt); // leak time-unit
  const spread = Math.sqrt(noise * (1 - decay * decay)); // noise
  const bridge = 1 * noise * Math.sinh(dt); // missed-crossings
  const times = [];
  for (let path = 0; path < paths; path++) {
    let x = 1 * start; // start
    for (let k = 0; k < count; k++) {
      const radius = Math.sqrt(-2 * Math.log(1 - random())); // noise
      const normal = radius * Math.cos(2 * Math.PI * random()); // noise offset
      const before = 1 * threshold - x; // missed-crossings threshold
      x = x * decay + input[k] * (1 - decay) + spread * normal; // leak noise offset
      const exponent = before * (1 * threshold - x) / bridge; // missed-crossings threshold
      if (exponent > 20 || random() >= Math.exp(-exponent)) continue;
      times.push((k + 0.5) * dt); // time-shift time-unit
      break;
    }
  }
  return { times, paths };`;

const CHANGES: [RegExp, string[]][] = [
  [/ \+ /g, [" - ", " * "]],
  [/ - /g, [" + "]],
  [/ \* /g, [" / ", " + ", " * 2 * ", " * 0.5 * ", " * 1.1 * "]],
  [/ \/ /g, [" * "]],
  [/\b(1|2|0\.5)\b(?![.\]])/g, ["0", "1", "2", "4", "0.5", "0.9"]],
  [/Math\.cos/g, ["Math.sin"]],
  [/Math\.sqrt/g, [""]],
];

function mutate(source: string, tol: number, random: RandomStream): GeneratedFault {
  const lines = source.split("\n");
  const places = lines.flatMap((line, row) => {
    const [code, comment] = line.split("//");
    if (comment === undefined) return [];
    return CHANGES.flatMap(([pattern, options]) =>
      [...code.matchAll(pattern)].map((match) => ({ row, code, comment, match, options }))
    );
  });
  const { row, code, comment, match, options } = pick(random, places);
  lines[row] = code.slice(0, match.index) + pick(random, options) +
    code.slice(match.index + match[0].length);
  const run = new Function("request", "generator", PREAMBLE + lines.join("\n"));
  return {
    description: lines[row].trim(),
    causes: comment.trim().split(" "),
    tol,
    solve: (request) => run(request, seedrandom.xor128),
  };
}

export const MUTANTS = {
  curves: (random: RandomStream): GeneratedFault => mutate(INTEGRAL_EQUATION, 1e-2, random),
  times: (random: RandomStream): GeneratedFault => mutate(SIMULATOR, 1e-3, random),
};
