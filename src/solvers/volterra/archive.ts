/** The history in a form that is right at any place. An expansion is so only once it has aged. */
import { Cell } from "./continuum.ts";
import type { Crossings } from "./crossings.ts";
import {
  fitsOneExpansion,
  type HermiteExpansion,
  moveExtent,
  type Truncation,
} from "./hermite_expansion.ts";
import { Mixture } from "./mixture.ts";
import { chain, type Motion, type Probe, REST } from "./probe.ts";

/** The crossings of many short panels, all old enough for expansions. */
export interface Bulk {
  readonly panels: number;
  toExpansions(): HermiteExpansion[];
  /** Adds them to a probe at any place, after the `motion` from the end of their step. Returns the work done. */
  addTo(probe: Probe, motion: Motion): number;
}

/** A stretch of time, with the paths that crossed in it. */
export interface Stretch {
  motion: Motion;
  duration: number;
  /** Whether it begins at a jump or kink. */
  rooted: boolean;
  crossings: Crossings[];
  bulk?: Bulk;
}

/** All the Gaussians at one time. Nothing moves these. */
export interface Snapshot {
  expansions: HermiteExpansion[];
  mixtures: Mixture[];
}

/** No profile of the survivors reaches more deviations from its top. */
const FARTHEST_DEPTH = 50;
/** Fewer panels cost less to sum than a snapshot does to keep. */
const LEAST_PANELS = 32;

/** A snapshot that has aged enough, and every stretch since. */
export class Archive {
  /** The panels in those stretches. */
  panels = 0;
  private stretches: Stretch[] = [];
  /** A later snapshot, which is still ageing. It holds the first `stretches`, with their `panels`. */
  private next?: { snapshot: Snapshot; since: Motion; stretches: number; panels: number };

  /** `base` must be right at any place. */
  constructor(private base: Snapshot, private readonly truncation: Truncation) {}

  /** Takes the next stretch. `present` makes a snapshot at its end. */
  add(stretch: Stretch, present: () => Snapshot): void {
    const { next, stretches } = this;
    stretches.push(stretch);
    const panels = this.panels += stretch.bulk?.panels ?? 1;
    if (!next) {
      if (panels < LEAST_PANELS) return;
      this.next = { snapshot: present(), since: REST, stretches: stretches.length, panels };
      return;
    }
    next.since = chain(next.since, stretch.motion);
    const hasAged = next.snapshot.expansions.every(({ extent, side }) =>
      fitsOneExpansion(moveExtent({ ...extent }, side, next.since), this.truncation, FARTHEST_DEPTH)
    );
    if (!hasAged) return;
    this.base = next.snapshot;
    this.stretches = stretches.slice(next.stretches);
    this.panels -= next.panels;
    this.next = undefined;
  }

  /** A function that adds all the Gaussians to a probe, and returns the work done. It holds until the next stretch. */
  sum(termError: number): (probe: Probe) => number {
    const mixtures: Mixture[] = [];
    const bulks: { bulk: Bulk; since: Motion }[] = [];
    let [since, age] = [REST, 0];
    for (const { motion, duration, crossings, bulk } of this.stretches.toReversed()) {
      for (const part of crossings) mixtures.push(new Mixture([new Cell(part)], since, age));
      if (bulk) bulks.push({ bulk, since });
      [since, age] = [chain(motion, since), age + duration];
    }
    // The largest parts come first, so that the others can be seen to be faint.
    mixtures.push(...this.base.mixtures.map((part) => part.after(since, age)).reverse());
    mixtures.reverse();
    const { expansions } = this.base;
    return (probe) => {
      const motion = chain(since, probe);
      let work = expansions.length;
      for (const expansion of expansions) expansion.addTo(probe, termError, motion);
      for (const part of mixtures) work += part.addTo(probe);
      for (const { bulk, since } of bulks) work += bulk.addTo(probe, chain(since, probe));
      return work;
    };
  }
}
