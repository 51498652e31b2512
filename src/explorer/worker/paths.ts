/** A few paths for the eye. No number on the page comes from them. */
import type { JsonProblem } from "../../model/presets.ts";
import { levelAt } from "../../model/problem.ts";
import { randomStream } from "../../numerics/random.ts";
import type { Line, Scene } from "../messages.ts";

const PATHS = 6;
const POINTS = 800;
/** The longest step, in radians of the tone or in relaxation times, while the substeps last. */
const LONGEST_STEP = 0.1;
const MOST_SUBSTEPS = 25;

/** Each path keeps its random numbers, so that it bends with a slider and does not jump about. */
const DRAWS = Array.from({ length: PATHS }, (_, path) => (
  { stream: randomStream(1, path), normals: [] as number[], uniforms: [] as number[] }
));

/** From the model's t and x to the units of the sliders. */
interface Units {
  tau: number;
  zero: number;
  span: number;
}

interface Path {
  t: number[];
  x: number[];
  hasEnded: boolean;
}

function samplePath(problem: JsonProblem, tMax: number, draws: typeof DRAWS[number]): Path {
  const { noise, drive, threshold, lower, leak = 1 } = problem;
  const { stream, normals, uniforms } = draws;
  const pace = Math.max(Math.abs(leak), ...drive.tones.map(({ omega }) => Math.abs(omega)));
  const substeps = Math.min(MOST_SUBSTEPS, Math.ceil(pace * tMax / POINTS / LONGEST_STEP) || 1);
  const dt = tMax / POINTS / substeps;
  const integralOfDecay = (rate: number): number =>
    rate === 0 ? dt : -Math.expm1(-rate * dt) / rate;
  const [decay, gain] = [Math.exp(-leak * dt), integralOfDecay(leak)];
  const spread = Math.sqrt(2 * noise * integralOfDecay(2 * leak));
  const bounds = lower === undefined ? [threshold] : [threshold, lower];
  const path = { t: [0], x: [problem.start], hasEnded: false };
  for (let i = 0, x = problem.start; i < POINTS * substeps && !path.hasEnded; i++) {
    const t = (i + 1) * dt;
    const next = decay * x + gain * levelAt(drive, t - dt / 2) +
      spread * (normals[i] ??= stream.normal());
    const chance = uniforms[i] ??= stream.uniform();
    // A Brownian bridge between the two points touches a bound with this probability.
    const reached = bounds.find((bound) =>
      chance < Math.exp(-(levelAt(bound, t - dt) - x) * (levelAt(bound, t) - next) / (noise * dt))
    );
    path.hasEnded = reached !== undefined;
    x = reached === undefined ? next : levelAt(reached, t);
    if (!path.hasEnded && (i + 1) % substeps !== 0) continue;
    path.t.push(t);
    path.x.push(x);
  }
  return path;
}

export function sampleScene(problem: JsonProblem, tMax: number, units: Units): Scene {
  const { drive, threshold, lower, leak = 1 } = problem;
  const line = (t: number[], x: number[]): Line => ({
    x: Float64Array.from(t, (time) => time * units.tau),
    y: Float64Array.from(x, (value) => units.zero + value * units.span),
  });
  const times = Array.from({ length: POINTS + 1 }, (_, i) => i * tMax / POINTS)
    .filter((t) => lower === undefined || levelAt(lower, t) <= levelAt(threshold, t));
  const bounds = lower === undefined ? [threshold] : [threshold, lower];
  return {
    paths: DRAWS.map((draws) => samplePath(problem, tMax, draws))
      .map(({ t, x, hasEnded }) => ({ ...line(t, x), hasEnded })),
    bounds: bounds.map((bound) => line(times, times.map((t) => levelAt(bound, t)))),
    ...lower === undefined && leak > 0 &&
      { minimum: line(times, times.map((t) => levelAt(drive, t) / leak)) },
  };
}
