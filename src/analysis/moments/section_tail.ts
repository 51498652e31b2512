/** The tail under two tones, from what happens in the cycles of a section. */
import { forcingsOf, restartAt } from "../../numerics/reduce.ts";
import { dot, scale } from "../../numerics/vectors.ts";
import { timeSlack } from "../../solvers/panel.ts";
import type { PassageLaw } from "../../solvers/volterra/passage_law.ts";
import { AgedPaths } from "../aged_paths.ts";
import { massesOf } from "../masses.ts";
import { settlingTime } from "../outlook.ts";
import type { Lump } from "./moments.ts";
import { fallOver, lawUpTo, LEAST_LOG_SURVIVAL } from "./passes.ts";
import type { Tail } from "./tail.ts";
import type { EarlyCycles } from "./two_tones.ts";

/** A law that has forgotten its start, and the time on its clock at which one cycle begins. */
type Witness = [law: PassageLaw, start: number];

/** Cycles past the end of the law get fresh starts, one for each group that follows closely. */
function witnessesOf(law: PassageLaw, cycles: EarlyCycles): Witness[] | undefined {
  const { problem, accuracy, origin, length, starts } = cycles;
  const forgetting = origin - settlingTime(forcingsOf(problem));
  const log = law.options.log || problem.lower !== undefined;
  const witnesses: Witness[] = [];
  /** A law may stop short, once P has underflowed. */
  const takeFrom = (law: PassageLaw, time: number): void => {
    for (const start of starts.slice(witnesses.length)) {
      if (start - time + length <= law.end + timeSlack(start)) witnesses.push([law, start - time]);
    }
  };
  takeFrom(law, 0);
  while (witnesses.length < starts.length) {
    const first = witnesses.length;
    let last = first;
    while (starts[last + 1] < starts[last] + length + forgetting) last++;
    const time = starts[first] - forgetting;
    const distance = problem.lower ? problem.lower.width.at(time) / 2 : problem.distance;
    const horizon = starts[last] - time + length;
    takeFrom(lawUpTo(restartAt(problem, time, distance), horizon, accuracy, log, () => 0), time);
    if (witnesses.length === first) return;
  }
  return witnesses;
}

function fallsOf(witnesses: readonly Witness[], length: number): Float64Array {
  return Float64Array.from(
    witnesses,
    ([law, start]) => fallOver(law, start, Math.min(law.end, start + length)),
  );
}

/** The mean hazard. NaN if too few paths outlast a cycle. */
export function sectionRate(law: PassageLaw, cycles: EarlyCycles): number {
  const { section, length } = cycles;
  const witnesses = witnessesOf(law, cycles);
  return witnesses ? dot(section.weights, fallsOf(witnesses, length)) / length : NaN;
}

/**
 * The moments of the wait from the start of a cycle are a smooth function of its phase. They are those
 * of the cycle itself, and then those of the next for the paths that are left. Undefined if some
 * phase of the drive leaves none.
 */
export function sectionTail(law: PassageLaw, cycles: EarlyCycles): Tail | undefined {
  const { section, length, origin, followed } = cycles;
  const witnesses = witnessesOf(law, cycles);
  if (!witnesses?.every(([law, start]) => law.survival(start) > LEAST_LOG_SURVIVAL)) return;
  const falls = fallsOf(witnesses, length);
  const paths = new AgedPaths(
    section.cycles.map((cycle, i) => scale(section.cardinalsFor(cycle + 1), Math.exp(-falls[i]))),
    Array.from(falls, (fall) => -Math.expm1(-fall)),
  );
  const masses = witnesses.map(([law, start]) => massesOf(law.panels, start, start + length));
  const end = origin + followed;
  const source = section.cardinalsFor(Math.round(followed / length));

  const lumps: Lump[] = massesOf(law.panels, origin, end);
  for (const side of cycles.problem.lower ? ["upper", "lower"] as const : ["upper"] as const) {
    const stretches = witnesses.map(([law, start], i) =>
      [0, 1, 2].map((power) =>
        masses[i].reduce((sum, mass) => sum + mass[side] * (mass.t - start) ** power, 0) /
        law.survival(start)
      )
    );
    const [share, first, second] = paths.moments(source, stretches, length);
    if (share === 0) continue;
    const mean = first / share;
    lumps.push({
      t: end + mean / paths.scale,
      spread: Math.sqrt(Math.abs(second / share - mean * mean)) / paths.scale,
      ...{ upper: 0, lower: 0, [side]: share * law.survival(end) },
    });
  }
  return { lumps, rate: dot(section.weights, falls) / length };
}
