// A small, correct sampler behind the solver protocol. Put your own code in `simulate`.
//   deno task fpt verify --command "deno run examples/adapter.ts" --tol 1e-3
import { createInterface } from "node:readline";
import process from "node:process";
import type { SolverReply, SolverRequest } from "../mod.ts";
import { seedrandom } from "../src/deps/seedrandom.ts";

const DT = 1 / 32;

/** Exact steps of the free process, with a test for crossings between them. */
export function simulate({ problem, tMax, seed, paths }: SolverRequest): SolverReply {
  const { noise, start, threshold, drive } = problem;
  if (typeof threshold !== "number" || drive.slope || drive.table) {
    return { unsupported: "only tones at a fixed threshold" };
  }
  // The path that x follows without noise, once the start is forgotten.
  const orbit = (t: number): number =>
    drive.tones.reduce(
      (sum, { amplitude, omega, phase }) =>
        sum + amplitude / Math.hypot(1, omega) * Math.cos(omega * t + phase - Math.atan(omega)),
      drive.offset,
    );
  const room = Array.from(
    { length: Math.ceil(tMax / DT) + 1 },
    (_, k) => threshold - orbit(k * DT),
  );
  const decay = Math.exp(-DT);
  const spread = Math.sqrt(noise * (1 - decay * decay));
  const bridge = noise * Math.sinh(DT);
  const random = seedrandom.xor4096(`${seed}`);

  const times: number[] = [];
  for (let path = 0; path < paths; path++) {
    let y = start - orbit(0);
    for (let k = 1; k < room.length; k++) {
      const before = room[k - 1] - y;
      const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
      y = y * decay + spread * normal;
      const exponent = before * (room[k] - y) / bridge;
      if (exponent > 40 || random() >= Math.exp(-exponent)) continue;
      times.push((k - 0.5) * DT);
      break;
    }
  }
  return { times, paths };
}

if (import.meta.main) {
  for await (const line of createInterface({ input: process.stdin })) {
    console.log(JSON.stringify(simulate(JSON.parse(line))));
  }
}
