import { Headroom } from "../../numerics/headroom.ts";
import { defineSolver } from "../define_solver.ts";
import type { Solver } from "../solver.ts";
import { conclude } from "./conclude.ts";
import { binsEnd, Histogram } from "./histogram.ts";
import { samplePlain } from "./plain_sampler.ts";
import { type Batch, parseSettings, parseThreads, planRun } from "./plan.ts";
import { randomStream } from "./random.ts";
import { SCHEMES } from "./schemes.ts";

function run(batch: Batch): { histogram: Histogram; times: Float64Array } {
  const { spacing, paths, bins } = batch;
  const times = samplePlain({ ...batch, headroom: new Headroom(batch.headroom) }, paths, {
    spacing,
    random: randomStream(...batch.stream),
    tMax: binsEnd(bins),
    definition: SCHEMES[batch.scheme],
  });
  const histogram = new Histogram(bins, undefined, paths);
  for (const time of times) histogram.record(time);
  return { histogram, times: times.filter((time) => time <= bins.tMax) };
}

/** Simulates paths of the Langevin equation and counts their passages. */
export const langevin: Solver = defineSolver("langevin", "sampling", (job) => {
  parseThreads(job.options);
  const plan = planRun(job, parseSettings(job.options));
  const { histogram: main, times } = run(plan.main);
  const control = plan.control && run(plan.control).histogram;
  const kept = plan.main.keepTimes ? times : undefined;
  const { bound: _, ...outcome } = conclude(job, plan, { main, control, times: kept });
  return outcome;
});
