/** Holds sampled passage times to a survival curve. */
import { erfcx } from "../numerics/erfcx.ts";
import { lastAtOrBefore } from "../model/table.ts";
import { survivalBound } from "../solvers/langevin/error_bound.ts";

export type Curve = { t: ArrayLike<number>; survival: ArrayLike<number> };

/** The Kolmogorov–Smirnov distance on the curve's times, as a fraction of what chance allows. */
export function misfit(times: Float64Array, paths: number, { t, survival }: Curve): number {
  const sorted = times.toSorted();
  const gaps = Array.from(
    t,
    (time, i) => 1 - (lastAtOrBefore(sorted, time) + 1) / paths - survival[i],
  );
  return Math.max(...gaps.map(Math.abs)) / survivalBound(paths);
}

export function curveOf(survival: (t: number) => number, from: number, to: number): Curve {
  const t = Array.from({ length: 997 }, (_, i) => from + (to - from) * (i + 1) / 997);
  return { t, survival: t.map(survival) };
}

export function erf(x: number): number {
  return x < 0 ? -erf(-x) : 1 - erfcx(x) * Math.exp(-x * x);
}
