import type { Decay, Tone } from "../model/signal.ts";
import { lastAtOrBefore, type Table, tableLine } from "../model/table.ts";
import { commonPeriod } from "./common_period.ts";
import { UNDERFLOW_EXPONENT } from "./fast_math.ts";
import type { PiecewiseFit } from "./fit_function.ts";
import { type FittedPart, Segment } from "./segment.ts";

/** `weight` times a table, plus `slopeWeight` times its derivative. */
export interface TableTerm {
  table: Table;
  weight: number;
  slopeWeight: number;
}

/** The terms whose sum is a forcing. Plain data, so it can be posted to a worker. */
export interface ForcingParts {
  /** The rate at which the response forgets the forcing. */
  leak: number;
  offset: number;
  slope: number;
  /** Each has a positive omega and an amplitude that is not zero. */
  tones: Required<Tone>[];
  /** Their rates differ, and no rate or amplitude is zero. */
  decays: Decay[];
  tables: TableTerm[];
  fit?: PiecewiseFit;
}

/** From the time `from` on, something repeats with `period`; a period of 0 means constant. */
export interface Repetition {
  period: number;
  from: number;
}

/** A decay is over once it is this far under the terms that stay, and so under their rounding. */
const FADED = 1e-17;

function repetitionOf(
  { offset, slope, tones, decays, tables, fit }: ForcingParts,
): Repetition | undefined {
  const period = commonPeriod([
    ...tables.flatMap(({ table }) => table.period ?? []),
    ...tones.map(({ omega }) => 2 * Math.PI / omega),
  ]);
  if (slope !== 0 || fit || period === undefined || decays.some(({ rate }) => rate < 0)) return;
  const lasting = tones.reduce((sum, { amplitude }) => sum + Math.abs(amplitude), Math.abs(offset));
  const faded = decays.map(({ amplitude, rate }) =>
    Math.min(UNDERFLOW_EXPONENT, Math.log(Math.abs(amplitude) / (FADED * lasting))) / rate
  );
  const ends = tables.map(({ table: { t, period } }) => period === undefined ? t[t.length - 1] : 0);
  return { period, from: Math.max(0, ...ends, ...faded) };
}

/**
 * A known function of time f, with the response y to it in dy/dt = −leak·y + f. The mean and the
 * variance of a free path are both such responses.
 */
export class Forcing {
  /** The largest angular frequency among the tones; 0 without tones. */
  readonly fastestOmega: number;
  /** Undefined if it is not known to repeat. */
  readonly repetition: Repetition | undefined;

  constructor(readonly parts: ForcingParts) {
    this.fastestOmega = Math.max(0, ...parts.tones.map(({ omega }) => omega));
    this.repetition = repetitionOf(parts);
  }

  /** The smooth stretch that goes on from `t`. Pass its `end` to get the next one. */
  segment(t: number): Segment {
    const { leak, tables, fit } = this.parts;
    let { slope } = this.parts;
    let offset = this.parts.offset + slope * t;
    let end = Infinity;
    for (const { table, weight, slopeWeight } of tables) {
      const line = tableLine(table, t);
      offset += weight * line.value + slopeWeight * line.slope;
      slope += weight * line.slope;
      end = Math.min(end, line.end);
    }
    let fitted: FittedPart | undefined;
    if (fit) {
      const { breaks, series } = fit;
      const i = lastAtOrBefore(breaks, t, series.length);
      fitted = { series: series[i], length: breaks[i + 1] - breaks[i], elapsed: t - breaks[i] };
      if (i + 1 < series.length) end = Math.min(end, breaks[i + 1]);
    }
    return new Segment(end, leak, offset, slope, this.tonesFrom(t), this.decaysFrom(t), fitted);
  }

  /** f(t); at a jump, the value just after it. */
  at(t: number): number {
    return this.segment(t).value(0);
  }

  /** The response at `to` that has the value `initial` at `from`. */
  evolve(initial: number, from: number, to: number): number {
    const { leak } = this.parts;
    const memory = leak > 0 ? UNDERFLOW_EXPONENT / leak : Infinity;
    let value = initial;
    for (let t = Math.max(from, to - memory); t < to;) {
      const segment = this.segment(t);
      const end = Math.min(segment.end, to);
      value = value * Math.exp(leak * (t - end)) + segment.response(end - t, end - t);
      t = end;
    }
    return value;
  }

  /** An upper bound on the number of jumps and kinks up to `tMax`, found without visiting them. */
  breakCount(tMax: number): number {
    let count = this.parts.fit ? this.parts.fit.series.length - 1 : 0;
    for (const { table: { t, period } } of this.parts.tables) {
      count += period === undefined
        ? lastAtOrBefore(t, tMax) + 1
        : t.length * (Math.ceil(tMax / period) + 1);
    }
    return count;
  }

  /** The same forcing on a clock that starts at `origin`. */
  shifted(origin: number): Forcing {
    const { leak, offset, slope, tones, tables, fit } = this.parts;
    const shift = (times: readonly number[]): number[] => times.map((t) => t - origin);
    // A new part fails the type check until it is listed.
    return new Forcing(
      {
        leak,
        offset: offset + slope * origin,
        slope,
        tones: tones.map((tone) => ({ ...tone, phase: tone.phase + tone.omega * origin })),
        decays: this.decaysFrom(origin).filter(({ amplitude }) => amplitude !== 0),
        tables: tables.map((term) => ({
          ...term,
          table: { ...term.table, t: shift(term.table.t) },
        })),
        fit: fit && { ...fit, breaks: shift(fit.breaks) },
      } satisfies Record<keyof ForcingParts, unknown>,
    );
  }

  private tonesFrom(t: number): Required<Tone>[] {
    const { tones } = this.parts;
    return tones.length === 0 ? tones : tones.map(({ amplitude, omega, phase }) => {
      // Reduced to one turn, so that adding a short time to it loses nothing.
      const angle = omega * t + phase;
      return { amplitude, omega, phase: Math.atan2(Math.sin(angle), Math.cos(angle)) };
    });
  }

  private decaysFrom(t: number): Decay[] {
    const { decays } = this.parts;
    return decays.length === 0 ? decays : decays.map(({ amplitude, rate }) => (
      { amplitude: amplitude * Math.exp(-rate * t), rate }
    ));
  }
}
