/** The lowest eigenvalue as a Rayleigh quotient, eqs. (19) and (20) of the paper. */
import { forwardOperator, type Potential, type Profile } from "./fokker_planck.ts";
import { equilibriumDensity, scalarProduct } from "./frozen_modes.ts";

/** λ₁ = ∫φ·L(φρ₀) dx / ∫φ²ρ₀ dx. `rayleighQuotient` integrates it by parts, for more digits. */
export function printedQuotient(potential: Potential, phi: Profile): number {
  const psi: Profile = (x) => phi(x) * equilibriumDensity(potential)(x);
  return scalarProduct(potential, phi, forwardOperator(potential, psi)) /
    scalarProduct(potential, phi, psi);
}

/** φ₁ = 1 − exp((x − a)·U′(a)/D), from U linearised at the threshold. It gives the erf rate. */
export function trialFunction({ noise, drive, threshold }: Potential): Profile {
  return (x) => -Math.expm1((x - threshold) * (threshold - drive) / noise);
}
