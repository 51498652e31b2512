import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Mixture } from "./mixture.ts";
import { Cell } from "./continuum.ts";
import type { Crossings } from "./crossings.ts";
import { fitsOneExpansion, HermiteExpansion, type Truncation, unite } from "./hermite_expansion.ts";
import { chain, type Motion, type Probe, REST } from "./probe.ts";
import { Profile } from "./profile.ts";
import { type Resolution, termError } from "./resolution.ts";

/** A margin: the bound on the first omitted Hermite term is the pass's accuracy over this. */
const TRUNCATION_GAIN = 100;
/** An expansion costs about this many evaluations of the kernel. */
const EXPANSION_WORK = 4;

/** The crossings of many short panels, all old enough for expansions. */
export interface Bulk {
  readonly panels: number;
  toExpansions(): HermiteExpansion[];
  /** Adds them to a probe at any place, after the `motion` from the end of their step. Returns the work done. */
  addTo(probe: Probe, motion: Motion): number;
}

/** A stretch of time, with the paths that crossed in it. */
export interface Step {
  motion: Motion;
  duration: number;
  /** Whether it begins at a jump or kink. */
  rooted: boolean;
  crossings: Crossings[];
  bulk?: Bulk;
}

/** A sharp start, measured from the nearer bound. */
function startPoint({ distance, lower }: ReducedProblem, terms: number): HermiteExpansion {
  return lower && lower.distance < distance
    ? HermiteExpansion.point(1, lower.distance, terms)
    : HermiteExpansion.point(0, distance, terms);
}

/** The survivors as a sum of free Gaussians: an origin, less everything that has crossed since. */
export class History {
  /** Evaluations of the kernel so far, roughly. */
  work = 0;
  /** The time since the origin. */
  age = 0;
  /** The variance that a free path has gained in it. */
  spread = 0;
  /** The same since the last jump or kink, or since the start. */
  smoothSpread = 0;
  /** The number of panels since the origin. */
  steps = 0;
  /** It is among the parts below too, where it may have joined an expansion. */
  private origin: Profile | HermiteExpansion;
  /** By side, oldest first. */
  private expansions: HermiteExpansion[][] = [[], []];
  private recent: Mixture[] = [];
  /** Every step since the origin, for sums far from a bound, where expansions do not converge. */
  private record: Step[] = [];
  private readonly truncations: Truncation[];
  private readonly termError: number;

  /** `reaches` are by side: how many deviations from that bound a Gaussian can still matter. */
  constructor(problem: ReducedProblem, resolution: Resolution, reaches: number[]) {
    // The spread of variances enters as z², so `order` powers of it take twice as many terms.
    const terms = 2 * resolution.order;
    const logTolerance = Math.log(resolution.accuracy / TRUNCATION_GAIN);
    this.truncations = reaches.map((reach) => ({ terms, logTolerance, reach }));
    this.termError = termError(resolution);
    if (problem.startWidth > 0) {
      this.origin = Profile.uniform(problem, resolution.order);
      this.recent.push(this.origin);
    } else {
      this.origin = startPoint(problem, terms);
      this.expansions[this.origin.side].push(startPoint(problem, terms));
    }
  }

  /** The parts that are not yet expansions. */
  get mixtures(): readonly Mixture[] {
    return this.recent;
  }

  /** The expansions about the threshold. */
  get series(): readonly HermiteExpansion[] {
    return this.expansions[0];
  }

  /** Whether a run is part of it. */
  get hasRun(): boolean {
    return this.record.some(({ bulk }) => bulk);
  }

  /** The number of parts that each probe has to visit. */
  get parts(): number {
    return this.recent.length + this.expansions[0].length + this.expansions[1].length;
  }

  addTo(probes: readonly Probe[]): void {
    for (const expansions of this.expansions) {
      for (const expansion of expansions) {
        for (const probe of probes) expansion.addTo(probe, this.termError);
      }
      this.work += EXPANSION_WORK * expansions.length * probes.length;
    }
    for (const part of this.recent) for (const probe of probes) this.work += part.addTo(probe);
  }

  /** A sum like that of {@link addTo} that is right at any place, and dearer. It holds until the next step. */
  exactSum(): (probe: Probe) => void {
    const { origin } = this;
    const parts: Mixture[] = [];
    const bulks: { bulk: Bulk; since: Motion }[] = [];
    let [since, age] = [REST, 0];
    for (const { motion, duration, crossings, bulk } of this.record.toReversed()) {
      for (const part of crossings) parts.push(new Mixture([new Cell(part)], since, age));
      if (bulk) bulks.push({ bulk, since });
      [since, age] = [chain(motion, since), age + duration];
    }
    return (probe) => {
      if (origin instanceof Profile) this.work += origin.addTo(probe);
      else origin.addTo(probe, this.termError);
      for (const part of parts) this.work += part.addTo(probe);
      for (const { bulk, since } of bulks) this.work += bulk.addTo(probe, chain(since, probe));
    };
  }

  advance(step: Step): void {
    const { motion, duration, crossings, bulk } = step;
    if (this.origin !== this.recent[0]) this.origin.move(motion, duration);
    for (const side of this.expansions) for (const expansion of side) expansion.move(motion);
    for (const part of this.recent) part.move(motion, duration);
    this.compress();
    for (const part of crossings) this.recent.push(new Mixture([new Cell(part)]));
    if (bulk) this.expansions[0].push(...bulk.toExpansions());
    this.record.push(step);
    this.steps += bulk?.panels ?? 1;
    this.age += duration;
    this.smoothSpread = motion.spread + (step.rooted ? 0 : this.smoothSpread * motion.decay ** 2);
    this.spread = this.spread * motion.decay * motion.decay + motion.spread;
  }

  /** Puts the survivors in the place of all that went before. */
  restart(survivors: Profile): void {
    this.origin = survivors;
    this.expansions = [[], []];
    this.recent = [survivors];
    this.record = [];
    this.age = this.spread = this.steps = 0;
  }

  private compress(): void {
    this.recent = this.recent.filter((part) => {
      const truncation = this.truncations[part.side];
      const joins = part.isSettled && fitsOneExpansion(part.extent, truncation);
      if (!joins) return true;
      const expansions = this.expansions[part.side];
      expansions.splice(
        part === this.origin ? 0 : expansions.length,
        0,
        part.toExpansion(truncation.terms),
      );
      return false;
    });
    this.truncations.forEach((truncation, side) => {
      const expansions = this.expansions[side];
      for (let i = 0; i + 1 < expansions.length;) {
        if (fitsOneExpansion(unite(expansions[i].extent, expansions[i + 1].extent), truncation)) {
          expansions.splice(i, 2, HermiteExpansion.merge(expansions[i], expansions[i + 1]));
        } else i++;
      }
    });
  }
}
