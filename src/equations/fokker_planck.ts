/**
 * The Fokker–Planck equation, eqs. (2) to (4) of the paper, with U = (x − A·cos(ωt + φ))²/2:
 *
 *     ∂ρ/∂t = L(t)ρ = ∂(U′ρ)/∂x + D·∂²ρ/∂x²,    ρ(a, t) = 0,    ρ(x, 0) = δ(x − x₀).
 *
 * The solvers use transformed forms. Tests hold the frozen modes to this one, by differences.
 */
import { drift } from "./langevin.ts";

/** The potential at one time: the noise D, the place of the minimum and the threshold a. */
export type Potential = Record<"noise" | "drive" | "threshold", number>;
export type Profile = (x: number) => number;

/** Central differences then err by about 1e-7 for a function that varies over 0.1. */
const H = 1e-4;

function derivative(f: Profile): Profile {
  return (x) => (f(x + H / 2) - f(x - H / 2)) / H;
}

/** Lρ. */
export function forwardOperator({ noise, drive }: Potential, rho: Profile): Profile {
  return derivative((x) => -drift(x, drive) * rho(x) + noise * derivative(rho)(x));
}

/** L⁺φ = −U′·∂φ/∂x + D·∂²φ/∂x², the adjoint of L. */
export function backwardOperator({ noise, drive }: Potential, phi: Profile): Profile {
  return (x) => drift(x, drive) * derivative(phi)(x) + noise * derivative(derivative(phi))(x);
}
