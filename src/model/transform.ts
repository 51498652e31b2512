/** Problems that differ from a given one in one respect. */
import type { FullProblem } from "./problem.ts";
import type { FullSignal, Tone } from "./signal.ts";

function retimeSignal(signal: FullSignal, origin: number, speed: number): FullSignal {
  const { offset, slope, tones, table } = signal;
  return {
    offset: offset + slope * origin,
    slope: slope * speed,
    tones: tones.map(({ amplitude, omega, phase }) => (
      { amplitude, omega: omega * speed, phase: phase + omega * origin }
    )),
    table: table && {
      t: table.t.map((t) => (t - origin) / speed),
      value: table.value,
      period: table.period && table.period / speed,
    },
  };
}

/** The problem whose drive and threshold at t are those of `problem` at `origin` + `speed`·t. */
export function retime(problem: FullProblem, origin: number, speed = 1): FullProblem {
  const { drive, threshold } = problem;
  return {
    ...problem,
    // A drive function need not be defined before 0.
    drive: typeof drive === "function"
      ? (t) => drive(Math.max(0, origin + speed * t))
      : retimeSignal(drive, origin, speed),
    threshold: typeof threshold === "number" ? threshold : retimeSignal(threshold, origin, speed),
  };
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
