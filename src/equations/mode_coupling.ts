/**
 * A Floquet mode in terms of the frozen ones, eqs. (10) and (11) of the paper:
 *
 *     v_i = Σ_k d_ik ψ_k,    dd_ik/dt − (λ_k − μ_i)·d_ik = Σ_l d_il·⟨∂φ_k/∂t, ψ_l⟩.
 *
 * The modes depend on time through the height β = √(2ΔU/D), so ∂φ_k/∂t = (dβ/dt)·∂φ_k/∂β.
 */

/** A frozen mode's rate ν = −λ, and its slope s at the threshold, with s² = −dν/dβ. */
type Mode = Record<"rate" | "edgeSlope", number>;

/** Where two rates differ by 1 to within this, the closed form is 0/0 and the limit is as good. */
const HARMONIC_LIMIT = 1e-7;

/** ⟨∂φ_k/∂β, ψ_l⟩ for k ≠ l. Green's identity reduces it to the slopes at the threshold. */
export function coupling(modes: readonly Mode[], k: number, l: number): number {
  const spacing = modes[k].rate - modes[l].rate;
  if (Math.abs(1 - spacing) < HARMONIC_LIMIT) return Math.sqrt(k);
  return modes[k].edgeSlope * modes[l].edgeSlope / (spacing * (spacing - 1));
}
