/** A wrong clock can be off by any amount, so its fit starts from where the data put their median. */
import type { FullProblem } from "../../model/problem.ts";
import { periodOf } from "../../fit/account.ts";
import { quantile } from "../../statistics/windows.ts";
import { lawFor, SAMPLE_ACCURACY } from "../evidence.ts";
import type { Suspect } from "./suspects.ts";

/** A time, in membrane times, by which the data show this probability of passage. */
export interface Landmark {
  t: number;
  escaped: number;
  /** The refractory time, which is a part of `t`. */
  refractory: number;
}

/** In membrane times: how far the stated problem is solved on suspicion. */
const REACH = { repeating: 1e9, other: 1000 };
const LARGEST_FACTOR = 1e7;
/** The landmark gives a factor to within this, so only the round ones that near are tried. */
const FACTOR_RANGE = 1.6;

function expectedTime(problem: FullProblem, { t, escaped }: Landmark): number | undefined {
  if (!(t > 0 && escaped > 0 && escaped < 1)) return undefined;
  const law = lawFor(problem, SAMPLE_ACCURACY, t);
  const passed = (time: number): number => 1 - law.survival(time);
  const reach = Math.max(4 * t, periodOf(problem) === undefined ? REACH.other : REACH.repeating);
  for (let end = t; end <= reach; end *= 4) {
    if (passed(end) >= escaped) return quantile(passed, escaped, end);
  }
}

/** The suspects, with the sizes of those that change the clock set about the landmark. */
export function aimClocks(
  suspects: Suspect[],
  problem: FullProblem,
  landmark: Landmark,
  horizon: number,
): Suspect[] {
  const { t, refractory } = landmark;
  const lag = expectedTime(problem, landmark);
  const expected = lag === undefined ? t : lag + refractory;
  const factor = t > 0 ? t / expected : 1;
  const isNear = (size: number): boolean =>
    Math.abs(Math.log(size / factor)) < Math.log(FACTOR_RANGE);
  return suspects.map((suspect) => {
    const size = suspect.size!;
    if (suspect.name === "time-shift") {
      const nudge = size.nudge * Math.min(1, t || horizon);
      return {
        ...suspect,
        size: { starts: [0, t - expected], nudge, min: -expected, max: horizon },
      };
    }
    if (!suspect.isUnit) return suspect;
    const landmarks = size.landmarks?.filter(([round]) => isNear(round));
    const [min, max] = [
      factor / FACTOR_RANGE ** 3,
      Math.min(LARGEST_FACTOR, factor * FACTOR_RANGE ** 3),
    ];
    return {
      ...suspect,
      size: { starts: [factor], nudge: size.nudge * factor, min, max, landmarks },
    };
  });
}
