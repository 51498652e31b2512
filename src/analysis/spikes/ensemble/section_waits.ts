/**
 * The waits after the restarts in the cycles of a section. Each is marched until it has aged. From
 * then on, the paths that are left move from cycle to cycle of the section, in steps of one length.
 */
import { lastAtOrBefore } from "../../../model/table.ts";
import { addScaled, scale } from "../../../numerics/vectors.ts";
import type { Section } from "../../section.ts";
import { AgedPaths } from "../../aged_paths.ts";
import { followed, type Moments, NO_SPIKES } from "./aged_law.ts";
import type { Cohort } from "./cohort.ts";
import type { Effort } from "./effort.ts";
import { NEGLIGIBLE } from "./lattice.ts";
import { march } from "./march.ts";
import type { OpenDensity } from "./open_density.ts";
import { GOLDEN } from "./orbit.ts";
import { STEP } from "./pace.ts";
import type { Mixture, Waits } from "./waits.ts";

export interface SectionRule {
  section: Section;
  /** The restarts in a cycle. */
  points: number;
  /** Of a cycle. */
  length: number;
}

/** A step of the aged paths is the fewest cycles that last this long. */
const LEAST_STEP = 3;
/** A hazard that seems to bring back more than this share of the paths is that of too few to count. */
const MOST_GAIN = 1e-3;

/** One cycle of the section. */
interface Node {
  waits: Waits;
  /** For each point of the cycle, with holes where restarts are too rare to count. */
  cohorts: Cohort[];
  /** The first span of its step of the aged paths, and the first after it. */
  step: [from: number, to: number];
}

/** The times of a cycle's restarts, of its step and of the end of that, in cycles from its start. */
interface Schedule {
  restarts: number[];
  aged: number;
  end: number;
}

/** Cycles that overlap share a march. `densities` are those of the restarts, with the mean 1. */
async function nodesOf(
  effort: Effort,
  { section: { cycles }, length }: SectionRule,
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
        return { time: (cycle + part) * length, importance, node, point };
      })
    ).filter(({ importance }) => importance > NEGLIGIBLE * effort.accuracy);
    const steps = group.map((cycle) => [(cycle + aged) * length, (cycle + end) * length]);
    const cuts = steps.flat().sort((a, b) => a - b);
    const waits = await march(effort, all, { cuts, horizon: cuts.at(-1) });
    const spanFrom = (t: number): number =>
      lastAtOrBefore(waits.aged.starts, t - STEP.shortest) + 1;
    for (const [from, to] of steps) {
      nodes.push({ waits, cohorts: [], step: [spanFrom(from), spanFrom(to)] });
    }
    all.forEach(({ node, point }, i) => nodes[first + node].cohorts[point] = waits.cohorts[i]);
  }
  return nodes;
}

/** The aged paths, as masses at the start of each node's step. */
class Tail {
  private readonly paths: AgedPaths;
  /** Of the spikes in each step. Missing where the march had no path left, and so any is lost. */
  private readonly steps: (Moments | undefined)[];
  /** The masses that were last read, and after how many steps. */
  private readonly reached: { count: number; masses: Float64Array }[] = [];

  /** `arrivals` are the masses of each point's restarts, which have waited for its `delays`. */
  constructor(
    private readonly nodes: readonly Node[],
    { section, length: cycle }: SectionRule,
    cycles: number,
    private readonly arrivals: readonly Float64Array[],
    private readonly delays: readonly number[],
    private readonly length: number = cycles * cycle,
  ) {
    this.steps = nodes.map(({ waits: { aged }, step: [from, to] }) => {
      const [moments] = aged.remaining(from, to);
      return moments[0] > -MOST_GAIN && moments[0] < 1 + MOST_GAIN ? moments : undefined;
    });
    const losses = nodes.map(({ waits: { aged }, step: [from, to] }, i) =>
      this.steps[i] && from < to && aged.passing(from, to) > 0 ? this.steps[i][0] : 1
    );
    // It is the density of the paths that is smooth, so each node looks back to where its own come from.
    const { weights } = section;
    const rows = section.cycles.map((cycle) => section.cardinalsFor(cycle - cycles));
    const move = losses.map((loss, j) =>
      weights.map((weight, i) => weight * rows[i][j] / weights[j] * (1 - loss))
    );
    this.paths = new AgedPaths(move, losses);
  }

  moments(): Moments {
    const { paths, arrivals, delays, length } = this;
    const steps = this.steps.map((moments) => moments ?? NO_SPIKES);
    const [plain, delayed, squared] = [0, 1, 2].map((power) => {
      const masses = new Float64Array(steps.length);
      arrivals.forEach((each, j) => addScaled(masses, delays[j] ** power, each));
      return paths.moments(masses, steps, length).map((moment, k) => moment / paths.scale ** k);
    });
    return [plain[0], plain[1] + delayed[0], plain[2] + 2 * delayed[1] + squared[0]];
  }

  /** Adds the density of one point's restarts at rising lags, which are past its delay. */
  addDensities(point: number, lags: Float64Array, out: Float64Array): void {
    const { nodes, steps, length } = this;
    for (let i = 0; i < lags.length;) {
      const count = Math.floor((lags[i] - this.delays[point]) / length);
      const start = this.delays[point] + count * length;
      const next = Math.max(i + 1, lastAtOrBefore(lags, start + length) + 1);
      const [some, sums] = [lags.subarray(i, next), out.subarray(i, next)];
      this.massesAfter(point, count).forEach((mass, n) => {
        const { waits: { aged }, step: [from, to] } = nodes[n];
        if (!steps[n] || from === to) return;
        aged.addDensities(from, aged.starts[from] - start, mass, some, sums);
      });
      i = next;
    }
  }

  private massesAfter(point: number, count: number): Float64Array {
    const last = this.reached[point];
    const known = last?.count <= count ? last : { count: 0, masses: this.arrivals[point] };
    const masses = this.paths.advance(known.masses, count - known.count);
    this.reached[point] = { count, masses };
    return masses;
  }
}

export async function sectionWaits(
  effort: Effort,
  rule: SectionRule,
  spikes: OpenDensity,
): Promise<Mixture> {
  const { orbit, accuracy } = effort;
  const { section: { cycles, weights }, points, length } = rule;
  const restarts = Array.from({ length: points }, (_, j) => (j + points * GOLDEN % 1) / points);
  const aged = 1 + Math.ceil(orbit.forgetting(accuracy) / length);
  const step = Math.ceil(LEAST_STEP / length);

  const densities = cycles.map((cycle) =>
    Float64Array.from(restarts, (part) => spikes.at((cycle + part) * length - orbit.refractory))
  );
  const rate =
    densities.reduce((sum, row, i) => sum + weights[i] * row.reduce((a, b) => a + b), 0) / points;
  for (const row of densities) scale(row, 1 / rate);
  const shareOf = (i: number, j: number): number => weights[i] * densities[i][j] / points;
  const nodes = await nodesOf(effort, rule, { restarts, aged, end: aged + step }, densities);

  let [young, astray] = [NO_SPIKES, 0];
  const arrivals = restarts.map(() => new Float64Array(nodes.length));
  nodes.forEach(({ waits, cohorts, step: [from] }, i) =>
    cohorts.forEach((cohort, j) => {
      const [moments] = waits.momentsOf([cohort], from);
      const left = waits.survivalAt(cohort, from);
      young = followed(young, shareOf(i, j), 0, moments);
      arrivals[j][i] = shareOf(i, j) * left;
      astray += Math.abs(shareOf(i, j) * (moments[0] + left - 1));
    })
  );
  const delays = restarts.map((part) => (aged - part) * length);
  const hasTail = arrivals.some((masses) => masses.some((mass) => mass !== 0));
  const tail = hasTail ? new Tail(nodes, rule, step, arrivals, delays) : undefined;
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
