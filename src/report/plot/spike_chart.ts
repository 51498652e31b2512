/** The chart of `spikes`. */
import { wrap } from "../../analysis/spikes/cells.ts";
import type { SpikeTrains } from "../../simulation/simulate.ts";
import type { SpikeStatistics } from "../../analysis/spikes/statistics.ts";
import type { Method } from "../../solvers/methods.ts";
import type { Chart, Panel, Series } from "./chart.ts";
import { METHOD_STYLES } from "./solution_chart.ts";
import { scientific } from "./text.ts";

/** More than this would merge into a block. */
const RASTER = { trains: 20, spikesPerTrain: 60 };
/** Bins as wide as the peaks of the interval density would look like a disagreement with it. */
const BINS = { fewest: 10, most: 400, perPeriod: 6, leastCount: 10 };

/** The beginning of the first few trains, one tick for each spike. */
function raster({ times, senders, trains, tMax }: SpikeTrains, unit: string): Panel {
  const rows = Math.min(trains, RASTER.trains);
  const end = Math.min(tMax, RASTER.spikesPerTrain * trains * tMax / times.length);
  const [x, y]: number[][] = [[], []];
  times.forEach((t, i) => {
    if (t > end || senders[i] > rows) return;
    x.push(t, t, NaN);
    y.push(senders[i] - 0.4, senders[i] + 0.4, NaN);
  });
  return {
    title: end < tMax || rows < trains ? "The first spikes" : "Spikes",
    x: { label: `time t (${unit})`, min: 0, max: end },
    y: { label: "train", min: 0.5, max: rows + 0.5, whole: true },
    series: [{ x, y, color: "black", width: 1 }],
  };
}

/** Values past `end` count in the normalisation, so the heights are those of the density. */
function histogram(values: Float64Array, end: number, periods: number = 0): Series[] {
  if (values.length === 0) return [];
  const forPeaks = Math.min(BINS.perPeriod * periods, values.length / BINS.leastCount);
  const wanted = Math.max(BINS.fewest, Math.sqrt(values.length), forPeaks);
  const bins = Math.round(Math.min(BINS.most, wanted));
  const y = new Float64Array(bins);
  for (const value of values) {
    if (value < end) y[Math.floor(value / end * bins)] += bins / end / values.length;
  }
  const x = y.map((_, i) => (i + 0.5) * end / bins);
  return [{ label: "simulated", x, y, mark: "step", color: "black", width: 0.9 }];
}

function intervalsOf({ times, senders }: SpikeTrains): Float64Array {
  return times.map((t, i) => t - times[i - 1]).filter((_, i) => senders[i] === senders[i - 1]);
}

function computed({ method }: SpikeStatistics, x: Float64Array, y: Float64Array): Series {
  return { label: method, x, y, ...METHOD_STYLES[method as Method] };
}

function intervalPanel(unit: string, train?: SpikeTrains, statistics?: SpikeStatistics): Panel {
  const sample = train ? intervalsOf(train) : new Float64Array();
  const end = statistics?.interval.at(-1) ??
    (sample.reduce((a, b) => Math.max(a, b), 0) * 1.01 || 1);
  return {
    x: { label: `interval (${unit})`, min: 0, max: end },
    y: { label: "interval density" },
    rules: [{ y: 0 }],
    series: [
      ...histogram(sample, end, end / (statistics?.period ?? Infinity)),
      ...statistics ? [computed(statistics, statistics.interval, statistics.intervalDensity)] : [],
    ],
  };
}

function phasePanel(period: number, statistics: SpikeStatistics, train?: SpikeTrains): Panel {
  const phases = train?.times.map((t) => 2 * Math.PI * wrap(t, period) / period);
  return {
    x: { label: "firing phase 2πt/period (rad)", min: 0, max: 2 * Math.PI },
    y: { label: "phase density (1/rad)" },
    rules: [{ y: 0 }],
    series: [
      ...phases ? histogram(phases, 2 * Math.PI) : [],
      computed(statistics, statistics.phase, statistics.phaseDensity),
    ],
  };
}

/** Whichever of the train and the statistics there is, with times in `unit`. */
export function spikeChart(
  train: SpikeTrains | undefined,
  statistics: SpikeStatistics | undefined,
  unit: string = "membrane times",
): Chart {
  const facts = [
    train && `${train.times.length} spikes with seed ${train.seed}`,
    statistics &&
    `error estimate of ${statistics.method} ${scientific(statistics.errorEstimate, 2)}`,
    statistics?.converged === false && "the tolerance was NOT reached",
  ];
  return {
    title: "Spike statistics",
    subtitle: facts.filter(Boolean).join("; "),
    size: { width: 560, height: 170 },
    panels: [
      ...train ? [raster(train, unit)] : [],
      intervalPanel(unit, train, statistics),
      ...statistics?.period ? [phasePanel(statistics.period, statistics, train)] : [],
    ],
  };
}
