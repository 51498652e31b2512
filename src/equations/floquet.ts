/**
 * The Floquet problem, eqs. (5) to (8) of the paper, with v_i of the drive's period T:
 *
 *     −∂v_i/∂t + L(t)v_i = μ_i v_i,    v_i(a, t) = 0,
 *     ρ = Σ c_i v_i·exp(μ_i t) ≈ v₁·exp(μ₁t) once the start is forgotten.
 *
 * Under slow drive the frozen modes decouple, which leaves eqs. (15) and (16):
 *
 *     d_1k ≈ δ_1k·exp(∫λ₁ dt′ − μ₁t),    ρ ≈ exp(∫λ₁ dt′)·ψ₁.
 */
import { integral } from "../numerics/quadrature.ts";

/** μ₁ by eq. (8), from the mass of ρ at a late time and one period after it. */
export function floquetExponent(mass: number, massAfter: number, period: number): number {
  return Math.log(massAfter / mass) / period;
}

/** μ₁ = (1/T)·∫λ₁ dt over a period, which makes d₁₁ of eq. (15) periodic. For a smooth λ₁. */
export function adiabaticExponent(eigenvalue: (t: number) => number, period: number): number {
  return integral([0, period / 2, period], 32, eigenvalue) / period;
}
