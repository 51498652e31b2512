import { Cloud, type Expansion, fitsOneCloud, unite } from "./cloud.ts";
import type { Motion, Target } from "./kernel.ts";
import { RecentPanel, type Span } from "./recent_panel.ts";

/** The survivors as a sum of free Gaussians: the start, less everything that has crossed so far. */
export class History {
  /** Oldest first. */
  private readonly clouds: Cloud[];
  private recent: RecentPanel[] = [];

  constructor(distance: number, private readonly expansion: Expansion) {
    this.clouds = [Cloud.point(distance, expansion.terms)];
  }

  /**
   * P, as the sum of the masses. A running total would drift from them by rounding, and in a deep
   * tail that drift would be all that is left.
   */
  get survival(): number {
    let sum = 0;
    for (const cloud of this.clouds) sum += cloud.mass;
    for (const panel of this.recent) sum += panel.mass;
    return sum;
  }

  /** The cost of one target, in evaluations of the kernel; a cloud costs about four. */
  get cost(): number {
    return this.recent.reduce((sum, panel) => sum + panel.size, 4 * this.clouds.length);
  }

  /** Adds the past's part of the equation to each target. The first target is the soonest. */
  addTo(targets: readonly Target[]): void {
    for (const cloud of this.clouds) for (const target of targets) cloud.addTo(target);
    for (const panel of this.recent) {
      panel.prepare(targets[0].elapsed);
      for (const target of targets) panel.addTo(target);
    }
  }

  /** Moves to the end of `span`, over which `density` has crossed, if anything has. */
  advance(span: Span, motion: Motion, density?: number[]): void {
    for (const cloud of this.clouds) cloud.move(motion);
    for (const panel of this.recent) panel.move(motion, span.length);
    this.compress();
    if (density) this.recent.push(new RecentPanel(span, density));
  }

  scale(factor: number): void {
    for (const part of [...this.clouds, ...this.recent]) part.scale(factor);
  }

  private compress(): void {
    const { clouds, expansion } = this;
    this.recent = this.recent.filter((panel) => {
      const joins = panel.isSettled && fitsOneCloud(panel.extent, expansion);
      if (joins) clouds.push(panel.toCloud(expansion.terms));
      return !joins;
    });
    for (let i = 0; i + 1 < clouds.length;) {
      if (fitsOneCloud(unite(clouds[i].extent, clouds[i + 1].extent), expansion)) {
        clouds.splice(i, 2, Cloud.merge(clouds[i], clouds[i + 1]));
      } else i++;
    }
  }
}
