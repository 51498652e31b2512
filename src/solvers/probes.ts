/** Where two passes are compared if they may be read at any time. */
import type { Readings } from "./agreement.ts";
import type { Job } from "./job.ts";
import { type Panel, timeSlack } from "./panel.ts";
import { type ByCurve, byCurve, Column, readSteps, type Trace } from "./trace.ts";

/** Places in a panel. A series errs most at its ends, and the others avoid the zeros of that error. */
const PLACES = [0.001, 0.09, 0.27, 0.52, 0.76, 0.93, 1];

function placesIn({ start, end, rooted }: Panel): number[] {
  return PLACES.map((x) => start + (end - start) * (rooted ? x * x : x));
}

/** Times in every panel of a pass, and in its last cycle, by which the error of P has grown most. */
function probesOf({ steps }: Trace, tMax: number): number[] {
  const { panels, cycle } = steps!;
  const times = panels.flatMap(placesIn);
  if (!cycle) return times;
  const latest = (t: number): number => t + cycle.length * Math.floor((tMax - t) / cycle.length);
  return times.concat(cycle.panels.flatMap(placesIn).map(latest));
}

/** Both passes on the grid, and for a continuous law at many more times. */
export function readPasses(job: Job, coarse: Trace, fine: Trace): Readings {
  const { t, tMax } = job.grid;
  if (!job.continuous) return { times: t, coarse: coarse.columns, fine: fine.columns };
  const times = Float64Array.from([...t, ...probesOf(coarse, tMax), ...probesOf(fine, tMax)])
    .filter((time) => time <= tMax + timeSlack(tMax)).sort();
  const read = (trace: Trace): ByCurve<Column> =>
    byCurve(job.reduced.lower !== undefined, (curve) => {
      const column = new Column(times.length);
      times.forEach((time, i) => column.set(i, readSteps(trace, curve, time)));
      return column;
    });
  return { times, coarse: read(coarse), fine: read(fine) };
}
