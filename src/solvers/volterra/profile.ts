import { kernelExponent } from "../../equations/integral_equation.ts";
import { gaussRule, legendreSum } from "../../numerics/legendre.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Mixture } from "./mixture.ts";
import { Cell, type Continuum, STRIDE } from "./continuum.ts";
import { chain, driftFrom, type Motion, Probe, type Side } from "./probe.ts";

/** A density of paths over an interval of distances from one bound. */
export class Piece implements Continuum {
  constructor(
    readonly side: Side,
    readonly from: number,
    /** Negative if the interval runs towards the bound. */
    readonly width: number,
    /** The Legendre series of its ln. */
    readonly series: number[],
    /** Whether the series leaves out a factor of the distance, by which it vanishes at the bound. */
    private readonly vanishes: boolean,
    readonly points: number,
  ) {}

  logDensity(x: number): number {
    return legendreSum(this.series, x) + (this.vanishes ? Math.log(this.from + this.width * x) : 0);
  }

  place(from: number, width: number, gaussians: number[]): void {
    const { nodes, weights } = gaussRule(this.points);
    for (let j = 0, at = 0; j < nodes.length; j++, at += STRIDE) {
      const x = from + width * nodes[j];
      const distance = this.from + this.width * x;
      gaussians[at] = width * weights[j] * Math.abs(this.width) * (this.vanishes ? distance : 1);
      gaussians[at + 1] = legendreSum(this.series, x);
      gaussians[at + 2] = distance;
      gaussians[at + 3] = 0;
    }
  }
}

/** A piece whose nearer end is this many e-folds under the integrand's top adds nothing. */
const UNSEEN = 60;

/**
 * Unless a profile is whole, its pieces follow each other and the paths beyond the last are left out:
 * because they are too few to matter, or because their density is not known.
 */
export type Ending = "whole" | "faded" | "cut";

/** Paths that were spread out at one time, and have moved freely since. */
export class Profile extends Mixture {
  /** The ln of the density at the middle and the end of each piece. */
  private readonly landmarks: number[][];

  constructor(
    readonly pieces: readonly Piece[],
    readonly ending: Ending,
    roots: readonly Cell[] = pieces.map((piece) => new Cell(piece)),
    since?: Motion,
  ) {
    super(roots, since);
    this.landmarks = pieces.map((piece) => [piece.logDensity(0.5), piece.logDensity(1)]);
  }

  /** A uniform start. Each half is measured from the bound that is nearer to its outer edge. */
  static uniform({ distance, lower, startWidth }: ReducedProblem, points: number): Profile {
    const half = startWidth / 2;
    const distances = [distance, lower?.distance ?? Infinity];
    const pieces = ([0, 1] as const).map((facing) => {
      const other = facing === 0 ? 1 : 0;
      const series = [-Math.log(startWidth)];
      return distances[facing] - half <= distances[other] + half
        ? new Piece(facing, distances[facing] - half, half, series, false, points)
        : new Piece(other, distances[other] + half, -half, series, false, points);
    });
    return new Profile(pieces, "whole");
  }

  get logMass(): number {
    const probe = Probe.ofMass();
    this.addTo(probe);
    return probe.logSum;
  }

  /** No piece has a lag, so its age does not matter. */
  override after(motion: Motion): Profile {
    return new Profile(this.pieces, this.ending, this.roots, chain(this.since, motion));
  }

  override addTo(probe: Probe, used?: Cell[]): number {
    if (this.ending === "whole") return super.addTo(probe, used);
    const { roots } = this;
    const motion = chain(this.since, probe);
    // The integrand is log-concave, so the sum goes outwards from its top until it has faded.
    let first = 0;
    let top = -Infinity;
    for (let i = 0; i < roots.length; i++) {
      const exponent = Math.max(this.exponentAt(i, 0, motion), this.exponentAt(i, 1, motion));
      if (exponent > top) first = i;
      top = Math.max(top, exponent);
    }
    const endsHigh = (i: number): boolean => this.exponentAt(i, 1, motion) > top - UNSEEN;
    let work = roots[first].addTo(probe, motion, Infinity, used);
    for (let i = first - 1; i >= 0 && endsHigh(i); i--) {
      work += roots[i].addTo(probe, motion, Infinity, used);
    }
    for (let i = first + 1; i < roots.length && endsHigh(i - 1); i++) {
      work += roots[i].addTo(probe, motion, Infinity, used);
    }
    if (this.ending === "cut") this.addDoubt(probe, motion);
    return work;
  }

  private exponentAt(index: number, landmark: 0 | 1, motion: Motion): number {
    const { side, from, width } = this.pieces[index];
    const mean = (from + width * (landmark + 1) / 2) * motion.decay + driftFrom(side, motion);
    return this.landmarks[index][landmark] + kernelExponent(mean, 1 / motion.spread);
  }

  /** If the integrand is small at the cut, all that lies beyond is too. */
  private addDoubt(probe: Probe, motion: Motion): void {
    const height = probe.weigh(this.exponentAt(this.pieces.length - 1, 1, motion));
    const factor = Math.abs(probe.pullFrom(0)) / Math.sqrt(motion.spread) + Math.abs(probe.shift);
    probe.doubt += height * factor;
  }
}
