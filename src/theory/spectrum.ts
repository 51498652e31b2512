/** The spectrum of the Fokker–Planck operator with the drive frozen, in the paper's variable x. */
import { requireNumber, requireRecord } from "../model/validate.ts";
import { weberModes } from "./weber.ts";

/** A potential U = (x − drive)²/2 that is held still, with an absorbing threshold. */
export interface FrozenPotential {
  /** The noise strength D. */
  noise: number;
  /** The input I, where the minimum lies. It may be past the threshold. Defaults to 0. */
  drive?: number;
  /** The absorbing level. Defaults to 1. */
  threshold?: number;
}

/**
 * One mode. With ρ₀ the Gaussian of mean I and variance D, ψ = φ·ρ₀ and ⟨φ_l, ψ_k⟩ = δ_kl. Both
 * functions are positive just below the threshold and 0 from it on, and take x down to 1000·√D
 * below both the minimum and the threshold.
 */
export interface FrozenMode {
  /** λ_k < 0. */
  eigenvalue: number;
  /** ψ_k, the eigenfunction of the Fokker–Planck operator. */
  psi(x: number): number;
  /** φ_k, the eigenfunction of its adjoint. */
  phi(x: number): number;
}

const MAX_MODES = 200;
/** The work grows as the square of a distance in units of √D, and these keep it to seconds. */
const MAX_HEIGHT = 200;
const MAX_DEPTH = 1000;

/** A checked potential, with its unit of length √D and the height β = (threshold − drive)/√D. */
export function parsePotential(
  potential: FrozenPotential,
): { threshold: number; unit: number; height: number } {
  const fields = requireRecord("the potential", potential, ["noise", "drive", "threshold"]);
  const { drive: givenDrive = 0, threshold: givenThreshold = 1 } = fields;
  const unit = Math.sqrt(requireNumber("noise", fields.noise, { above: 0 }));
  const threshold = requireNumber("threshold", givenThreshold);
  const height = (threshold - requireNumber("drive", givenDrive)) / unit;
  requireNumber("(threshold − drive)/√noise", height, { min: -MAX_HEIGHT, max: MAX_HEIGHT });
  return { threshold, unit, height };
}

/**
 * The `count` slowest modes of a frozen potential, from λ₁ down.
 *
 * @example With the minimum at the threshold, the odd Hermite functions are the modes
 * ```ts
 * import assert from "node:assert/strict";
 * import { frozenSpectrum } from "../../mod.ts";
 *
 * const modes = frozenSpectrum({ noise: 0.1, drive: 1 }, 3);
 * assert.deepEqual(modes.map((mode) => mode.eigenvalue.toFixed(3)), ["-1.000", "-3.000", "-5.000"]);
 * ```
 *
 * @throws {InputError} for more than 200 modes, or a minimum over 200·√D from the threshold.
 */
export function frozenSpectrum(potential: FrozenPotential, count: number): FrozenMode[] {
  const { threshold, unit, height } = parsePotential(potential);
  requireNumber("the number of modes", count, { min: 1, max: MAX_MODES, integer: true });
  const lowest = threshold - unit * (Math.max(height, 0) + MAX_DEPTH);
  const logNorm = Math.log(2 * Math.PI) / 4;
  return weberModes(height, count).map(({ rate, scaledValue }) => {
    // φ is χ over the root of the Gaussian, and ψ is χ times it.
    const value = (x: number, power: 1 | -1): number => {
      const y = (threshold - requireNumber("x", x, { min: lowest })) / unit;
      return y <= 0 ? 0 : scaledValue(y, -power * ((y - height) ** 2 / 4 + logNorm));
    };
    return { eigenvalue: -rate, psi: (x) => value(x, 1) / unit, phi: (x) => value(x, -1) };
  });
}
