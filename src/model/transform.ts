/** Problems that differ from a given one in one respect. */
import { type FullProblem, SIGNAL_KEYS } from "./problem.ts";
import type { FullSignal, Tone } from "./signal.ts";

function retimeSignal(signal: FullSignal, origin: number, speed: number): FullSignal {
  const { offset, slope, tones, decays, table } = signal;
  return {
    offset: offset + slope * origin,
    slope: slope * speed,
    tones: tones.map(({ amplitude, omega, phase }) => (
      { amplitude, omega: omega * speed, phase: phase + omega * origin }
    )),
    ...decays && {
      decays: decays.map(({ amplitude, rate }) => (
        { amplitude: amplitude * Math.exp(-rate * origin), rate: rate * speed }
      )),
    },
    table: table && {
      t: table.t.map((t) => (t - origin) / speed),
      value: table.value,
      period: table.period && table.period / speed,
    },
  };
}

/** The problem whose signals at t are those of `problem` at `origin` + `speed`·t. */
export function retime(problem: FullProblem, origin: number, speed = 1): FullProblem {
  const { drive, breaks } = problem;
  const retimed = { ...problem };
  for (const key of SIGNAL_KEYS) {
    const level = problem[key];
    if (typeof level === "object") retimed[key] = retimeSignal(level, origin, speed);
  }
  // A drive function need not be defined before 0.
  if (typeof drive === "function") retimed.drive = (t) => drive(Math.max(0, origin + speed * t));
  if (breaks) retimed.breaks = breaks.map((t) => (t - origin) / speed).filter((t) => t >= 0);
  return retimed;
}

/** The problem with its threshold higher by `rise`. */
export function raiseThreshold(problem: FullProblem, rise: number): FullProblem {
  const { threshold } = problem;
  return {
    ...problem,
    threshold: typeof threshold === "number"
      ? threshold + rise
      : { ...threshold, offset: threshold.offset + rise },
  };
}

/** The problem with every tone of its drive changed; undefined if it has none. */
export function changeTones(
  problem: FullProblem,
  change: (tone: Required<Tone>) => Tone,
): FullProblem | undefined {
  const { drive } = problem;
  if (typeof drive === "function" || drive.tones.length === 0) return undefined;
  const tones = drive.tones.map((tone) => ({ ...tone, ...change(tone) }));
  return { ...problem, drive: { ...drive, tones } };
}
