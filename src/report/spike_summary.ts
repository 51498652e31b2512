import { hertz, type SpikeResult } from "../io/spike_file.ts";
import { roundToDigits } from "../model/digits.ts";

/** What CSV has no room for. */
export function spikeSummary({ train, statistics, unit }: SpikeResult): string[] {
  const brief = (value: number): number => roundToDigits(value, 6);
  const rate = (value: number): string =>
    `${brief(hertz(value, unit) ?? value)}${unit ? " Hz" : ""}`;
  const lines = [];
  if (train) {
    const { times: { length }, trains, tMax, seed } = train;
    lines.push(`langevin: ${length} spikes, rate ${rate(length / trains / tMax)}, seed ${seed}`);
  }
  if (statistics) {
    const { method, firingRate, meanInterval, cv, vectorStrength, meanPhase } = statistics;
    const facts = [
      `rate ${rate(firingRate)}`,
      `mean interval ${brief(meanInterval)}${unit ? ` ${unit}` : ""}`,
      `CV ${brief(cv)}`,
      vectorStrength !== null &&
      `vector strength ${meanPhase === null ? "0 within its error" : brief(vectorStrength)}`,
      meanPhase !== null && `mean phase ${brief(meanPhase)}`,
      `error estimate ${statistics.errorEstimate.toExponential(1)}`,
    ];
    lines.push(`${method}: ${facts.filter(Boolean).join(", ")}`);
  }
  return lines;
}
