/** Radau IIA collocation for the linear system M·dv/dt + K(t)·v = 0. */
import type { RadauScheme } from "../../numerics/radau.ts";
import { zeros } from "../../numerics/vectors.ts";
import type { Arc } from "./cycle.ts";
import { Skyline } from "./skyline.ts";

/** A linear system at one instant. */
export interface FrozenSystem {
  /** The entries of K. */
  stiffness: Float64Array;
  /** The dot product with a state is its size, which is positive for the lowest mode. */
  weights: Float64Array;
  /** What is wanted of the solution, whatever its scale. Steps are chosen to resolve the first. */
  observe(state: Float64Array, change: Float64Array): number[];
}

/** A sparse system that the drive controls. Entry n of M and K is at (rows[n], columns[n]). */
export interface LinearSystem<A = Arc> {
  size: number;
  rows: Int32Array;
  columns: Int32Array;
  /** The entries of M. */
  mass: Float64Array;
  at(arc: A, elapsed: number): FrozenSystem;
}

/** A part of an arc. */
export interface ArcInterval<A = Arc> {
  arc: A;
  /** Since the start of the arc. */
  from: number;
  length: number;
}

/** The Legendre series through a value at the start of a step and the values at its stages. */
export function stepSeries({ toSeries }: RadauScheme, first: number, values: number[]): number[] {
  return [first, ...values].map((_, k, all) =>
    all.reduce((sum, value, j) => sum + toSeries[k][j] * (value - first), k === 0 ? first : 0)
  );
}

/** The series through the values at the stages alone. */
export function stageSeries(scheme: RadauScheme, values: number[]): number[] {
  const { stages, toSeries } = scheme;
  // The start value that makes the highest term vanish adds nothing to what the stages say.
  const first = values[0] - stepSeries(scheme, values[0], values)[stages] / toSeries[stages][0];
  return stepSeries(scheme, first, values).slice(0, stages);
}

/** The profile of the equations for all stages, which are numbered within each unknown. */
function profile<A>({ size, rows, columns }: LinearSystem<A>, stages: number): Int32Array {
  const first = Int32Array.from({ length: size }, (_, i) => i);
  rows.forEach((row, n) => {
    const later = Math.max(row, columns[n]);
    first[later] = Math.min(first[later], row, columns[n]);
  });
  return new Int32Array(size * stages).map((_, i) => first[Math.floor(i / stages)] * stages);
}

/**
 * One time step, factored so that it is cheap to repeat. The Fokker–Planck solver takes each step
 * only once, which is faster without keeping factors, so the two share just the Radau scheme.
 */
export class RadauStep<A = Arc> {
  readonly atStages: FrozenSystem[];
  readonly matrix: Skyline;

  constructor(
    private readonly system: LinearSystem<A>,
    private readonly scheme: RadauScheme,
    private readonly interval: ArcInterval<A>,
  ) {
    const { rows, columns, mass } = system;
    const { arc, from, length } = interval;
    const { stages, nodes, slopes } = scheme;
    this.atStages = Array.from(nodes.subarray(1), (x) => system.at(arc, from + x * length));
    this.matrix = new Skyline(profile(system, stages));
    for (let i = 0; i < stages; i++) {
      const { stiffness } = this.atStages[i];
      const derivative = slopes[i];
      for (let n = 0; n < rows.length; n++) {
        const row = rows[n] * stages + i;
        const column = columns[n] * stages;
        this.matrix.add(row, column + i, length * stiffness[n]);
        for (let j = 0; j < stages && mass[n] !== 0; j++) {
          this.matrix.add(row, column + j, derivative[j] * mass[n]);
        }
      }
    }
    this.matrix.factor();
  }

  /** The state at every stage less the given one. Solving for that keeps short steps accurate. */
  private increments(state: Float64Array): Float64Array {
    const { rows, columns, size } = this.system;
    const { length } = this.interval;
    const stages = this.atStages.length;
    const solution = new Float64Array(size * stages);
    for (let i = 0; i < stages; i++) {
      const { stiffness } = this.atStages[i];
      for (let n = 0; n < rows.length; n++) {
        solution[rows[n] * stages + i] -= length * stiffness[n] * state[columns[n]];
      }
    }
    this.matrix.solve(solution);
    return solution;
  }

  private endOf(state: Float64Array, increments: Float64Array): Float64Array {
    const { stages } = this.scheme;
    const end = new Float64Array(state.length);
    for (let k = 0; k < end.length; k++) end[k] = state[k] + increments[(k + 1) * stages - 1];
    return end;
  }

  /** The state at the end of the step. */
  advance(state: Float64Array): Float64Array {
    return this.endOf(state, this.increments(state));
  }

  /** The same, with the size of the last term of its series in time, relative to its own in the norm of M. */
  attempt(state: Float64Array): { end: Float64Array; roughness: number } {
    const { system: { rows, columns, mass }, scheme: { stages, toSeries } } = this;
    const increments = this.increments(state);
    const end = this.endOf(state, increments);
    const last = zeros(state.length);
    for (let k = 0; k < last.length; k++) {
      for (let j = 0; j < stages; j++) {
        last[k] += toSeries[stages][j + 1] * increments[k * stages + j];
      }
    }
    let [rough, whole] = [0, 0];
    for (let n = 0; n < mass.length; n++) {
      rough += mass[n] * last[rows[n]] * last[columns[n]];
      whole += mass[n] * end[rows[n]] * end[columns[n]];
    }
    return { end, roughness: Math.sqrt(rough / whole) };
  }

  /** The state at the end of the step, and what is observed at each stage. */
  trace(state: Float64Array): { end: Float64Array; observed: number[][] } {
    const [increments, stages] = [this.increments(state), this.atStages.length];
    const [stage, change] = [new Float64Array(state.length), new Float64Array(state.length)];
    const observed = this.atStages.map((frozen, i) => {
      const derivative = this.scheme.slopes[i];
      for (let k = 0; k < state.length; k++) {
        let sum = 0;
        for (let j = 0; j < stages; j++) sum += derivative[j] * increments[k * stages + j];
        change[k] = sum / this.interval.length;
        stage[k] = state[k] + increments[k * stages + i];
      }
      return frozen.observe(stage, change);
    });
    return { end: stage, observed };
  }
}
