/** The rate κ, the waiting-time probability P and the density g: eqs. (22), (23) and (26). */

/** P = exp(−∫κ dt′) and g = −dP/dt = κ·exp(−∫κ dt′), with κ = −λ₁ in the paper. */
export function lawOfRate(rate: number, integral: number): { survival: number; density: number } {
  const survival = Math.exp(-integral);
  return { survival, density: rate * survival };
}

/** κ = g/P. */
export function escapeRate(density: number, survival: number): number {
  return density / survival;
}
