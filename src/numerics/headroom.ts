import type { Tone } from "../model/signal.ts";
import { lastAtOrBefore, type Table, tableLine } from "../model/table.ts";
import { commonPeriod } from "./common_period.ts";
import type { PiecewiseFit } from "./fit_function.ts";
import { type FittedPart, Segment } from "./segment.ts";

/** The terms whose sum is the headroom. Plain data, so it can be posted to a worker. */
export interface HeadroomParts {
  offset: number;
  slope: number;
  /** Each has a positive omega and an amplitude that is not zero. */
  tones: Required<Tone>[];
  /** Subtracted. */
  driveTable?: Table;
  /** Added, together with its derivative. */
  thresholdTable?: Table;
  /** Added. */
  fit?: PiecewiseFit;
}

/** From the time `from` on, the headroom repeats with `period`; a period of 0 means constant. */
export interface Repetition {
  period: number;
  from: number;
}

/** Memory of the drive fades as e^(−lag), which underflows at this lag. */
const LONGEST_MEMORY = 745;

/**
 * b(t) = a + da/dt − I: how far the threshold a lies above the minimum of the potential, in the
 * frame that moves with the threshold. The barrier ΔU/D is b²/(2D); b < 0 is suprathreshold.
 */
export class Headroom {
  /** The largest angular frequency among the tones; 0 without tones. */
  readonly fastestOmega: number;
  /** Undefined if the headroom is not known to repeat. */
  readonly repetition: Repetition | undefined;
  private readonly tables: Table[];

  constructor(readonly parts: HeadroomParts) {
    this.tables = [parts.driveTable, parts.thresholdTable].filter((table) => table !== undefined);
    this.fastestOmega = Math.max(0, ...parts.tones.map(({ omega }) => omega));
    const period = commonPeriod([
      ...this.tables.flatMap((table) => table.period ?? []),
      ...parts.tones.map(({ omega }) => 2 * Math.PI / omega),
    ]);
    const ends = this.tables.map(({ t, period }) => period === undefined ? t[t.length - 1] : 0);
    this.repetition = parts.slope !== 0 || parts.fit || period === undefined
      ? undefined
      : { period, from: Math.max(0, ...ends) };
  }

  /** The smooth stretch that goes on from `t`. Pass its `end` to get the next one. */
  segment(t: number): Segment {
    const { driveTable, thresholdTable, fit } = this.parts;
    let { slope } = this.parts;
    let offset = this.parts.offset + slope * t;
    let end = Infinity;
    if (driveTable) {
      const line = tableLine(driveTable, t);
      offset -= line.value;
      slope -= line.slope;
      end = line.end;
    }
    if (thresholdTable) {
      const line = tableLine(thresholdTable, t);
      offset += line.value + line.slope;
      slope += line.slope;
      end = Math.min(end, line.end);
    }
    let fitted: FittedPart | undefined;
    if (fit) {
      const { breaks, series } = fit;
      const i = lastAtOrBefore(breaks, t, series.length);
      fitted = { series: series[i], length: breaks[i + 1] - breaks[i], elapsed: t - breaks[i] };
      if (i + 1 < series.length) end = Math.min(end, breaks[i + 1]);
    }
    const tones = this.parts.tones.map(({ amplitude, omega, phase }) => {
      // Reduced to one turn, so that adding a short time to it loses nothing.
      const angle = omega * t + phase;
      return { amplitude, omega, phase: Math.atan2(Math.sin(angle), Math.cos(angle)) };
    });
    return new Segment(end, offset, slope, tones, fitted);
  }

  /** b(t); at a jump, the value just after it. */
  at(t: number): number {
    return this.segment(t).value(0);
  }

  /** The mean at `to` of a free path that is `distance` below the threshold at `from`. */
  freeMean(distance: number, from: number, to: number): number {
    let mean = distance;
    for (let t = Math.max(from, to - LONGEST_MEMORY); t < to;) {
      const segment = this.segment(t);
      const end = Math.min(segment.end, to);
      mean = mean * Math.exp(t - end) + segment.response(end - t, end - t);
      t = end;
    }
    return mean;
  }

  /** An upper bound on the number of jumps and kinks up to `tMax`, found without visiting them. */
  breakCount(tMax: number): number {
    let count = this.parts.fit ? this.parts.fit.series.length - 1 : 0;
    for (const { t, period } of this.tables) {
      count += period === undefined
        ? lastAtOrBefore(t, tMax) + 1
        : t.length * (Math.ceil(tMax / period) + 1);
    }
    return count;
  }
}
