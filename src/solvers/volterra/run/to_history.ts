/** What a run leaves to the history. */
import { kernelExponent, kernelFactor } from "../../../equations/integral_equation.ts";
import { decayOver } from "../../../numerics/fast_math.ts";
import type { Bulk, Stretch } from "../archive.ts";
import { Crossings } from "../crossings.ts";
import { HermiteExpansion } from "../hermite_expansion.ts";
import type { Motion, Probe } from "../probe.ts";
import { type Box, largestKernel } from "./box.ts";
import { truncation } from "./heat_series.ts";
import type { Orders } from "./orders.ts";
import type { Run } from "./run.ts";
import { motionBetween, type Place, POINT } from "./short_panel.ts";

/**
 * The survivors are a thousandth of these sums or less, so the bound on a series' error is only this
 * part of the accuracy. A box that is left out errs by its whole size, and must be smaller still.
 */
const SHARE = { series: 1e-4, leftOut: 1e-6 };

/** The first boxes of a run, each of which is one series at its end, however the bound moves on. */
function settledBoxes(run: Run, { keptTerms, farError }: Orders): Box[] {
  const end = run.panels[run.solved - 1];
  const kernel = run.kernelSize({ to: run.solved });
  const boxes: Box[] = [];
  function cover(box: Box): boolean {
    const [y, v] = [Math.abs(end.y - box.y), end.v - box.v];
    // It may yet come to lie at the bound, and g may fall while it ages.
    const share = Math.max(1, box.mass * largestKernel(kernel, 0, v, v) / run.density);
    if (box.to <= run.solved && share * truncation(keptTerms, box.dy, box.dv, y, v) <= farError) {
      boxes.push(box);
      return true;
    }
    return box.early !== undefined && cover(box.early) && cover(box.late!);
  }
  cover(run.root);
  return boxes;
}

/** A box as a series in the units of `place`. */
function expansionOf(box: Box, place: Place, orders: Orders, room: number): HermiteExpansion {
  const { y, v, dy, dv, mass } = box;
  const moments = box.moments(orders.terms).slice(0, orders.keptTerms);
  const cluster = { y: y - place.y, v: v - place.v, dy, dv, mass, moments };
  return HermiteExpansion.ofCluster(cluster, place.scale, room);
}

/** The crossings of the settled boxes, for sums at any place. Their own time is `end`. */
class SettledCrossings implements Bulk {
  private readonly expansions = new Map<Box, HermiteExpansion>();

  constructor(
    private readonly boxes: Box[],
    private readonly end: Place,
    private readonly orders: Orders,
    private readonly room: number,
  ) {}

  get panels(): number {
    return this.boxes[this.boxes.length - 1].to;
  }

  toExpansions(): HermiteExpansion[] {
    return this.boxes.map((box) => expansionOf(box, this.end, this.orders, this.room));
  }

  addTo(probe: Probe, motion: Motion): number {
    let work = 0;
    for (const box of this.boxes) work += this.addBox(box, probe, motion);
    return work;
  }

  private addBox(box: Box, probe: Probe, motion: Motion): number {
    const { end, orders: { keptTerms: terms, accuracy } } = this;
    const unit = motion.decay / end.scale;
    const mean = (end.y - box.y) * unit + motion.drift;
    const variance = (end.v - box.v) * unit * unit + motion.spread;
    const dy = box.dy * unit;
    const dv = box.dv * unit * unit;
    const height = box.mass * kernelFactor(0, 1 / variance, 0, 1);
    const nearest = Math.max(0, Math.abs(mean) - dy);
    const allowed = accuracy * probe.magnitude / height;
    const sizeAt = (y: number, v: number): number => decayOver(probe.logScale + y * y / (2 * v));
    if (sizeAt(nearest, variance + dv) < SHARE.leftOut * allowed) return 1;
    const error = sizeAt(mean, variance) * truncation(terms, dy, dv, Math.abs(mean), variance);
    if (error < SHARE.series * allowed) {
      const expansion = this.expansions.get(box) ?? expansionOf(box, end, this.orders, this.room);
      this.expansions.set(box, expansion);
      expansion.addTo(probe, Infinity, motion);
      return terms;
    }
    return box.early && box.late
      ? this.addBox(box.early, probe, motion) + this.addBox(box.late, probe, motion)
      : this.addPoints(box.crossings!, probe, motion);
  }

  private addPoints(points: number[], probe: Probe, { decay, drift, spread }: Motion): number {
    const { end } = this;
    const unit = decay / end.scale;
    for (let at = 0; at < points.length; at += POINT) {
      const mean = (end.y - points[at + 1]) * unit + drift;
      const precision = 1 / ((end.v - points[at + 2]) * unit * unit + spread);
      const term = points[at] * kernelFactor(mean, precision, probe.pullFrom(0), probe.shift) *
        probe.weigh(kernelExponent(mean, precision));
      probe.sum -= term;
      probe.magnitude += Math.abs(term);
    }
    return points.length / POINT;
  }
}

/** The solved panels as steps of the history: one for all that have settled, and one for each later. */
export function stepsOf(run: Run, orders: Orders, order: number): Stretch[] {
  const { panels, solved } = run;
  const boxes = settledBoxes(run, orders);
  const settled = boxes.at(-1)?.to ?? 0;
  const steps: Stretch[] = panels.slice(settled, solved).map((panel) => {
    // A cell has a point for each term.
    const series = Array.from({ length: order }, (_, k) => panel.series![k] ?? 0);
    series.push(...panel.series!.slice(order));
    return {
      motion: motionBetween(panel.before, panel),
      duration: panel.span.length,
      rooted: true,
      crossings: [new Crossings(panel.span, 0, { series, isLog: false, logScale: 0 })],
    };
  });
  if (settled === 0) return steps;
  const [first, last] = [panels[0], panels[settled - 1]];
  // A copy, so that the history does not keep the panels alive.
  const end = { y: last.y, v: last.v, scale: last.scale };
  const bulk = new SettledCrossings(boxes, end, orders, 2 * order);
  const motion = motionBetween(first.before, last);
  return [
    { motion, duration: last.end - first.start, rooted: true, crossings: [], bulk },
    ...steps,
  ];
}
