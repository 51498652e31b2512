/** The rows for the parts of a signal, which serve the drive, the bounds and the noise alike. */
import { roundToDigits } from "../model/digits.ts";
import { type FullSignal, toSignal } from "../model/signal.ts";
import type { Table } from "../model/table.ts";
import { randomStream } from "../numerics/random.ts";
import { choice, type FieldAxis, LOGARITHMIC } from "./axis.ts";
import type { Domain, Feature } from "./domain.ts";
import { tidy } from "./draws.ts";
import { deviation, type Field, inUnitsOf } from "./field.ts";
import type { Scenario } from "./scenarios.ts";

type SignalKey = "drive" | "threshold" | "lower" | "noiseScale";

/** Each optional part is left out of this share of the problems. */
export const ABSENT_SHARE = 0.75;

export function signalOf({ problem }: Scenario, key: SignalKey): FullSignal {
  return toSignal(problem[key] ?? 1);
}

/** A signal other than the drive is sent as a number if it does not move. A factor 1 is not sent. */
export function editSignal(
  scenario: Scenario,
  key: SignalKey,
  edit: (signal: FullSignal) => unknown,
): void {
  const signal = signalOf(scenario, key);
  edit(signal);
  const { offset, slope, tones, table, decays } = signal;
  const isConstant = slope === 0 && tones.length === 0 && !table && !decays;
  if (key === "noiseScale" && isConstant && offset === 1) delete scenario.problem.noiseScale;
  else if (key !== "drive") scenario.problem[key] = isConstant ? offset : signal;
}

/** The unit of a signal's moving parts. A tone and a table together keep the noise positive. */
function unitOf(key: SignalKey): (scenario: Scenario) => number {
  return key === "noiseScale" ? (scenario) => signalOf(scenario, key).offset / 2 : deviation;
}

/** Its coordinate is the rise over the whole horizon, in √D. */
export function slopeField(key: SignalKey, feature: Feature, most: number): Field {
  return {
    features: [feature],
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
        const added = {
          amplitude: roundToDigits(unitOf(key)(scenario) / 2, 2),
          omega: 1,
          phase: 0,
        };
        signal.tones = Array.from({ length: count }, (_, k) => signal.tones[k] ?? { ...added });
      }),
    axis: (domain) => choice(`${key} tones`, choices(domain)),
  };
}

function toneField(
  key: SignalKey,
  place: number,
  part: "amplitude" | "omega" | "phase",
  axis: (domain: Domain) => FieldAxis,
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
    ...inUnitsOf(unitOf(key)),
  }));
  return [...timingFields(key, place, prefix), amplitude];
}

/** Times on the grid test jumps that are hit exactly; the others test jumps in between. */
const TABLE_GAPS = [1, 0.5, 0.25, 2, 0.3, 0.7, 0.1];
const TABLE_KNOTS = [2, 3, 4, 5, 6];

/** A table of values up to `unit`, which also decides the shape. */
function randomTable(knots: number, unit: number, mayJump: boolean): Table {
  const { uniform } = randomStream("table", knots, unit);
  const table = { t: [] as number[], value: [] as number[] };
  let time = 0;
  for (let knot = 0; knot < knots; knot++) {
    for (let side = mayJump && uniform() < 0.5 ? 2 : 1; side > 0; side--) {
      table.t.push(time);
      table.value.push((2 * uniform() - 1) * unit);
    }
    time = tidy(time + TABLE_GAPS[Math.floor(uniform() * TABLE_GAPS.length)], 1);
  }
  return uniform() < 0.5 ? { ...table, period: time } : table;
}

/** The number of a table's knots, 0 for no table, and the size of its largest value. */
export function tableFields(key: SignalKey, feature: Feature): Field[] {
  const absent = Array(TABLE_KNOTS.length * ABSENT_SHARE / (1 - ABSENT_SHARE)).fill(0);
  const knots: Field = {
    features: [feature],
    read: (scenario) => new Set(signalOf(scenario, key).table?.t).size,
    write: (scenario, count) =>
      editSignal(scenario, key, (signal) => {
        delete signal.table;
        const mayJump = key === "drive" || key === "noiseScale";
        if (count > 0) signal.table = randomTable(count, unitOf(key)(scenario), mayJump);
      }),
    axis: () => choice(`${key} table knots`, [...absent, ...TABLE_KNOTS]),
  };
  const size: Field = {
    features: [feature],
    read(scenario): number | undefined {
      const { table } = signalOf(scenario, key);
      return table && Math.max(...table.value.map(Math.abs));
    },
    write(scenario, value): void {
      const [signal, largest] = [signalOf(scenario, key), size.read(scenario)!];
      const scaled = signal.table!.value.map((x) => value * tidy(x / largest, 1));
      signal.table = { ...signal.table!, value: scaled };
    },
    axis: () => ({ name: `${key} table`, range: [0.1, 1], plain: 0.5, ...inUnitsOf(unitOf(key)) }),
  };
  return [knots, size];
}

/** Whether the signal has a decay, its rate and its amplitude. */
export function decayFields(key: SignalKey): Field[] {
  const part = (name: "amplitude" | "rate", axis: Field["axis"]): Field => ({
    features: ["decays"],
    axis,
    read: (scenario) => signalOf(scenario, key).decays?.[0][name],
    write: (scenario, value) => void (signalOf(scenario, key).decays![0][name] = value),
  });
  const count: Field = {
    features: ["decays"],
    read: (scenario) => signalOf(scenario, key).decays?.length ?? 0,
    write: (scenario, count) =>
      editSignal(scenario, key, (signal) => {
        if (count === 0) delete signal.decays;
        else signal.decays ??= [{ amplitude: roundToDigits(unitOf(key)(scenario), 2), rate: 1 }];
      }),
    axis: ({ required }) => choice(`${key} decays`, required.includes("decays") ? [1] : [0, 0, 1]),
  };
  return [
    count,
    part("rate", ({ bounds }) => (
      { name: `${key} decay rate`, range: bounds.decays, plain: 1, scale: LOGARITHMIC }
    )),
    part("amplitude", () => ({
      name: `${key} decay`,
      range: [key === "noiseScale" ? 0 : -2, 2],
      plain: 1,
      ...inUnitsOf(unitOf(key)),
    })),
  ];
}

/** All that moves a bound. */
export function movingBoundFields(key: "threshold" | "lower"): Field[] {
  const feature = "moving-threshold";
  return [
    slopeField(key, feature, 2),
    toneCountField(key, () => [0, 0, 0, 0, 0, 0, 1]),
    ...furtherToneFields(key, 0, `${key} `),
    ...tableFields(key, feature),
    ...decayFields(key),
  ].map((field): Field => ({ ...field, features: [feature, ...field.features ?? []] }));
}
