import { fitsOneExpansion, HermiteExpansion, type Truncation, unite } from "./hermite_expansion.ts";
import type { Motion, Target } from "./kernel.ts";
import { RecentPanel, type Span } from "./recent_panel.ts";

/** The survivors as a sum of free Gaussians: the start, less everything that has crossed so far. */
export class History {
  /** Oldest first. */
  private readonly expansions: HermiteExpansion[];
  private recent: RecentPanel[] = [];

  constructor(distance: number, private readonly truncation: Truncation) {
    this.expansions = [HermiteExpansion.point(distance, truncation.terms)];
  }

  /**
   * P, as the sum of the masses. A running total would drift from them by rounding, and in a deep
   * tail that drift would be all that is left.
   */
  get survival(): number {
    let sum = 0;
    for (const expansion of this.expansions) sum += expansion.mass;
    for (const panel of this.recent) sum += panel.mass;
    return sum;
  }

  /** The cost of one target, in evaluations of the kernel; an expansion costs about four. */
  get cost(): number {
    return this.recent.reduce((sum, panel) => sum + panel.size, 4 * this.expansions.length);
  }

  /** Adds the past's part of the equation to each target. The first target is the soonest. */
  addTo(targets: readonly Target[]): void {
    for (const expansion of this.expansions) for (const target of targets) expansion.addTo(target);
    for (const panel of this.recent) {
      panel.prepare(targets[0].elapsed);
      for (const target of targets) panel.addTo(target);
    }
  }

  /** Moves to the end of `span`, over which `density` has crossed, if anything has. */
  advance(span: Span, motion: Motion, density?: number[]): void {
    for (const expansion of this.expansions) expansion.move(motion);
    for (const panel of this.recent) panel.move(motion, span.length);
    this.compress();
    if (density) this.recent.push(new RecentPanel(span, density));
  }

  scale(factor: number): void {
    for (const part of [...this.expansions, ...this.recent]) part.scale(factor);
  }

  private compress(): void {
    const { expansions, truncation } = this;
    this.recent = this.recent.filter((panel) => {
      const joins = panel.isSettled && fitsOneExpansion(panel.extent, truncation);
      if (joins) expansions.push(panel.toExpansion(truncation.terms));
      return !joins;
    });
    for (let i = 0; i + 1 < expansions.length;) {
      if (fitsOneExpansion(unite(expansions[i].extent, expansions[i + 1].extent), truncation)) {
        expansions.splice(i, 2, HermiteExpansion.merge(expansions[i], expansions[i + 1]));
      } else i++;
    }
  }
}
