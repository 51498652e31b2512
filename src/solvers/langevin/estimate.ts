/** Turns the counts of a run into curves, an error estimate and warnings. */
import type { Outcome } from "../define_solver.ts";
import type { Job } from "../job.ts";
import { estimateCurves, type SampledCurves } from "./curves.ts";
import { boundError, type ErrorBound, survivalBound, survivalGap } from "./error_bound.ts";
import type { Histogram } from "./histogram.ts";
import type { Plan } from "./plan.ts";

/** With fewer passages, even their total is uncertain by over a tenth. */
const FEW_PASSAGES = 100;
const MOSTLY = 0.5;

/** What the paths of a plan gave. */
export interface Counts {
  main: Histogram;
  control?: Histogram;
  /** The passage times at each bound, the threshold first. */
  times?: Float64Array[];
}

function biasWarnings(
  { main: { scheme }, dt }: Plan,
  main: SampledCurves,
  control: SampledCurves,
): string[] {
  const bias = survivalGap(main, control);
  const chance = survivalBound(main.paths) + survivalBound(control.paths);
  if (Math.abs(bias) > chance) {
    return [
      `the ${scheme} scheme at dt ${dt} puts the survival too ${bias > 0 ? "high" : "low"} by ` +
      `about ${Math.abs(bias).toPrecision(2)}; use the exact scheme with its default dt`,
    ];
  }
  return scheme === "naive"
    ? ["the naive scheme misses crossings within a step, and its bias falls only as √dt"]
    : [];
}

/** At most one warning: the first of the reasons why the density may mislead. */
function densityWarnings(curves: SampledCurves, bound: ErrorBound): string[] {
  const { paths, bins: { tMax, step } } = curves;
  const crossed = paths - curves.survivors;
  if (crossed < FEW_PASSAGES) {
    return [
      `${crossed === 0 ? "none" : `only ${crossed}`} of ${paths} paths crossed by t = ${tMax}, ` +
      "too few to show the density; give more paths or use a deterministic method",
    ];
  }
  const early = curves.bounds.reduce((sum, { histogram }) => sum + histogram.after(0), 0) / crossed;
  if (early > MOSTLY) {
    return [
      `${Math.round(100 * early)}% of the passages come before the first bin begins at ` +
      `t = ${step / 2}, so the density does not show them; give a smaller step`,
    ];
  }
  if (bound.averaging > bound.sampling) {
    return [
      `each density value is an average over one step of ${step}, within which the density ` +
      "changes by more than its sampling error; give a smaller step",
    ];
  }
  return bound.sampling > MOSTLY
    ? [
      "the bins hold so few passages that the density is mostly noise; give more paths or a larger step",
    ]
    : [];
}

/** The result of a run, with the parts of its error estimate. */
interface Estimate {
  outcome: Outcome;
  bound: ErrorBound;
}

export function estimate(job: Job, plan: Plan, counts: Counts): Estimate {
  const { paths, scheme, seed } = plan.settings;
  const main = estimateCurves(counts.main);
  const control = counts.control ? estimateCurves(counts.control) : main;
  const bound = boundError(job.reduced, main, control, plan.bias);
  const { bounds: [{ density, densityError }, lower], survival, rate, survivalError, survivors } =
    main;
  const [times, lowerTimes] = counts.times ?? [];
  const outcome = {
    density,
    ...lower && { lowerDensity: lower.density },
    survival,
    rate,
    errorEstimate: bound.total,
    warnings: [
      ...biasWarnings(plan, main, control),
      ...densityWarnings(main, bound),
    ],
    seed,
    sample: {
      paths,
      survivors,
      ...times && { times },
      ...lowerTimes && { lowerTimes },
      densityError,
      ...lower && { lowerDensityError: lower.densityError },
      survivalError,
      dt: plan.dt,
      scheme,
    },
  };
  return { outcome, bound };
}
