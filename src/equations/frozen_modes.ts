/**
 * The instantaneous eigenfunctions, eqs. (9), (12) to (14), (17) and (18) of the paper:
 *
 *     L ψ_k = λ_k ψ_k,    L⁺ φ_k = λ_k φ_k,    ⟨φ_l, ψ_k⟩ = δ_kl,    ψ₁ = φ₁ρ₀.
 */
import { integral } from "../numerics/quadrature.ts";
import type { Potential, Profile } from "./fokker_planck.ts";

/** ρ₀ ∝ exp(−U/D), eq. (18), with unit mass on the whole axis. */
export function equilibriumDensity({ noise, drive }: Potential): Profile {
  return (x) => Math.exp(-((x - drive) ** 2) / (2 * noise)) / Math.sqrt(2 * Math.PI * noise);
}

/** The standard normal density, which is ρ₀ in units of √D from the minimum. */
export function gaussian(x: number): number {
  return Math.exp(-x * x / 2) / Math.sqrt(2 * Math.PI);
}

/** ⟨f, g⟩ = ∫f·g dx up to the threshold, eq. (14), for a product that falls off as ρ₀ does. */
export function scalarProduct(potential: Potential, f: Profile, g: Profile): number {
  const { noise, drive, threshold } = potential;
  const far = Math.min(drive, threshold) - 14 * Math.sqrt(noise);
  const edges = Array.from({ length: 9 }, (_, k) => far + k / 8 * (threshold - far));
  return integral(edges, 16, (x) => f(x) * g(x));
}
