/** The rows for the parts of a signal, which serve the drive and the threshold alike. */
import type { FullSignal } from "../model/signal.ts";
import type { Table } from "../model/table.ts";
import { randomStream } from "../numerics/random.ts";
import { type Axis, choice, LOGARITHMIC } from "./axis.ts";
import type { Domain, Feature } from "./domain.ts";
import { tidy } from "./draws.ts";
import { deviation, type Field, inUnitsOf } from "./field.ts";
import type { Scenario } from "./scenarios.ts";

type SignalKey = "drive" | "threshold";

/** Each optional part is left out of this share of the problems. */
export const ABSENT_SHARE = 0.75;

export function signalOf({ problem }: Scenario, key: SignalKey): FullSignal {
  const level = problem[key];
  return typeof level === "number" ? { offset: level, slope: 0, tones: [] } : level;
}

/** A threshold that does not move is sent as a number. */
export function editSignal(
  scenario: Scenario,
  key: SignalKey,
  edit: (signal: FullSignal) => unknown,
): void {
  const signal = signalOf(scenario, key);
  edit(signal);
  const isConstant = signal.slope === 0 && signal.tones.length === 0 && !signal.table;
  if (key !== "drive") scenario.problem[key] = isConstant ? signal.offset : signal;
}

/** Its coordinate is the rise over the whole horizon, in √D. */
export function slopeField(key: SignalKey, feature: Feature, most: number): Field {
  return {
    feature,
    read: (scenario) => signalOf(scenario, key).slope,
    write: (scenario, value) => editSignal(scenario, key, (signal) => signal.slope = value),
    axis: () => ({
      name: `${key} rise`,
      range: [-most, most],
      plain: 0,
      plainShare: ABSENT_SHARE,
      ...inUnitsOf((scenario) => deviation(scenario) / scenario.tMax),
    }),
  };
}

/** The number of tones. The rows after it fill in those that it adds. */
export function toneCountField(key: SignalKey, choices: (domain: Domain) => number[]): Field {
  return {
    read: (scenario) => signalOf(scenario, key).tones.length,
    write: (scenario, count) =>
      editSignal(scenario, key, (signal) => {
        const added = { amplitude: tidy(deviation(scenario) / 2, 1), omega: 1, phase: 0 };
        signal.tones = Array.from({ length: count }, (_, k) => signal.tones[k] ?? { ...added });
      }),
    axis: (domain) => choice(`${key} tones`, choices(domain)),
  };
}

function toneField(
  key: SignalKey,
  place: number,
  part: "amplitude" | "omega" | "phase",
  axis: (domain: Domain) => Axis,
): Field {
  return {
    axis,
    read: (scenario) => signalOf(scenario, key).tones[place]?.[part],
    write: (scenario, value) => void (signalOf(scenario, key).tones[place][part] = value),
  };
}

/** ω and the phase of one tone. `prefix` tells their names from those of the drive's first tone. */
export function timingFields(key: SignalKey, place: number, prefix: string): Field[] {
  const omega = toneField(key, place, "omega", ({ bounds }) => ({
    name: `${prefix}omega`,
    range: bounds.omega,
    plain: 1,
    scale: LOGARITHMIC,
  }));
  const phase = toneField(key, place, "phase", () => ({
    name: `${prefix}phase`,
    range: [-Math.PI, 2 * Math.PI],
    core: [-Math.PI, Math.PI],
    plain: 0,
  }));
  return [
    { ...omega, landmarks: { share: 0.03, values: () => [1] } },
    { ...phase, landmarks: { share: 0.1, values: () => [0, 0, Math.PI / 2, -Math.PI / 2] } },
  ];
}

/** A tone beyond the drive's first. */
export function furtherToneFields(key: SignalKey, place: number, prefix: string): Field[] {
  const amplitude = toneField(key, place, "amplitude", () => ({
    name: `${prefix}amplitude`,
    range: [-0.8, 0.8],
    plain: 0.5,
    ...inUnitsOf(deviation),
  }));
  return [...timingFields(key, place, prefix), amplitude];
}

/** Times on the grid test jumps that are hit exactly; the others test jumps in between. */
const TABLE_GAPS = [1, 0.5, 0.25, 2, 0.3, 0.7, 0.1];
const TABLE_KNOTS = [2, 3, 4, 5, 6];

/** A table of values up to √D, of which the noise decides the shape. */
function randomTable(knots: number, noise: number, mayJump: boolean): Table {
  const { uniform } = randomStream("table", knots, noise);
  const table = { t: [] as number[], value: [] as number[] };
  let time = 0;
  for (let knot = 0; knot < knots; knot++) {
    for (let side = mayJump && uniform() < 0.5 ? 2 : 1; side > 0; side--) {
      table.t.push(time);
      table.value.push((2 * uniform() - 1) * Math.sqrt(noise));
    }
    time = tidy(time + TABLE_GAPS[Math.floor(uniform() * TABLE_GAPS.length)], 1);
  }
  return uniform() < 0.5 ? { ...table, period: time } : table;
}

/** The number of a table's knots, 0 for no table, and the size of its largest value. */
export function tableFields(key: SignalKey, feature: Feature): Field[] {
  const absent = Array(TABLE_KNOTS.length * ABSENT_SHARE / (1 - ABSENT_SHARE)).fill(0);
  const knots: Field = {
    feature,
    read: (scenario) => new Set(signalOf(scenario, key).table?.t).size,
    write: (scenario, count) =>
      editSignal(scenario, key, (signal) => {
        delete signal.table;
        if (count > 0) signal.table = randomTable(count, scenario.problem.noise, key === "drive");
      }),
    axis: () => choice(`${key} table knots`, [...absent, ...TABLE_KNOTS]),
  };
  const size: Field = {
    feature,
    read(scenario): number | undefined {
      const { table } = signalOf(scenario, key);
      return table && Math.max(...table.value.map(Math.abs));
    },
    write(scenario, value): void {
      const [signal, largest] = [signalOf(scenario, key), size.read(scenario)!];
      const scaled = signal.table!.value.map((x) => value * tidy(x / largest, 1));
      signal.table = { ...signal.table!, value: scaled };
    },
    axis: () => ({ name: `${key} table`, range: [0.1, 1], plain: 0.5, ...inUnitsOf(deviation) }),
  };
  return [knots, size];
}
