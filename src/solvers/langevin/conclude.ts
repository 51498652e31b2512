/** Turns the counts of a run into curves, an error estimate and warnings. */
import type { Job, Outcome } from "../define_solver.ts";
import { estimateCurves, type SampledCurves } from "./curves.ts";
import { boundError, type ErrorBound, survivalBound } from "./error_bound.ts";
import type { Histogram } from "./histogram.ts";
import type { Plan } from "./plan.ts";

/** With fewer passages, even their total is uncertain by over a tenth. */
const FEW_PASSAGES = 100;

/** What the paths of a plan gave. */
export interface Counts {
  main: Histogram;
  control?: Histogram;
  times?: Float64Array;
}

function biasWarnings(plan: Plan, curves: SampledCurves, control: SampledCurves): string[] {
  const { main: { scheme, paths }, dt } = plan;
  let bias = 0;
  curves.survival.forEach((value, i) => {
    if (Math.abs(value - control.survival[i]) > Math.abs(bias)) bias = value - control.survival[i];
  });
  if (Math.abs(bias) > survivalBound(paths) + survivalBound(plan.control!.paths)) {
    return [
      `the ${scheme} scheme at dt ${dt} puts the survival too ${bias > 0 ? "high" : "low"} by ` +
      `about ${Math.abs(bias).toPrecision(2)}; use the exact scheme with its default dt`,
    ];
  }
  return scheme === "naive"
    ? ["the naive scheme misses crossings within a step, and its bias falls only as √dt"]
    : [];
}

function samplingWarnings(job: Job, paths: number, crossed: number, bound: ErrorBound): string[] {
  const { tMax, step } = job.grid;
  if (crossed < FEW_PASSAGES) {
    return [
      `${crossed === 0 ? "none" : `only ${crossed}`} of ${paths} paths crossed by t = ${tMax}, ` +
      "too few to show the density; give more paths or use a deterministic method",
    ];
  }
  if (bound.averaging <= bound.sampling) return [];
  return [
    `each density value is an average over one step of ${step}, within which the density ` +
    "changes by more than its sampling error; give a smaller step",
  ];
}

export function conclude(job: Job, plan: Plan, counts: Counts): Outcome & { bound: ErrorBound } {
  const { paths, scheme, seed } = plan.settings;
  const curves = estimateCurves(counts.main);
  const control = counts.control && estimateCurves(counts.control);
  const bound = boundError(job.reduced, curves, {
    histogram: counts.control ?? counts.main,
    curves: control ?? curves,
    bias: plan.bias,
  });
  const { density, survival, rate, densityError, survivalError, survivors } = curves;
  const times = counts.times && { times: counts.times };
  return {
    density,
    survival,
    rate,
    errorEstimate: bound.total,
    warnings: [
      ...(control ? biasWarnings(plan, curves, control) : []),
      ...samplingWarnings(job, paths, paths - survivors, bound),
    ],
    seed,
    sample: { paths, survivors, ...times, densityError, survivalError, dt: plan.dt, scheme },
    bound,
  };
}
