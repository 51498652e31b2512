// A small density solver behind the solver protocol. Save it as adapter.mjs, and run:
//
//   fpt verify --command "node adapter.mjs" --tol 1e-2
//
// The model is dx = (-x + I(t)) dt + sqrt(2 noise) dW from x = start, absorbed at the threshold,
// with I(t) = offset + the sum of amplitude * cos(omega * t + phase).
import { createInterface } from "node:readline";
import process from "node:process";

// Steps for each unit of time, unless --resolution gives others.
const RESOLUTION = 32;
// The kernel ends as a square root. These weights of the last three points, which follow from
// zeta(-1/2), zeta(-3/2) and zeta(-5/2), correct the trapezoid rule for that.
const END_WEIGHTS = [1.555687, 0.637112, 1.095494];

// ======== YOUR SOLVER: replace this function. ========
/** The density at 0, step, ... tMax, from Ricciardi's integral equation. */
function solve({ noise, start, threshold, drive }, tMax, step, resolution) {
  const stride = Math.ceil(step * resolution);
  const h = step / stride;
  const times = Array.from({ length: Math.round(tMax / step) * stride + 1 }, (_, i) => i * h);

  // How far the threshold is above the drive, and above the orbit that x follows without noise.
  const pull = times.map(() => threshold - drive.offset);
  const room = [...pull];
  for (const { amplitude, omega, phase } of drive.tones) {
    times.forEach((t, i) => {
      pull[i] -= amplitude * Math.cos(omega * t + phase);
      room[i] -= amplitude / Math.hypot(1, omega) * Math.cos(omega * t + phase - Math.atan(omega));
    });
  }
  const decay = times.map((t) => Math.exp(-t));
  const weight = times.map((_, lag) => END_WEIGHTS[lag - 1] ?? 1);

  function kernel(i, lag, aboveOrbit) {
    const gap = room[i] - aboveOrbit * decay[lag];
    const variance = noise * (1 - decay[lag] ** 2);
    const gaussian = Math.exp(-gap * gap / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
    return gaussian * (2 * noise * gap / variance - pull[i]);
  }

  const density = [0];
  for (let i = 1; i < times.length; i++) {
    let crossed = 0;
    for (let j = 1; j < i; j++) crossed += weight[i - j] * density[j] * kernel(i, i - j, room[j]);
    density.push(kernel(i, i, room[0] - threshold + start) - h * crossed);
  }
  return density.filter((_, i) => i % stride === 0);
}
// ======== The rest speaks the protocol. ========

function answer({ problem, tMax, step, resolution = RESOLUTION }) {
  const { noise: _noise, start: _start, threshold, drive, ...otherKeys } = problem;
  const { offset: _offset, tones: _tones, slope, ...otherParts } = drive;
  const hasMore = Object.keys({ ...otherKeys, ...otherParts }).length > 0;
  if (hasMore || slope !== 0 || typeof threshold !== "number") {
    return { unsupported: "only tones at a fixed threshold" };
  }
  // A sampler uses the request's seed and paths, and returns { times: [...], paths }.
  return { density: Array.from(solve(problem, tMax, step, resolution)) };
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(answer(JSON.parse(line))));
}
