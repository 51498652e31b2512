import { addScaled } from "../../numerics/vectors.ts";
import { rowsOf } from "./chebyshev.ts";
import { BandSystem } from "../../numerics/band_system.ts";
import { legendreIntegral } from "../../numerics/legendre.ts";
import type { RadauScheme } from "../../numerics/radau.ts";
import { ABOVE, BELOW, type ModeBasis, RAMP_TERMS, termsIndex } from "./collocation.ts";
import type { Coefficients } from "./coordinates.ts";

/** q through one step, as Legendre series in θ. It is e^(−loss) times the modes and the ramp. */
export interface Evolution {
  basis: ModeBasis;
  /** Entry k holds coefficient k of every mode. */
  series: Float64Array[];
  /** The height of the ramp. */
  farValues: number[];
  loss: number[];
  /** The modes at θ = 1. */
  last: Float64Array;
}

/**
 * Takes Radau steps, by solving for all stages at once. No step is repeated, so one band is filled
 * and solved in place, which is faster than the stored factors of the Floquet problem's `RadauStep`.
 */
export class StageSolver {
  private readonly system: BandSystem;

  constructor(readonly scheme: RadauScheme) {
    this.system = new BandSystem(scheme.stages, BELOW, ABOVE);
  }

  /**
   * One step from the modes `first`, with the equations at the nodes of the scheme. A decay at `decay`
   * times the diffusion is taken out, so that a step may span many factors of e. It needs a far value of 0.
   */
  advance(
    basis: ModeBasis,
    first: Float64Array,
    equations: readonly Coefficients[],
    decay: number,
  ): Evolution {
    this.assemble(basis, first, equations, decay);
    this.addRamp(equations);
    this.system.solve();
    return {
      basis,
      ...this.modesFrom(first),
      farValues: this.seriesOf(equations, ({ farValue }) => farValue),
      loss: legendreIntegral(this.seriesOf(equations, ({ diffusion }) => decay * diffusion)),
    };
  }

  /** The last step again, from other modes and with a far value of 0, at a small part of its cost. */
  repeat(step: Evolution, first: Float64Array): Evolution {
    const { system, system: { values }, scheme: { stages, slopes } } = this;
    const { size, terms } = step.basis;
    // With the stages themselves as unknowns, the first modes enter only through their slope in time.
    const rises = slopes.map((row) => row.reduce((sum, slope) => sum + slope, 0));
    for (let k = 0; k < size; k++) {
      let mass = 0;
      for (let mode = Math.max(0, k - BELOW); mode <= Math.min(size - 1, k + ABOVE); mode++) {
        mass += terms[termsIndex(k, mode)] * first[mode];
      }
      for (let i = 0; i < stages; i++) values[k * stages + i] = rises[i] * mass;
    }
    system.solveAgain();
    for (let k = 0; k < size; k++) {
      for (let i = 0; i < stages; i++) values[k * stages + i] -= first[k];
    }
    return { ...step, ...this.modesFrom(first), farValues: step.farValues.map(() => 0) };
  }

  /** The modes through the step, from their changes that the system holds. */
  private modesFrom(first: Float64Array): Pick<Evolution, "series" | "last"> {
    const { stages, toSeries } = this.scheme;
    const changes = this.system.values;
    const series = rowsOf(stages + 1, first.length);

    for (let k = 0; k <= stages; k++) {
      const row = series[k];
      for (let i = 0; i < stages; i++) {
        const weight = toSeries[k][i + 1];
        for (let mode = 0; mode < row.length; mode++) {
          row[mode] += weight * changes[mode * stages + i];
        }
      }
    }
    addScaled(series[0], 1, first);
    const last = first.slice();
    for (let mode = 0; mode < last.length; mode++) last[mode] += changes[(mode + 1) * stages - 1];
    return { series, last };
  }

  /** Taking out the first value keeps its rounding out of the higher terms. */
  private seriesOf(
    equations: readonly Coefficients[],
    term: (equation: Coefficients) => number,
  ): number[] {
    const values = equations.map(term);
    return this.scheme.toSeries.map((weights, k) => {
      let sum = 0;
      for (let i = 1; i < values.length; i++) sum += weights[i] * (values[i] - values[0]);
      return k === 0 ? sum + values[0] : sum;
    });
  }

  /** The unknowns are the changes since θ = 0, by mode and then by stage, which makes a band. */
  private assemble(
    { size, terms }: ModeBasis,
    first: Float64Array,
    equations: readonly Coefficients[],
    decay: number,
  ): void {
    const { system, scheme: { stages, slopes } } = this;
    system.reset(size);
    const { entries, values } = system;
    for (let i = 0; i < stages; i++) {
      const { diffusion, drift, stretch } = equations[i + 1];
      const derivative = slopes[i];
      for (let k = 0; k < size; k++) {
        const origin = system.origin(k * stages + i);
        const highest = Math.min(size - 1, k + ABOVE);
        let change = 0;
        for (let mode = Math.max(0, k - BELOW); mode <= highest; mode++) {
          const at = termsIndex(k, mode);
          const mass = terms[at];
          const operator = diffusion * (terms[at + 1] + decay * mass) + drift * terms[at + 2] +
            stretch * terms[at + 3];
          const block = origin + mode * stages | 0;
          if (mass !== 0) {
            for (let j = 0; j < stages; j++) entries[block + j | 0] = mass * derivative[j];
          }
          entries[block + i] -= operator;
          change += operator * first[mode];
        }
        values[k * stages + i] = change;
      }
    }
  }

  /** The ramp is known, so it is a source for the modes. */
  private addRamp(equations: readonly Coefficients[]): void {
    const { system: { values }, scheme: { stages, slopes } } = this;
    for (let i = 0; i < stages; i++) {
      const { drift, stretch, farValue } = equations[i + 1];
      let rise = 0;
      for (let j = 0; j < stages; j++) {
        rise += slopes[i][j] * (equations[j + 1].farValue - equations[0].farValue);
      }
      RAMP_TERMS.forEach(([mass, , slope, stretched], k) => {
        values[k * stages + i] += farValue * (drift * slope + stretch * stretched) - rise * mass;
      });
    }
  }
}
