/** The optional parts of a problem. They are drawn in units of √D, and shrink to nothing. */
import { fc } from "../deps/fast_check.ts";
import type { JsonProblem } from "../model/presets.ts";
import type { FullSignal, Tone } from "../model/signal.ts";
import type { Table } from "../model/table.ts";
import type { Domain, Feature } from "./domain.ts";
import { logUniform, phases, tidy, uniform } from "./draws.ts";

/** A signal whose slope is its rise over the whole horizon. */
interface Shape {
  rise?: number;
  tone?: Required<Tone>;
  table?: Table;
}

interface Extras {
  drive: Shape;
  /** Added to the threshold and to the drive alike. */
  level?: number;
  threshold?: Shape;
}

/** Times on the grid test jumps that are hit exactly; the others test jumps in between. */
const TABLE_GAPS = [1, 0.5, 0.25, 2, 0.3, 0.7, 0.1];

function tables(mayJump: boolean): fc.Arbitrary<Table> {
  const point = fc.record({
    gap: fc.constantFrom(...TABLE_GAPS),
    value: uniform([-1, 1], 0.5),
    jumpTo: mayJump ? fc.option(uniform([-1, 1], 0), { freq: 2 }) : fc.constant(null),
  });
  return fc.tuple(fc.array(point, { minLength: 2, maxLength: 6 }), fc.boolean()).map(
    ([points, isPeriodic]) => {
      const table = { t: [] as number[], value: [] as number[] };
      let time = 0;
      for (const { gap, value, jumpTo } of points) {
        table.value.push(...jumpTo === null ? [value] : [value, jumpTo]);
        while (table.t.length < table.value.length) table.t.push(time);
        time = tidy(time + gap, 1);
      }
      return isPeriodic ? { ...table, period: time } : table;
    },
  );
}

/** Present in about one draw of three. */
function sometimes<T>(arbitrary: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> {
  return fc.tuple(fc.integer({ min: 0, max: 2 }), arbitrary)
    .map(([draw, value]) => draw === 2 ? value : undefined);
}

function tones({ bounds }: Domain): fc.Arbitrary<Required<Tone>> {
  const amplitude = uniform([0.1, 0.8], 0.5);
  return fc.record({ amplitude, omega: logUniform(bounds.omega, 2), phase: phases });
}

export function movingThresholds(domain: Domain): fc.Arbitrary<Shape> {
  const rise = uniform([-2, 2], 1);
  return fc.record({ rise, tone: sometimes(tones(domain)), table: sometimes(tables(false)) });
}

export function extras(domain: Domain): fc.Arbitrary<Extras> {
  const optional = <T>(feature: Feature, arbitrary: fc.Arbitrary<T>) =>
    domain.features.includes(feature) ? sometimes(arbitrary) : fc.constant(undefined);
  return fc.record({
    drive: fc.record({
      rise: optional("slope", uniform([-4, 4], 1)),
      tone: optional("tones", tones(domain)),
      table: optional("table", tables(true)),
    }),
    level: optional("threshold", uniform([-70, 20], 1)),
    threshold: optional("moving-threshold", movingThresholds(domain)),
  });
}

/** Adds a shape, scaled to the noise and the horizon, to a signal. */
export function addShape(base: FullSignal, shape: Shape, noise: number, tMax: number): FullSignal {
  const deviation = Math.sqrt(noise);
  const scaled = (x: number): number => tidy(x * deviation, deviation);
  const { rise = 0, tone, table } = shape;
  return {
    offset: base.offset,
    slope: tidy(rise * deviation / tMax, deviation / tMax),
    tones: tone ? [...base.tones, { ...tone, amplitude: scaled(tone.amplitude) }] : base.tones,
    ...table && { table: { ...table, value: table.value.map(scaled) } },
  };
}

/** A problem with threshold 1, with the extras added to its drive and threshold. */
export function withExtras(problem: JsonProblem, extra: Extras, tMax: number): JsonProblem {
  const { noise, drive } = problem;
  const raised = (x: number): number => extra.level ? tidy(x + extra.level, Math.sqrt(noise)) : x;
  const level = { offset: raised(1), slope: 0, tones: [] };
  return {
    ...problem,
    threshold: extra.threshold ? addShape(level, extra.threshold, noise, tMax) : level.offset,
    drive: addShape({ ...drive, offset: raised(drive.offset) }, extra.drive, noise, tMax),
  };
}
