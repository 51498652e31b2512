/** The values that the points of a sweep have. */
import { NEURON_AXES } from "./axes.ts";
import type { Sweep } from "./sweep.ts";

/** Each with the power of time in its unit. */
const TIME_POWERS = {
  t: 1,
  density: -1,
  survival: 0,
  rate: -1,
  lowerDensity: -1,
  mean: 1,
  variance: 2,
  cv: 0,
  decayRate: -1,
  probability: 0,
  upperProbability: 0,
  upperMean: 1,
  lowerProbability: 0,
  lowerMean: 1,
  firingRateHz: 0,
  vectorStrength: 0,
};

export type ColumnName = keyof typeof TIME_POWERS;

/** A value in membrane times, in the unit in which the membrane time is `tau`. */
export function stretched(name: ColumnName, value: number, tau: number): number {
  const power = TIME_POWERS[name];
  return power < 0 ? value / tau : value * tau ** power;
}

export function columnUnit({ clock }: Sweep, name: ColumnName): string | undefined {
  if (name === "firingRateHz") return "Hz";
  const power = TIME_POWERS[name];
  if (!clock || power === 0) return undefined;
  return power < 0 ? `1/${clock.unit}` : power > 1 ? `${clock.unit}^${power}` : clock.unit;
}

/** What the base gives for the axis `name`, if anything. */
export function baseValue({ base }: Sweep, name: string): unknown {
  if (!("neuron" in base)) return Object("problem" in base ? base.problem : base.parameters)[name];
  const keys = NEURON_AXES[name]?.[0].split(".");
  return keys?.reduce((part: unknown, key) => Object(part)[key], base.neuron);
}

/** They follow from the request alone, so all shards agree on them. */
export function valueColumns(sweep: Sweep): readonly ColumnName[] {
  const has = (name: string): boolean =>
    baseValue(sweep, name) !== undefined || sweep.axes.some((axis) => axis.name === name);
  const when = (isWanted: boolean, ...names: ColumnName[]): ColumnName[] => isWanted ? names : [];
  if (sweep.curves) {
    return ["t", "density", "survival", "rate", ...when(has("lower"), "lowerDensity")];
  }
  return [
    ...when(true, "mean", "variance", "cv", "decayRate"),
    ...when(has("leak") && !has("lower"), "probability"),
    ...when(has("lower"), "upperProbability", "upperMean", "lowerProbability", "lowerMean"),
    ...when("neuron" in sweep.base, "firingRateHz"),
    ...when(has("frequency") || has("modulationFrequency"), "vectorStrength"),
  ];
}
