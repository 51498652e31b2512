/**
 * The mean over restarts under two tones without a common period: by the trapezoid rule over a cycle
 * of the faster, and over the cycles of a section.
 */
import { oddFrom, Section } from "../../section.ts";
import { OutOfWork } from "../torus_waits.ts";
import type { Effort } from "./effort.ts";
import { OpenDensity } from "./open_density.ts";
import { GOLDEN } from "./orbit.ts";
import { agree, POWERS, Probes, type Trial } from "./probes.ts";
import { type SectionRule, sectionWaits } from "./section_waits.ts";
import type { Mixture } from "./waits.ts";

/** The cycles of the section, and the restarts in each. */
const CYCLES = { least: 5, most: 1200, growth: 1.2 };
const POINTS = { least: 2, most: 1000, growth: 1.1 };
const SHIFTS = 3;

/** The least rule with more cycles and points than the last that integrates the probes. */
async function ruleFor(
  { orbit }: Effort,
  spikes: OpenDensity,
  power: number,
  error: number,
  last?: SectionRule,
): Promise<SectionRule> {
  const [slow, fast] = orbit.omegas;
  const length = 2 * Math.PI / fast;
  async function sectionOf(least: number): Promise<Section> {
    const section = least <= CYCLES.most && Section.of(oddFrom(least), slow / fast);
    if (!section) throw new OutOfWork();
    for (const cycle of section.cycles) {
      const start = cycle * length - orbit.refractory;
      await spikes.cover(start, start + length);
    }
    return section;
  }
  const after = ({ cycles }: Section): number => CYCLES.growth * cycles.length;

  let section = await sectionOf(last ? after(last.section) : CYCLES.least);
  let points = last ? Math.ceil(POINTS.growth * last.points) : POINTS.least;
  for (;;) {
    const finer = await sectionOf(after(section));
    const { peak } = spikes;
    const probes = new Probes(orbit, (t) => spikes.at(t) / peak, power);
    const trial = ({ cycles, weights }: Section, shift: number): Trial => {
      cycles.forEach((cycle, i) => {
        for (let j = 0; j < points; j++) {
          const time = (cycle + (j + shift * GOLDEN % 1) / points) * length;
          probes.add(time - orbit.refractory, weights[i]);
        }
      });
      return probes.take();
    };
    const hasPoints = (): boolean => {
      const first = trial(finer, 1);
      for (let shift = 2; shift <= SHIFTS; shift++) {
        if (!agree(first, trial(finer, shift), error)) return false;
      }
      return true;
    };
    if (agree(trial(finer, 1), trial(section, 1), error)) {
      if (hasPoints()) return { section, points, length };
      while (!hasPoints()) {
        points = Math.ceil(POINTS.growth * points);
        if (points > POINTS.most) throw new OutOfWork();
      }
    } else section = finer;
  }
}

/** Each call gives a finer rule than the last. */
export function sectionMixtures(goal: number): (effort: Effort) => Promise<Mixture> {
  const powers = [...POWERS];
  let spikes: OpenDensity | undefined;
  let rule: SectionRule | undefined;
  return async (effort) => {
    const power = powers.shift();
    if (!power) throw new OutOfWork();
    spikes = new OpenDensity(effort, spikes);
    rule = await ruleFor(effort, spikes, power, Math.max(goal, power * effort.accuracy), rule);
    return await sectionWaits(effort, rule, spikes);
  };
}
