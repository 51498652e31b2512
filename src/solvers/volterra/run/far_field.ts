/** The part of the history that is smooth over a box, as one series for all its nodes. */
import type { Cloud } from "../cloud.ts";
import type { Cluster } from "../hermite_expansion.ts";
import { Probe } from "../probe.ts";
import { type Box, type KernelSize, largestKernel, type Region } from "./box.ts";
import { addDerivatives, shifted, truncation, zeros } from "./heat_series.ts";
import { motionBetween } from "./short_panel.ts";

/** Why a part of the history cannot join a far field. */
export type Obstacle = "wide source" | "wide target";

export class FarField {
  /** The largest error of any one part. */
  error = 0;
  /** Roughly the sum of the sizes of the parts, at the centre. */
  magnitude = 0;

  private constructor(readonly box: Box, readonly derivatives: number[]) {}

  static empty(box: Box, terms: number): FarField {
    return new FarField(box, zeros(terms));
  }

  /** The same field about the centre of a box within this one. */
  within(half: Box): FarField {
    const { box, derivatives } = this;
    const field = new FarField(half, shifted(derivatives, half.y - box.y, half.v - box.v));
    field.error = this.error;
    field.magnitude = this.magnitude;
    return field;
  }

  /** Adds the crossings of an earlier box, if that errs by at most `allowed`. */
  addBox(source: Box, kernel: KernelSize, allowed: number): Obstacle | undefined {
    const { box, derivatives } = this;
    const y = box.y - source.y;
    const v = box.v - source.v;
    if (!(v - box.dv > 2 * source.dv)) return "wide source";
    const size = source.mass * this.largest(source, kernel);
    const terms = derivatives.length;
    const sourceError = size *
      truncation(terms, source.dy, source.dv, Math.abs(y) + box.dy, v - box.dv);
    if (!(sourceError <= allowed)) return "wide source";
    const error = size * this.truncation(source);
    if (!(error <= allowed)) return "wide target";
    this.add(source, source.moments(terms), source.mass, kernel, Math.max(error, sourceError));
  }

  /** The same for a series from before the run, which holds at any time. Returns whether it was added. */
  addCluster(cluster: Cluster, kernel: KernelSize, allowed: number): boolean {
    const error = this.errorOf(cluster, kernel);
    if (error <= allowed) this.add(cluster, cluster.moments, cluster.mass, kernel, error);
    return error <= allowed;
  }

  /** The same for a cloud from before the run, by the Gaussians that resolve it where it is sharpest. */
  addCloud(cloud: Cloud, kernel: KernelSize, allowed: number): boolean {
    const { panels, from, to } = this.box;
    const [{ before: origin, start }, first] = [panels[0], panels[from]];
    if (cloud.age + first.start - start < (panels[to - 1].end - first.start) / 2) return false;
    const probe = new Probe(motionBetween(origin, first.before), 0, 0, 0, first.start - start, 0, 1);
    const clusters = cloud.clustersFor(probe, origin.scale);
    if (probe.doubt > Number.EPSILON * probe.magnitude) return false;
    let error = 0;
    for (const cluster of clusters) {
      error += this.errorOf(cluster, kernel);
      if (!(error <= allowed)) return false;
    }
    for (const cluster of clusters) this.add(cluster, cluster.moments, cluster.mass, kernel, error);
    return true;
  }

  private errorOf(cluster: Cluster, kernel: KernelSize): number {
    return cluster.mass * this.largest(cluster, kernel) * this.truncation(cluster);
  }

  private largest(source: Region, kernel: KernelSize): number {
    const { box } = this;
    const y = Math.max(0, Math.abs(box.y - source.y) - box.dy - source.dy);
    const v = box.v - source.v;
    return largestKernel(kernel, y, v - box.dv, v + box.dv);
  }

  private truncation(source: Region): number {
    const { box, derivatives } = this;
    const y = Math.abs(box.y - source.y) + source.dy;
    return truncation(derivatives.length, box.dy, box.dv, y, box.v - source.v - source.dv);
  }

  private add(
    source: Region,
    moments: readonly number[],
    mass: number,
    kernel: KernelSize,
    error: number,
  ): void {
    const y = this.box.y - source.y;
    const v = this.box.v - source.v;
    addDerivatives(this.derivatives, moments, y, v);
    this.magnitude += mass * largestKernel(kernel, Math.abs(y), v, v);
    this.error = Math.max(this.error, error);
  }
}
