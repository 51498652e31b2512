import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Archive, type Snapshot, type Stretch } from "./archive.ts";
import { Mixture } from "./mixture.ts";
import { Cell } from "./continuum.ts";
import { fitsOneExpansion, HermiteExpansion, type Truncation, unite } from "./hermite_expansion.ts";
import { type Motion, type Probe, REST } from "./probe.ts";
import { Profile } from "./profile.ts";
import { type Resolution, termError } from "./resolution.ts";

/** A margin: the bound on the first omitted Hermite term is the pass's accuracy over this. */
const TRUNCATION_GAIN = 100;
/** An expansion costs about this many evaluations of the kernel. */
const EXPANSION_WORK = 4;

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
  /** Whether a run is part of it. */
  hasRun = false;
  /** By side, oldest first. */
  private expansions: HermiteExpansion[][] = [[], []];
  private recent: Mixture[] = [];
  /** For sums far from a bound, where these expansions do not converge. */
  private archive: Archive;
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
      this.recent.push(Profile.uniform(problem, resolution.order));
    } else {
      const start = startPoint(problem, terms);
      this.expansions[start.side].push(start);
    }
    this.archive = new Archive(this.snapshot(), this.truncations[0]);
  }

  /** The parts that are not yet expansions. */
  get mixtures(): readonly Mixture[] {
    return this.recent;
  }

  /** The expansions about the threshold. */
  get series(): readonly HermiteExpansion[] {
    return this.expansions[0];
  }

  /** The number of panels that are still held in memory. */
  get keptPanels(): number {
    return this.archive.panels;
  }

  /** The number of parts that each probe has to visit. */
  get parts(): number {
    return this.recent.length + this.expansions[0].length + this.expansions[1].length;
  }

  /** The fewer {@link series} that the whole history will be after this motion, unless it still has mixtures. */
  seriesAfter(motion: Motion, duration: number): HermiteExpansion[] | undefined {
    const series = this.series.map((expansion) => expansion.copy());
    for (const expansion of series) expansion.move(motion);
    const mixtures = this.recent.map((part) => part.after(motion, duration));
    return this.compress([series, []], mixtures).length === 0 ? series : undefined;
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
    const sum = this.archive.sum(this.termError);
    return (probe) => void (this.work += sum(probe));
  }

  advance(step: Stretch): void {
    const { motion, duration, crossings, bulk } = step;
    for (const side of this.expansions) for (const expansion of side) expansion.move(motion);
    for (const part of this.recent) part.move(motion, duration);
    this.recent = this.compress(this.expansions, this.recent);
    for (const part of crossings) this.recent.push(new Mixture([new Cell(part)]));
    if (bulk) this.expansions[0].push(...bulk.toExpansions());
    this.archive.add(step, () => this.snapshot());
    this.hasRun ||= bulk !== undefined;
    this.steps += bulk?.panels ?? 1;
    this.age += duration;
    this.smoothSpread = motion.spread + (step.rooted ? 0 : this.smoothSpread * motion.decay ** 2);
    this.spread = this.spread * motion.decay * motion.decay + motion.spread;
  }

  /** Puts the survivors in the place of all that went before. */
  restart(survivors: Profile): void {
    this.expansions = [[], []];
    this.recent = [survivors];
    this.archive = new Archive(this.snapshot(), this.truncations[0]);
    this.age = this.spread = this.steps = 0;
    this.hasRun = false;
  }

  private snapshot(): Snapshot {
    return {
      expansions: this.expansions.flat().map((expansion) => expansion.copy()),
      mixtures: this.recent.map((part) => part.after(REST, 0)),
    };
  }

  /** Merges what it can into `bySide`, in place. Returns the mixtures that are left. */
  private compress(bySide: HermiteExpansion[][], mixtures: readonly Mixture[]): Mixture[] {
    const left = mixtures.filter((part) => {
      const truncation = this.truncations[part.side];
      const joins = part.isSettled && fitsOneExpansion(part.extent, truncation);
      if (!joins) return true;
      const expansions = bySide[part.side];
      expansions.splice(
        part instanceof Profile ? 0 : expansions.length,
        0,
        part.toExpansion(truncation.terms),
      );
      return false;
    });
    this.truncations.forEach((truncation, side) => {
      const expansions = bySide[side];
      for (let i = 0; i + 1 < expansions.length;) {
        if (fitsOneExpansion(unite(expansions[i].extent, expansions[i + 1].extent), truncation)) {
          expansions.splice(i, 2, HermiteExpansion.merge(expansions[i], expansions[i + 1]));
        } else i++;
      }
    });
    return left;
  }
}
