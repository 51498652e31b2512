/**
 * The mean over restarts under two tones with a long common period or none: by the trapezoid rule over a cycle
 * of the faster, and over the cycles of a section.
 */
import type { Tone } from "../../../model/signal.ts";
import { dot } from "../../../numerics/vectors.ts";
import { SAME_FREQUENCY } from "../../outlook.ts";
import { Section } from "../../section.ts";
import { OutOfWork } from "../torus_waits.ts";
import type { Effort } from "./effort.ts";
import { OpenDensity } from "./open_density.ts";
import { GOLDEN, type Orbit } from "./orbit.ts";
import { allowedError, disagreement, POWERS, Probes } from "./probes.ts";
import { sectionPhases } from "./section_phases.ts";
import { type SectionRule, sectionWaits } from "./section_waits.ts";
import type { Train } from "./waits.ts";
import { swingOf } from "./wave.ts";

/** The first rule that is tried. Its cycles go by the swing of the slower tone. */
const FIRST = { cycles: 4, perRoot: 13, perSwing: 2, points: 4 };
const MOST = { cycles: 2000, points: 2000 };
/** The factors by which the search adds points, and the least and most by which it adds cycles. */
const SEARCH = { points: 1.2, least: 1.12, most: 1.8 };
/** The logarithm of the error falls with this power of the cycles: between exponential and Gaussian. */
const FALLING = 4 / 3;
/** Of both, in the second and third pass, and in later ones. A few cycles need some more for a new harmonic. */
const GROWTH = { early: 1.2, later: 1.5, cycles: 3 };
/** The restarts of a cycle are about as much work as to march through it, or through this time. */
const LEAST_WORK = 1;
/** While the points err by more than this, nothing can be told of the cycles. */
const UNRESOLVED = 1e-2;
/** A lack of cycles can show as up to this many times as large a lack of points. */
const CROSSTALK = 4;
/** The search and the later passes make a section about this many times the first guess. */
const SPARE = 1.5;
const SHIFTS = [1, 2, 3];

/** The cycles of the faster tone in a period. */
function cyclesOf({ period, omegas }: Orbit): number {
  return Math.round(period * omegas[1] / (2 * Math.PI));
}

/** The cheapest section of at least this worth, with about the time that has to be marched for it. */
function sectionOf(orbit: Orbit, spikes: OpenDensity, worth: number): [Section, work: number] {
  const [slow, fast] = orbit.omegas;
  const length = 2 * Math.PI / fast;
  const workOf = (cycles: readonly number[]): number =>
    cycles.length > MOST.cycles ? Infinity : cycles.length * Math.max(length, LEAST_WORK) +
      spikes.workFor(cycles.map((cycle) => cycle * length), length);
  const most = cyclesOf(orbit);
  const section = Math.min(worth, most) <= MOST.cycles &&
    Section.cheapest(worth, slow / fast, most, workOf);
  if (!section) throw new OutOfWork();
  return [section, workOf(section.cycles)];
}

/** A rule with a section of at least this worth, in whose cycles the density of spikes is then known. */
async function ruleOf(
  orbit: Orbit,
  spikes: OpenDensity,
  worth: number,
  points: number,
): Promise<SectionRule> {
  if (points > MOST.points) throw new OutOfWork();
  const [section] = sectionOf(orbit, spikes, worth);
  const length = 2 * Math.PI / orbit.omegas[1];
  // The ends of the cycles err least where there are fewest spikes.
  const { amplitude = 0, phase = 0 } = toneOf(orbit, 1);
  const trough = ((amplitude > 0 ? 0 : Math.PI) - phase) / orbit.omegas[1];
  await spikes.cover(section.cycles.map((cycle) => trough + cycle * length), length);
  return { section, points, length, origin: spikes.origin + trough + orbit.refractory };
}

/** What the slower (0) or the faster (1) tone does to the depth. */
function toneOf({ courses: [{ settled }], omegas }: Orbit, which: number): Partial<Tone> {
  return settled.tones.find(({ omega }) => Math.abs(omega / omegas[which] - 1) <= SAME_FREQUENCY) ??
    {};
}

/** The sum of each probe in each cycle, with the points shifted by this many golden steps. */
function sumsOf(probes: Probes, rule: SectionRule, shift: number): Float64Array[] {
  const { section: { cycles }, points, length, origin } = rule;
  const trials = cycles.map((cycle) => {
    for (let j = 0; j < points; j++) {
      probes.add(origin + (cycle + (j + shift * GOLDEN % 1) / points) * length);
    }
    return probes.take();
  });
  return trials[0].map((_, probe) => Float64Array.from(trials, (trial) => trial[probe]));
}

function firstWorth(orbit: Orbit): number {
  const [{ settled }] = orbit.courses;
  // A neuron that is always past the threshold feels a swing less.
  const swing = Math.abs(toneOf(orbit, 0).amplitude ?? 0) /
    Math.max(1, -settled.level - swingOf(settled));
  return FIRST.cycles + FIRST.perRoot * Math.sqrt(swing) + FIRST.perSwing * swing;
}

/** A small rule that integrates the probes. */
async function firstRule({ orbit, accuracy }: Effort, spikes: OpenDensity): Promise<SectionRule> {
  let rule = await ruleOf(orbit, spikes, firstWorth(orbit), FIRST.points);
  const error = allowedError(accuracy, POWERS[0], accuracy);
  for (;;) {
    const { section, points } = rule, { peak } = spikes;
    const probes = new Probes(orbit, (t) => spikes.at(t) / peak, POWERS[0]);
    const sums = SHIFTS.map((shift) => sumsOf(probes, rule, shift));
    const means = sums.map((each) => each.map((values) => dot(section.weights, values)));
    const byPoints = Math.max(...means.map((mean) => disagreement(means[0], mean)));
    // A lack of points also shows as one of cycles, so those are judged with points to spare.
    const isExact = section.cycles.length === cyclesOf(orbit);
    const spare = isExact || byPoints > UNRESOLVED
      ? []
      : sumsOf(probes, { ...rule, points: 2 * points }, 1);
    const byCycles = Math.max(0, ...spare.map((values) => section.errorOfMean(values)));
    if (Math.max(byCycles, byPoints) <= error) return rule;
    if (byPoints > Math.max(error, CROSSTALK * byCycles)) {
      rule = { ...rule, points: Math.ceil(SEARCH.points * points) };
      if (rule.points > MOST.points) throw new OutOfWork();
    } else {
      const lacking = Math.log(error) / Math.log(Math.min(byCycles, UNRESOLVED));
      const growth = Math.max(SEARCH.least, Math.min(SEARCH.most, lacking ** (1 / FALLING)));
      rule = await ruleOf(orbit, spikes, growth * section.worth, points);
    }
  }
}

/** Whether there is no period, or one that is more work than a section. */
export function needsSections(effort: Effort): boolean {
  const { orbit } = effort;
  if (!orbit.hasSections || orbit.period === Infinity) return orbit.hasSections;
  const worth = SPARE * firstWorth(orbit);
  return worth < Math.min(cyclesOf(orbit), MOST.cycles) &&
    sectionOf(orbit, new OpenDensity(effort), worth)[1] < orbit.period;
}

/** Each call gives a finer rule than the last. */
export function sectionTrains(): (effort: Effort) => Promise<Train> {
  let spikes: OpenDensity | undefined;
  let rule: SectionRule | undefined;
  let passes = 0;
  return async (effort) => {
    spikes = new OpenDensity(effort, spikes);
    const growth = ++passes <= 3 ? GROWTH.early : GROWTH.later;
    if (rule) {
      const worth = growth * rule.section.worth + GROWTH.cycles;
      rule = await ruleOf(effort.orbit, spikes, worth, Math.ceil(growth * rule.points));
    } else rule = await firstRule(effort, spikes);
    return {
      mixture: await sectionWaits(effort, rule, spikes),
      spikes: effort.orbit.period < Infinity
        ? sectionPhases(effort.orbit, rule, spikes)
        : undefined,
    };
  };
}
