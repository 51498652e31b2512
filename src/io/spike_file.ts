/** What `spikes` prints. */
import { dropUnitRounding } from "../model/digits.ts";
import type { SpikeTrains } from "../simulation/simulate.ts";
import type { SpikeStatistics } from "../analysis/spikes/statistics.ts";
import { MILLISECONDS, type TimeUnit } from "../model/quantity.ts";
import { csvChunks } from "./formats.ts";

export const SPIKE_TABLES = ["train", "intervals", "phases", "summary"] as const;

/** Either part or both, with times in `unit`, or in membrane times without one. */
export interface SpikeResult {
  train?: SpikeTrains;
  statistics?: SpikeStatistics;
  unit?: TimeUnit;
}

/** The result with times in its `unit`, in which the membrane time is `tau`. */
export function inUnit({ train, statistics, unit }: SpikeResult, tau: number): SpikeResult {
  if (!unit) return { train, statistics };
  const tidy = (t: number): number => dropUnitRounding(t * tau);
  return {
    unit,
    train: train && { ...train, times: train.times.map((t) => t * tau), tMax: tidy(train.tMax) },
    statistics: statistics && {
      ...statistics,
      firingRate: statistics.firingRate / tau,
      meanInterval: statistics.meanInterval * tau,
      period: statistics.period && tidy(statistics.period),
      interval: statistics.interval.map(tidy),
      intervalDensity: statistics.intervalDensity.map((density) => density / tau),
    },
  };
}

/** A rate per `unit` in Hz; undefined without a unit. */
export function hertz(rate: number, unit?: TimeUnit): number | undefined {
  return unit && rate * MILLISECONDS.s / MILLISECONDS[unit];
}

/** One table of a result that has the part for it. Headings of times carry their unit. */
export function spikeTable(
  table: typeof SPIKE_TABLES[number],
  { train, statistics, unit }: SpikeResult,
): Iterable<string> {
  const timed = (name: string): string => unit ? `${name}_${unit}` : name;
  if (table === "train") {
    return csvChunks({ sender: train!.senders, [timed("time")]: train!.times });
  }
  const { interval, intervalDensity, phase, phaseDensity, firingRate, ...rest } = statistics!;
  if (table === "phases") return csvChunks({ phase, density: phaseDensity });
  if (table === "intervals") {
    return csvChunks({ [timed("interval")]: interval, density: intervalDensity });
  }
  return csvChunks({
    [unit ? "firingRateHz" : "firingRate"]: [hertz(firingRate, unit) ?? firingRate],
    [timed("meanInterval")]: [rest.meanInterval],
    cv: [rest.cv],
    vectorStrength: [rest.vectorStrength ?? NaN],
    meanPhase: [rest.meanPhase ?? NaN],
    errorEstimate: [rest.errorEstimate],
  });
}
