/**
 * The state of a drive is one angle for each of its independent frequencies: a point of a torus.
 * Functions of it are held on an even grid, and interpolated by harmonics.
 */
import { Forcing } from "../../numerics/forcing.ts";
import { mapForcings } from "../../numerics/reduce.ts";
import type { Firing } from "./restart.ts";

/** One angle of the torus. */
export interface Axis {
  omega: number;
  /** The number of nodes: a power of 2, so that a finer grid holds all nodes of a coarser one. */
  size: number;
}

/** Nearer to a node than this, in radians, an angle is on it. */
const ON_NODE = 1e-11;
/** A harmonic this slow, beside the sum of its parts, stands still. */
const STILL = 1e-12;

/** The neuron whose drive has these angles at the time 0. */
export function turned(firing: Firing, axes: readonly Axis[], angles: readonly number[]): Firing {
  /** How far the axis of this frequency is ahead in time. A lone axis has all multiples of its own. */
  const lead = (omega: number): number => {
    const distances = axes.map((axis) => Math.abs(axis.omega - omega));
    const nearest = distances.indexOf(Math.min(...distances));
    return angles[nearest] / axes[nearest].omega;
  };
  const turn = ({ parts }: Forcing): Forcing =>
    new Forcing({
      ...parts,
      tones: parts.tones.map((tone) => ({
        ...tone,
        phase: tone.phase + tone.omega * lead(tone.omega),
      })),
      tables: parts.tables.map((term) => {
        const shift = lead(2 * Math.PI / term.table.period!);
        return { ...term, table: { ...term.table, t: term.table.t.map((t) => t - shift) } };
      }),
    });
  return { ...firing, ...mapForcings(firing, turn), gap: turn(firing.gap) };
}

function product<T>(lists: readonly T[][]): T[][] {
  return lists.reduce<T[][]>((rows, list) => rows.flatMap((row) => list.map((x) => [...row, x])), [
    [],
  ]);
}

/** The functions of one angle that are 1 at one node and 0 at the others. */
class Cardinals {
  readonly values: Float64Array;
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;

  constructor(size: number) {
    this.values = new Float64Array(size);
    this.cosines = this.values.map((_, j) => Math.cos(Math.PI * j / size));
    this.sines = this.values.map((_, j) => Math.sin(Math.PI * j / size));
  }

  /** By the barycentric formula, whose sum is 1 to rounding. */
  at(angle: number): Float64Array {
    const { values, cosines, sines } = this;
    const [cos, sin] = [Math.cos(angle / 2), Math.sin(angle / 2)];
    let sum = 0;
    for (let j = 0; j < values.length; j++) {
      const offset = sin * cosines[j] - cos * sines[j];
      if (Math.abs(offset) < ON_NODE) return values.fill(0).fill(1, j, j + 1);
      sum += values[j] = (j & 1 ? -1 : 1) * (cos * cosines[j] + sin * sines[j]) / offset;
    }
    for (let j = 0; j < values.length; j++) values[j] /= sum;
    return values;
  }
}

/** The grid. Without axes it is the one state of a constant drive. */
export class Torus {
  /** The angles of each node. The last axis runs fastest. */
  readonly nodes: number[][];
  /** The highest angular frequency of a harmonic. */
  readonly fastest: number;
  private readonly cardinals: Cardinals[];

  constructor(readonly axes: readonly Axis[]) {
    this.nodes = product(
      axes.map(({ size }) => Array.from({ length: size }, (_, j) => 2 * Math.PI * (j / size))),
    );
    this.fastest = axes.reduce((sum, { omega, size }) => sum + omega * size / 2, 0);
    this.cardinals = axes.map(({ size }) => new Cardinals(size));
  }

  /** Spreads `mass` on the nodes, from where the drive is a time `elapsed` after it had these angles. */
  spread(weights: Float64Array, angles: readonly number[], elapsed: number, mass: number): void {
    const { axes, cardinals } = this;
    if (axes.length === 0) weights[0] += mass;
    else {this.add(
        weights,
        axes.map(({ omega }, i) => cardinals[i].at(angles[i] + omega * elapsed)),
        0,
        0,
        mass,
      );}
  }

  /** The multipliers of the angles in each harmonic of the grid that has this angular frequency. */
  harmonicsAt(omega: number): number[][] {
    const ranges = this.axes.map(({ size }) =>
      Array.from({ length: size + 1 }, (_, k) => k - size / 2)
    );
    return product(ranges).filter((multipliers) => {
      const parts = multipliers.map((k, i) => k * this.axes[i].omega);
      const miss = parts.reduce((sum, part) => sum + part, -omega);
      return Math.abs(miss) <= STILL * parts.reduce((sum, part) => sum + Math.abs(part), 0);
    });
  }

  private add(
    weights: Float64Array,
    factors: Float64Array[],
    axis: number,
    index: number,
    mass: number,
  ): void {
    const factor = factors[axis];
    const first = index * factor.length;
    if (axis + 1 < factors.length) {
      for (let j = 0; j < factor.length; j++) {
        this.add(weights, factors, axis + 1, first + j, mass * factor[j]);
      }
    } else for (let j = 0; j < factor.length; j++) weights[first + j] += mass * factor[j];
  }
}
