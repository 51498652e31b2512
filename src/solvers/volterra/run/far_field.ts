/** The part of the history that is smooth over a box, as one series for all its nodes. */
import { zeros } from "../../../numerics/vectors.ts";
import type { Mixture } from "../mixture.ts";
import type { Cluster } from "../hermite_expansion.ts";
import { Probe } from "../probe.ts";
import { type Box, type KernelSize, largestKernel, type Region } from "./box.ts";
import { addDerivatives, addGaussian, readField, shifted, truncation } from "./heat_series.ts";
import { motionBetween, type Place, type ShortPanel } from "./short_panel.ts";

/** Why a part of the history cannot join a far field. */
export type Obstacle = "wide source" | "wide target";

/** A Gaussian that adds less than this part of the allowed error is left out. A mixture has some hundred. */
const FAINT = 1e-3;

/** A wider box, in parts of a mixture's variance at its centre, is not worth the try. */
const WIDEST_FOR_MIXTURE = 0.25;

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

  /**
   * The same for a mixture from before the run. It is summed by the Gaussians that resolve it at the
   * centre, and that sum has to match its own at both ends of the box.
   */
  addMixture(
    mixture: Mixture,
    panels: readonly ShortPanel[],
    kernel: KernelSize,
    allowed: number,
  ): boolean {
    const { box } = this;
    const { before: origin, start } = panels[0];
    const { scale } = origin;
    if (!(box.dv < WIDEST_FOR_MIXTURE * (box.v + mixture.spread * scale * scale))) return false;
    const clearance = panels[box.from].start - start;
    /** The probe sums N in the units of the run's start. */
    const probeAt = ({ y, v }: Place | Region): Probe =>
      new Probe(motionBetween(origin, { y, v, scale }), 0, 0, 0, clearance, 0, 1);

    const centre = probeAt(box);
    const gaussians = mixture.gaussiansFor(centre);
    const derivatives = zeros(this.derivatives.length);
    const point = { y: 0.5, v: 0.5, dy: 0, dv: 0 };
    let error = 0;
    let magnitude = 0;
    for (let at = 0; at < gaussians.length && error <= allowed; at += 3) {
      point.y = -scale * gaussians[at + 1];
      point.v = -scale * scale * gaussians[at + 2];
      const size = Math.abs(gaussians[at]) * this.largest(point, kernel);
      if (size < FAINT * allowed) continue;
      error += size * this.truncation(point);
      addGaussian(derivatives, gaussians[at], box.y - point.y, box.v - point.v);
    }
    if (!(error <= allowed)) return false;

    const field = { value: 0, fall: 0 };
    for (const place of [panels[box.from].before, panels[box.to - 1]]) {
      const probe = probeAt(place);
      mixture.addTo(probe);
      readField(field, derivatives, place.y - box.y, place.v - box.v);
      const unit = Math.exp(probe.logScale) / scale;
      const weight = kernel.shift +
        kernel.pull / Math.sqrt(place.v + mixture.spread * scale * scale);
      error = Math.max(
        error,
        weight * (Math.abs(field.value - probe.sum * unit) + probe.doubt * unit),
      );
      magnitude = Math.max(magnitude, weight * probe.magnitude * unit);
    }
    if (!(error <= allowed)) return false;
    derivatives.forEach((derivative, n) => this.derivatives[n] += derivative);
    this.magnitude += magnitude;
    this.error = Math.max(this.error, error);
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
