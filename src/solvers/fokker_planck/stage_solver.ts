import { BandSystem } from "../../numerics/band_system.ts";
import type { RadauScheme } from "../../numerics/radau.ts";
import { ABOVE, BELOW, collocationMatrices, termsIndex } from "./collocation.ts";
import type { Coefficients } from "./coordinates.ts";

/** The modes of q through one step. */
export interface Evolution {
  /** Legendre series in θ: entry k holds coefficient k of every mode. */
  series: Float64Array[];
  /** At θ = 1. */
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

  /** One step from the modes `first`, with the equation that `coefficientsAt` gives at each θ. */
  advance(first: Float64Array, coefficientsAt: (theta: number) => Coefficients): Evolution {
    const { stages, nodes, toSeries } = this.scheme;
    this.assemble(first, Array.from(nodes.subarray(1), coefficientsAt));
    this.system.solve();
    const changes = this.system.values;
    const series: Float64Array[] = [];
    for (let k = 0; k <= stages; k++) {
      const weights = toSeries[k];
      const row = k === 0 ? first.slice() : new Float64Array(first.length);
      for (let mode = 0; mode < first.length; mode++) {
        let sum = 0;
        for (let i = 0; i < stages; i++) sum += weights[i + 1] * changes[mode * stages + i];
        row[mode] += sum;
      }
      series.push(row);
    }
    return { series, last: first.map((value, mode) => value + changes[(mode + 1) * stages - 1]) };
  }

  /** The unknowns are the changes since θ = 0, by mode and then by stage, which makes a band. */
  private assemble(first: Float64Array, equations: readonly Coefficients[]): void {
    const { system, scheme: { stages, slopes } } = this;
    const size = first.length;
    const terms = collocationMatrices(size);
    system.reset(size);
    const { entries, values } = system;
    for (let k = 0; k < size; k++) {
      for (let i = 0; i < stages; i++) {
        const { diffusion, drift, stretch } = equations[i];
        const origin = system.origin(k * stages + i);
        const derivative = slopes[i];
        let change = 0;
        for (let mode = Math.max(0, k - BELOW); mode <= k + ABOVE && mode < size; mode++) {
          const at = termsIndex(k, mode);
          const mass = terms[at];
          const operator = diffusion * terms[at + 1] + drift * terms[at + 2] +
            stretch * terms[at + 3];
          const block = origin + mode * stages;
          for (let j = 0; j < stages; j++) entries[block + j] = mass * derivative[j];
          entries[block + i] -= operator;
          change += operator * first[mode];
        }
        values[k * stages + i] = change;
      }
    }
  }
}
