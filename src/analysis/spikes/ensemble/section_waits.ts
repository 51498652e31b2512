/**
 * The waits after the restarts in the cycles of a section. Each is marched until it has aged, and
 * the paths that are left then join the tail.
 */
import { lastAtOrBefore } from "../../../model/table.ts";
import { scale } from "../../../numerics/vectors.ts";
import type { Section } from "../../section.ts";
import { followed, NO_SPIKES } from "./aged_law.ts";
import type { Effort } from "./effort.ts";
import { NEGLIGIBLE } from "./lattice.ts";
import { march } from "./march.ts";
import type { OpenDensity } from "./open_density.ts";
import { GOLDEN } from "./orbit.ts";
import { type Node, SectionTail } from "./section_tail.ts";
import type { Mixture } from "./waits.ts";

export interface SectionRule {
  section: Section;
  /** The restarts in a cycle. */
  points: number;
  /** Of a cycle. */
  length: number;
  /** When the restarts of the cycle 0 begin. */
  origin: number;
}

/** A step of the aged paths is the fewest cycles that last this long. */
const LEAST_STEP = 3;

/** The times of a cycle's restarts, of its step and of the end of that, in cycles from its start. */
interface Schedule {
  restarts: number[];
  aged: number;
  end: number;
}

/** Cycles that overlap share a march. `densities` are those of the restarts, with the mean 1. */
async function nodesOf(
  effort: Effort,
  { section: { cycles }, length, origin }: SectionRule,
  { restarts, aged, end }: Schedule,
  densities: readonly Float64Array[],
): Promise<Node[]> {
  const nodes: Node[] = [];
  while (nodes.length < cycles.length) {
    const first = nodes.length;
    let last = first + 1;
    while (cycles[last] < cycles[last - 1] + end) last++;
    const group = cycles.slice(first, last);
    const all = group.flatMap((cycle, node) =>
      restarts.map((part, point) => {
        // One restart always counts in full, so that the hazard of aged paths is known in every step.
        const importance = point === 0 ? 1 : Math.min(1, Math.abs(densities[first + node][point]));
        return { time: origin + (cycle + part) * length, importance, node, point };
      })
    ).filter(({ importance }) => importance > NEGLIGIBLE * effort.accuracy);
    const steps = group.map((cycle) =>
      [aged, end].map((count) => origin + (cycle + count) * length)
    );
    const cuts = steps.flat().sort((a, b) => a - b);
    const waits = await march(effort, all, { cuts, horizon: cuts.at(-1) });
    const { starts } = waits.aged;
    const spanFrom = (t: number): number => {
      const p = lastAtOrBefore(starts, t);
      return starts[p] === t ? p : p + 1;
    };
    for (const [from, to] of steps) {
      nodes.push({ waits, cohorts: [], step: [spanFrom(from), spanFrom(to)] });
    }
    all.forEach(({ node, point }, i) => nodes[first + node].cohorts[point] = waits.cohorts[i]);
  }
  return nodes;
}

export async function sectionWaits(
  effort: Effort,
  rule: SectionRule,
  spikes: OpenDensity,
): Promise<Mixture> {
  const { orbit, accuracy } = effort;
  const { section: { cycles, weights }, points, length, origin } = rule;
  const restarts = Array.from({ length: points }, (_, j) => (j + points * GOLDEN % 1) / points);
  const aged = 1 + Math.ceil(orbit.forgetting(accuracy) / length);
  const step = Math.ceil(LEAST_STEP / length);

  const densities = cycles.map((cycle) =>
    Float64Array.from(
      restarts,
      (part) => spikes.at(origin + (cycle + part) * length - orbit.refractory),
    )
  );
  const rate =
    densities.reduce((sum, row, i) => sum + weights[i] * row.reduce((a, b) => a + b), 0) / points;
  for (const row of densities) scale(row, 1 / rate);
  const shareOf = (i: number, j: number): number => weights[i] * densities[i][j] / points;
  const nodes = await nodesOf(effort, rule, { restarts, aged, end: aged + step }, densities);

  let [young, astray] = [NO_SPIKES, 0];
  const arrivals = restarts.map(() => new Float64Array(nodes.length));
  nodes.forEach(({ waits, cohorts, step: [from] }, i) => {
    const all = waits.momentsOf(cohorts, from);
    cohorts.forEach((cohort, j) => {
      const moments = all[j];
      const left = waits.survivalAt(cohort, from);
      young = followed(young, shareOf(i, j), 0, moments);
      arrivals[j][i] = shareOf(i, j) * left;
      astray += Math.abs(shareOf(i, j) * (moments[0] + left - 1));
    });
  });
  const delays = restarts.map((part) => (aged - part) * length);
  const hasTail = arrivals.some((masses) => masses.some((mass) => mass !== 0));
  const tail = hasTail
    ? new SectionTail(nodes, rule.section, step, step * length, arrivals, delays)
    : undefined;
  const moments = followed(young, 1, 0, tail?.moments() ?? NO_SPIKES);
  // The density of spikes has its own scale, which gives the mean interval a second time.
  const mismatch = Math.abs(rate * (moments[1] / moments[0] + orbit.refractory) - 1);
  return {
    moments,
    defect: Math.max(mismatch, Math.abs(moments[0] - 1) + astray),
    densities(lags: Float64Array): Float64Array {
      const sums = new Float64Array(lags.length);
      delays.forEach((delay, j) => {
        const count = lastAtOrBefore(lags, delay) + 1;
        const early = lags.subarray(0, count);
        nodes.forEach(({ waits, cohorts }, i) => {
          if (cohorts[j]) waits.addDensities(cohorts[j], shareOf(i, j), early, sums);
        });
        tail?.addDensities(j, lags.subarray(count), sums.subarray(count));
      });
      return sums;
    },
  };
}
