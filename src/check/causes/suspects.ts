/** The mistakes that are tried on one file: those of the table, and a few that only a file can show. */
import { type Account, FACTOR, type Mistake, type Setting, SHIFT } from "../../mistakes/mistake.ts";
import { MISTAKES } from "../../mistakes/table.ts";
import type { JsonProblem } from "../../model/presets.ts";
import { type FullProblem, levelAt, SIGNAL_KEYS } from "../../model/problem.ts";
import { raiseThreshold, retime } from "../../model/transform.ts";
import type { Cause } from "../verdict.ts";

/** How the data came about. Its times are in stated membrane times. */
export interface Story extends Account {
  /** The share of spikes that were not recorded. */
  lost?: number;
}

export interface Suspect extends Pick<Mistake, "size" | "message" | "value"> {
  name: Cause["name"];
  /** Its stretch is a change of unit, and so changes the refractory time too. */
  isUnit?: boolean;
  account(setting: Setting, size: number): Story | undefined;
}

/** Whether the problem has the part in which a mistake is made. */
function hasPart(problem: FullProblem, name: Cause["name"]): boolean {
  const { drive, lower, noiseScale, startWidth } = problem;
  const hasTones = typeof drive !== "function" && drive.tones.length > 0;
  const parts: Partial<Record<Cause["name"], boolean>> = {
    "phase": hasTones,
    "frequency": hasTones,
    "amplitude": hasTones,
    "lower": lower !== undefined,
    "noise-scale": noiseScale !== undefined,
    "start-width": Boolean(startWidth),
    "decays": SIGNAL_KEYS.some((key) => typeof problem[key] === "object" && problem[key].decays),
  };
  return parts[name] ?? true;
}

/** Unlike a wrong unit, it leaves the drive and the refractory time on their clock. */
const MEMBRANE_TIME: Suspect = {
  name: "time-unit",
  size: FACTOR,
  account: ({ problem }, stretch) => ({
    problem: retime(problem, 0, stretch) as JsonProblem,
    stretch,
  }),
  message: (factor) => `The membrane time acts as ${factor.toPrecision(3)} times the stated one.`,
  value: (factor) => factor,
};

const SEPARATION: Suspect = {
  name: "threshold",
  size: SHIFT,
  account({ problem }, rise): Story {
    const lower = typeof problem.lower === "object"
      ? { ...problem.lower, offset: problem.lower.offset - rise }
      : problem.lower! - rise;
    return { problem: { ...raiseThreshold(problem, rise), lower } as JsonProblem };
  },
  message: (rise) =>
    `Each bound acts as if it were ${Math.abs(rise).toPrecision(3)} further ${
      rise > 0 ? "out" : "in"
    }.`,
  value: (rise) => rise,
};

/** The table's mistakes change the parts of a signal, which a drive function lacks. */
function withDriveFunction(suspect: Suspect, drive: (t: number) => number): Suspect {
  if (suspect.name !== "offset") return suspect;
  const account = ({ problem }: Setting, rise: number): Story => ({
    problem: { ...problem, drive: (t: number) => drive(t) + rise } as unknown as JsonProblem,
  });
  return { ...suspect, account };
}

/** A shift's range in the table is for voltages near 1. */
function toScale(suspect: Suspect, { threshold, start, drive }: FullProblem): Suspect {
  // A leak that changes its sign costs a solve without end, if the data are long.
  if (suspect.name === "leak" && suspect.size) return { ...suspect, size: FACTOR };
  if (suspect.size !== SHIFT || suspect.name === "time-shift") return suspect;
  const gap = levelAt(threshold, 0) - start;
  const reach = Math.max(gap, Math.abs(levelAt(drive, 0)), 1);
  const size = {
    ...SHIFT,
    nudge: SHIFT.nudge * gap,
    min: SHIFT.min * reach,
    max: SHIFT.max * reach,
  };
  return { ...suspect, size };
}

/**
 * The table has several forms of most mistakes, which differ in how they carry over to other
 * problems. For one problem the first form with a size covers them, up to the slips that a curve is
 * exact enough to single out.
 */
export function suspectsFor(problem: FullProblem, kind: "curves" | "times"): Suspect[] {
  const { drive, lower } = problem;
  const isSignal = typeof drive !== "function";
  const named = MISTAKES.filter(({ name, only = kind, followsStep }) =>
    name && only === kind && !followsStep && hasPart(problem, name)
  ) as (Mistake & Suspect)[];
  const isFirst = (mistake: Mistake): boolean =>
    mistake === named.find(({ name, size }) => name === mistake.name && size);
  const isWanted = (mistake: Mistake): boolean =>
    isFirst(mistake) || mistake.name === "noise-scale" || (kind === "curves" && isSignal &&
      (!mistake.size || mistake.name === "phase" || mistake.name === "time-unit"));
  const suspects: Suspect[] = [
    ...named.filter(isWanted).map((mistake) => ({
      ...mistake,
      isUnit: mistake.name === "time-unit",
    })),
    MEMBRANE_TIME,
    ...lower === undefined ? [] : [SEPARATION],
  ];
  return suspects
    .map((suspect) => isSignal ? suspect : withDriveFunction(suspect, drive))
    .map((suspect) => toScale(suspect, problem));
}
