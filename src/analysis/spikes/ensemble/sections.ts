/**
 * The mean over restarts under two tones without a common period: by the trapezoid rule over a cycle
 * of the faster, and over the cycles of a section.
 */
import { SAME_FREQUENCY } from "../../outlook.ts";
import { oddFrom, Section } from "../../section.ts";
import { OutOfWork } from "../torus_waits.ts";
import type { Effort } from "./effort.ts";
import { OpenDensity } from "./open_density.ts";
import { GOLDEN } from "./orbit.ts";
import { allowedError, disagreement, POWERS, Probes, type Trial } from "./probes.ts";
import { type SectionRule, sectionWaits } from "./section_waits.ts";
import type { Mixture } from "./waits.ts";
import { swingOf } from "./wave.ts";

/** The cycles of a section are at first about this many, by the swing of the slower tone. */
const FIRST_CYCLES = { least: 4, perRoot: 13, perSwing: 2 };
const MOST = { cycles: 1500, points: 2000 };
/** Of the cycles and the points: in the search for the first rule, for the second, and for later ones. */
const GROWTH = { search: 1.2, second: 1.2, later: 1.5 };
const SHIFTS = [2, 3];

/** A rule with at least this many cycles, in which the density of spikes is known. */
async function ruleOf(
  { orbit }: Effort,
  spikes: OpenDensity,
  cycles: number,
  points: number,
): Promise<SectionRule> {
  const [slow, fast] = orbit.omegas;
  const length = 2 * Math.PI / fast;
  const section = cycles <= MOST.cycles && Section.of(oddFrom(cycles), slow / fast);
  if (!section || points > MOST.points) throw new OutOfWork();
  for (const cycle of section.cycles) {
    const start = cycle * length - orbit.refractory;
    await spikes.cover(start, start + length);
  }
  return { section, points: Math.ceil(points), length };
}

/** A small rule that integrates the probes. */
async function firstRule(effort: Effort, spikes: OpenDensity): Promise<SectionRule> {
  const { orbit, accuracy } = effort;
  const [{ settled }] = orbit.courses;
  const tones = settled.tones.filter(({ omega }) => omega < orbit.omegas[1] * (1 - SAME_FREQUENCY));
  // A neuron that is always past the threshold feels a swing less.
  const swing = swingOf({ level: 0, tones }) / Math.max(1, -settled.level - swingOf(settled));
  const { least, perRoot, perSwing } = FIRST_CYCLES;
  let rule = await ruleOf(effort, spikes, least + perRoot * Math.sqrt(swing) + perSwing * swing, 2);
  const error = allowedError(accuracy, POWERS[0], accuracy);
  for (;;) {
    const count = GROWTH.search * rule.section.cycles.length;
    const finer = await ruleOf(effort, spikes, count, rule.points);
    const { peak } = spikes;
    const probes = new Probes(orbit, (t) => spikes.at(t) / peak, POWERS[0]);
    const trial = ({ section: { cycles, weights }, length }: SectionRule, shift: number): Trial => {
      const { points } = rule;
      cycles.forEach((cycle, i) => {
        for (let j = 0; j < points; j++) {
          const time = (cycle + (j + shift * GOLDEN % 1) / points) * length;
          probes.add(time - orbit.refractory, weights[i]);
        }
      });
      return probes.take();
    };
    const first = trial(rule, 1);
    const byCycles = disagreement(first, trial(finer, 1));
    const byPoints = Math.max(...SHIFTS.map((shift) => disagreement(first, trial(rule, shift))));
    if (Math.max(byCycles, byPoints) <= error) return rule;
    // Too few cycles also show as too few points, and the other way round, but less so.
    const points = Math.ceil(GROWTH.search * rule.points);
    if (points > MOST.points) throw new OutOfWork();
    rule = byPoints > byCycles ? { ...rule, points } : finer;
  }
}

/** Each call gives a finer rule than the last. */
export function sectionMixtures(): (effort: Effort) => Promise<Mixture> {
  let spikes: OpenDensity | undefined;
  let rule: SectionRule | undefined;
  let passes = 0;
  return async (effort) => {
    spikes = new OpenDensity(effort, spikes);
    const growth = ++passes === 2 ? GROWTH.second : GROWTH.later;
    rule = rule
      ? await ruleOf(effort, spikes, growth * rule.section.cycles.length, growth * rule.points)
      : await firstRule(effort, spikes);
    return await sectionWaits(effort, rule, spikes);
  };
}
