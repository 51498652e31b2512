/**
 * One step δt from x to x′ below an absorbing threshold a, eqs. (24) and (25) of the paper:
 *
 *     p = N₁ − N₂ = N₁·(1 − P_out),    P_out = N₂/N₁ = exp(−(a − x′)(a − x)/(D·δt)).
 */

/** A step from the place `from`, over which the drift is held constant. */
export type WienerStep = Record<"from" | "drift" | "noise" | "dt", number>;

/** N₁, the density at `to` without a threshold. */
export function freeDensity({ from, drift, noise, dt }: WienerStep, to: number): number {
  return Math.exp(-((to - from - drift * dt) ** 2) / (4 * noise * dt)) /
    Math.sqrt(4 * Math.PI * noise * dt);
}

/** N₂, the mirror image that cancels N₁ at the threshold a = 1. */
export function imageDensity(step: WienerStep, to: number): number {
  const { from, drift, noise } = step;
  return Math.exp(drift * (1 - from) / noise) * freeDensity({ ...step, from: 2 - from }, to);
}

/** P_out from the distances a − x and a − x′, and `bridge` = D·δt. */
export function pOut(before: number, after: number, bridge: number): number {
  return Math.exp(-before * after / bridge);
}
