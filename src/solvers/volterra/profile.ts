import { kernelExponent } from "../../equations/integral_equation.ts";
import { legendreSum } from "../../numerics/legendre.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Cell, type Continuum } from "./continuum.ts";
import { chain, driftFrom, type Motion, Probe, REST, type Side } from "./probe.ts";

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
  ) {}

  logDensity(x: number): number {
    return legendreSum(this.series, x) + (this.vanishes ? Math.log(this.from + this.width * x) : 0);
  }

  place(x: number, weight: number, gaussians: number[]): void {
    const distance = this.from + this.width * x;
    const mass = weight * Math.abs(this.width) * (this.vanishes ? distance : 1);
    gaussians.push(mass, legendreSum(this.series, x), distance, 0);
  }
}

/** Paths that were spread out at one time, and have moved freely since. */
export class Profile {
  private readonly cells: Cell[];
  /** The ln of the density at the middle and the end of each piece, for a first guess of its part. */
  private readonly landmarks: number[][];
  private since: Motion = REST;

  /** If it `isCut`, paths beyond the end of the last piece were left out. */
  constructor(readonly pieces: readonly Piece[], private readonly isCut: boolean, points: number) {
    this.cells = pieces.map((piece) => new Cell(piece, points));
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
        ? new Piece(facing, distances[facing] - half, half, series, false)
        : new Piece(other, distances[other] + half, -half, series, false);
    });
    return new Profile(pieces, false, points);
  }

  get logMass(): number {
    const probe = Probe.ofMass();
    this.addTo(probe);
    return probe.logSum;
  }

  move(motion: Motion): void {
    this.since = chain(this.since, motion);
  }

  /** Returns the work done. */
  addTo(probe: Probe): number {
    const { cells } = this;
    const motion = chain(this.since, probe);
    // The largest part comes first, so that the others can be seen to be faint.
    let first = 0;
    for (let i = 0, top = -Infinity; i < cells.length; i++) {
      const exponent = Math.max(this.exponentAt(i, 0, motion), this.exponentAt(i, 1, motion));
      if (exponent > top) [first, top] = [i, exponent];
    }
    let work = 0;
    for (let i = first; i >= 0; i--) work += cells[i].addTo(probe, motion, Infinity);
    for (let i = first + 1; i < cells.length; i++) work += cells[i].addTo(probe, motion, Infinity);
    if (this.isCut) this.addDoubt(probe, motion);
    return work;
  }

  private exponentAt(index: number, landmark: 0 | 1, motion: Motion): number {
    const { side, from, width } = this.pieces[index];
    const mean = (from + width * (landmark + 1) / 2) * motion.decay + driftFrom(side, motion);
    return this.landmarks[index][landmark] + kernelExponent(mean, 1 / motion.spread);
  }

  /** The integrand is log-concave. So if it is small at the cut, all that lies beyond is too. */
  private addDoubt(probe: Probe, motion: Motion): void {
    const height = probe.weigh(this.exponentAt(this.pieces.length - 1, 1, motion));
    const factor = Math.abs(probe.pullFrom(0)) / Math.sqrt(motion.spread) + Math.abs(probe.shift);
    probe.doubt += height * factor;
  }
}
