/**
 * A run: many short panels, such as those of a recorded stimulus, taken as one step of the history.
 * Each has only the terms that it needs, and the history reaches it by the fast multipole method.
 */
import { kernelShift } from "../../../equations/integral_equation.ts";
import { zeros } from "../../../numerics/vectors.ts";
import type { Mixture } from "../mixture.ts";
import type { Cluster } from "../hermite_expansion.ts";
import type { History } from "../history.ts";
import { Box, type KernelSize } from "./box.ts";
import { FarField } from "./far_field.ts";
import { addDerivatives, type Field, readField } from "./heat_series.ts";
import type { Nystrom } from "./nystrom.ts";
import type { Orders } from "./orders.ts";
import { motionBetween, POINT, type ShortPanel } from "./short_panel.ts";

/** The parts of the history that are not yet in a box's far field. */
interface Near {
  boxes: Box[];
  clusters: Cluster[];
  mixtures: Mixture[];
}

/** g may fall over a box, so a box of this many panels gets half the error that the present g allows. */
const FALLING_PANELS = 8;
/** A run ends where g has fallen so far that its far field errs by this many times what is allowed. */
const FAR_SLACK = 4;
/** It ends too where the history is this many times g. An ordinary step then decides on a restart. */
const MOST_CANCELLATION = Math.exp(7);
/** Within this part of its own length, a panel's crossings need the graded rule. */
const GRADED_REACH = 0.9;
/** Fewer panels do not repay the merging of the history. */
const AGED_PANELS = 16;

export class Run {
  readonly root: Box;
  /** How many panels are solved. */
  solved = 0;
  /** The largest g so far. */
  peak = 0;
  private readonly field: Field = { value: NaN, fall: NaN };

  /** `density` is the latest g. `take` sees each solved panel with its mass; true ends the run. */
  constructor(
    readonly panels: readonly ShortPanel[],
    private readonly history: History,
    private readonly orders: Orders,
    public density: number,
    private readonly take: (panel: ShortPanel, mass: number) => boolean,
  ) {
    this.root = new Box(panels, 0, panels.length, orders.leafFor(panels[0]));
  }

  /** Solves as many panels as it can. */
  solve(): void {
    const { mixtures, series } = this.history;
    const clusters = series.map((expansion) => expansion.toCluster(this.panels[0].before));
    const near = { boxes: [], clusters, mixtures: [...mixtures] };
    this.solveBox(FarField.empty(this.root, this.orders.terms), near);
  }

  /** The kernel's weights towards the end of a box, where they are largest. */
  kernelSize({ to }: Pick<Box, "to">): KernelSize {
    const { transition, scale, span: { problem } } = this.panels[to - 1];
    const noise = transition.noise(0);
    const shift = kernelShift(transition.upper.value(0), noise, problem.leak);
    return { shift: scale * Math.abs(shift), pull: 2 * noise * scale * scale };
  }

  /** Returns whether the run goes on. */
  private solveBox(far: FarField, offered: Near): boolean {
    const { box } = far;
    const near = this.absorb(far, offered);
    const { early, late } = box;
    if (!early || !late) {
      for (let k = box.from; k < box.to; k++) if (!this.solvePanel(k, far, near)) return false;
      return true;
    }
    if (!this.solveBox(far.within(early), near)) return false;
    near.boxes.push(early);
    if (!this.solveBox(far.within(late), box.from === 0 ? this.aged(near, late) : near)) {
      return false;
    }
    box.mass = early.mass + late.mass;
    return true;
  }

  /** By the time of a late box, the history before the run has merged into fewer parts. */
  private aged(near: Near, { from }: Box): Near {
    const { panels, history } = this;
    const isWhole = near.clusters.length + near.mixtures.length === history.parts;
    if (!isWhole || from < AGED_PANELS) return near;
    const [first, { before, start }] = [panels[0], panels[from]];
    const series = history.seriesAfter(motionBetween(first.before, before), start - first.start);
    const clusters = series?.map((expansion) => expansion.toCluster(before));
    return clusters ? { boxes: near.boxes, clusters, mixtures: [] } : near;
  }

  /** Adds to the far field what is smooth enough over its box, and returns the rest. */
  private absorb(far: FarField, { boxes, clusters, mixtures }: Near): Near {
    const { box } = far;
    const kernel = this.kernelSize(box);
    const allowed = this.orders.farError * this.density /
      (1 + (box.to - box.from) / FALLING_PANELS);
    const rest: Near = { boxes: [], clusters: [], mixtures: [] };
    for (const source of boxes) offer(far, source, kernel, allowed, rest.boxes);
    for (const cluster of clusters) {
      if (!far.addCluster(cluster, kernel, allowed)) rest.clusters.push(cluster);
    }
    for (const mixture of mixtures) {
      if (!far.addMixture(mixture, this.panels, kernel, allowed)) rest.mixtures.push(mixture);
    }
    return rest;
  }

  private solvePanel(index: number, far: FarField, near: Near): boolean {
    const { orders } = this;
    const panel = this.panels[index];
    for (;;) {
      const { equation } = orders;
      equation.begin(panel);
      this.sumFar(equation, far, near.clusters);
      if (near.mixtures.length > 0 && !this.addMixtures(equation, panel, near.mixtures)) {
        return false;
      }
      for (const { from, to } of near.boxes) this.subtractPanels(equation, from, to, panel);
      this.subtractPanels(equation, far.box.from, index, panel);
      const tail = equation.solve();
      let least = Infinity;
      const { values } = equation;
      for (let i = 0; i < values.length; i++) least = Math.min(least, values[i]);
      const isClear = far.error < FAR_SLACK * orders.farError * least &&
        far.magnitude < MOST_CANCELLATION * least;
      if (!isClear) return false;
      const verdict = orders.judge(tail / least);
      if (verdict === "too rough") return false;
      if (verdict === "try again") continue;

      const mass = equation.finish(panel);
      far.box.add(panel.points!, mass);
      this.density = values[values.length - 1];
      this.peak = Math.max(this.peak, this.density);
      this.solved++;
      return !this.take(panel, mass);
    }
  }

  private sumFar(equation: Nystrom, { box, derivatives }: FarField, clusters: Cluster[]): void {
    const { field } = this;
    const { points, values } = equation;
    for (let i = 0; i < values.length; i++) {
      const y = points[POINT * i + 1];
      const v = points[POINT * i + 2];
      readField(field, derivatives, y - box.y, v - box.v);
      for (let c = 0; c < clusters.length; c++) {
        const own = zeros(2);
        addDerivatives(own, clusters[c].moments, y - clusters[c].y, v - clusters[c].v);
        field.value += own[0];
        field.fall -= own[1];
      }
      values[i] = equation.weigh(i, field);
    }
  }

  /** Returns whether the mixtures are known well enough. */
  private addMixtures({ rule, values }: Nystrom, panel: ShortPanel, mixtures: Mixture[]): boolean {
    const { before: origin, start } = this.panels[0];
    const { span } = panel;
    const before = { motion: motionBetween(origin, panel.before), duration: panel.start - start };
    for (let i = 0; i < values.length; i++) {
      const probe = span.probe(span.sample(rule.nodes[i]), 0, before);
      for (const mixture of mixtures) mixture.addTo(probe);
      if (probe.doubt > Number.EPSILON * probe.magnitude) return false;
      values[i] += probe.sum * Math.exp(probe.logScale);
    }
    return true;
  }

  private subtractPanels(equation: Nystrom, from: number, to: number, target: ShortPanel): void {
    for (let k = from; k < to; k++) {
      const source = this.panels[k];
      const isClose = target.before.v - source.v < GRADED_REACH * (source.v - source.before.v);
      equation.subtract(isClose ? source.gradedPoints! : source.points!);
    }
  }
}

/** Adds a box to a far field, in halves if need be. What has to wait for a smaller target goes to `rest`. */
function offer(far: FarField, source: Box, kernel: KernelSize, allowed: number, rest: Box[]): void {
  const obstacle = far.addBox(source, kernel, allowed);
  if (!obstacle) return;
  const { box } = far;
  const isLarger = source.to - source.from > box.to - box.from;
  const { early, late } = source;
  if (early && late && (!box.early || (obstacle === "wide source" && isLarger))) {
    offer(far, early, kernel, allowed, rest);
    offer(far, late, kernel, allowed, rest);
  } else rest.push(source);
}
