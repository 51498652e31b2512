/** The flags that `--free` may name, and how a value of each is written. */
import { MAX_PARAMETERS } from "../../fit/study.ts";
import { InputError } from "../../model/errors.ts";
import { nearestName } from "../../model/nearest_name.ts";
import { flagName } from "../../model/parameters.ts";
import { splitQuantity } from "../../model/quantity.ts";
import { requireNumber, show } from "../../model/validate.ts";
import type { Arguments } from "../command.ts";
import { NEURON_FLAGS } from "../unit_flags.ts";

/** A flag whose value is fitted. */
export interface FreeFlag {
  /** As the user typed it. */
  name: string;
  flag: string;
  /** That of its starting value, or else the usual one; "" for a bare number. */
  unit: string;
  given?: number;
  /** A value that makes a valid problem, until the data suggest a better one. */
  standIn: number;
}

/** The stand-in of each flag of a dimensionless problem. Those of times have a unit with --tau. */
const PLAIN: Record<string, string> = {
  offset: "0",
  noise: "0.1",
  amplitude: "0.1",
  omega: "1",
  phase: "0",
  leak: "1",
  start: "0",
  "start-width": "0.01",
  threshold: "1",
  lower: "-1",
  reset: "0",
};
const SHARED: Record<string, string> = {
  refractory: "0ms",
  delay: "0ms",
  tau: "10ms",
  gain: "1",
  lapse: "0.01",
};
const PHYSICAL: Record<string, string> = {
  offset: "0mV",
  "noise-sigma": "1mV",
  "noise-free-std": "1mV",
  "noise-diffusion": "1mV^2/ms",
  "noise-dw": "1mV/sqrt(ms)",
  "noise-intensity": "1mV^2*ms",
  amplitude: "1mV",
  frequency: "10Hz",
  phase: "0",
  leak: "1",
  rest: "-65mV",
  start: "-65mV",
  "start-width": "0.1mV",
  threshold: "-50mV",
  reset: "-65mV",
  "threshold-amplitude": "1mV",
  "threshold-tau": "20ms",
  "noise-modulation": "0.2",
  "modulation-phase": "0",
};
const NOISE_FLAGS = Object.keys(PHYSICAL).filter((flag) => /^noise-(?!modulation)/.test(flag));

export function isNoise(flag: string): boolean {
  return flag === "noise" || NOISE_FLAGS.includes(flag);
}

/** A level whose flag is left out must still lie on the right side of those that are given. */
function levelStandIn(args: Arguments, flag: string, usual: string): string {
  const level = (name: string): { value: number; unit: string } | undefined =>
    splitQuantity(args.text(name));
  const [low, top] = [level("start") ?? level("reset"), level("threshold")];
  const gapIn = (unit: string): number => unit === "" ? 1 : unit === "V" ? 0.015 : 15;
  if (flag === "threshold" && low) return `${low.value + gapIn(low.unit)}${low.unit}`;
  if (flag === "lower") return `${(low?.value ?? 0) - ((top?.value ?? 1) - (low?.value ?? 0))}`;
  if (flag !== "start" && flag !== "reset") return usual;
  if (top && level("lower")) return `${(top.value + level("lower")!.value) / 2}`;
  return low
    ? `${low.value}${low.unit}`
    : top
    ? `${top.value - gapIn(top.unit)}${top.unit}`
    : usual;
}

export function readFreeFlags(args: Arguments): FreeFlag[] {
  const names = args.text("free")!.split(",").map((name) => name.trim()).filter(Boolean);
  if (names.length === 0) {
    throw new InputError("--free names no parameter; give some, as in --free offset,noise");
  }
  requireNumber("the number of free parameters", names.length, { max: MAX_PARAMETERS });
  const isNeuron = Object.keys(NEURON_FLAGS).some((flag) =>
    args.has(flag) || names.map(flagName).includes(flag)
  );
  const standIns = new Map(Object.entries({ ...isNeuron ? PHYSICAL : PLAIN, ...SHARED }));
  const hasUnits = args.has("tau") || names.includes("tau");
  const free = names.map((name): FreeFlag => {
    const flag = name === "noise" && isNeuron
      ? NOISE_FLAGS.find((flag) => args.has(flag)) ?? NOISE_FLAGS[0]
      : flagName(name);
    if (!standIns.has(flag)) {
      const near = nearestName(name.slice(0, 40), [...standIns.keys()]);
      throw new InputError(
        `--free has ${show(name)}, which is no parameter of this problem; ` +
          (near ? `did you mean ${near}?` : `choose among ${[...standIns.keys()].join(", ")}`),
      );
    }
    const usual = hasUnits ? standIns.get(flag)! : standIns.get(flag)!.replace(/^0ms$/, "0");
    const given = splitQuantity(args.text(flag));
    const { value, unit } = given ?? splitQuantity(levelStandIn(args, flag, usual))!;
    // A value of 0 would drop the tone or the width from the problem.
    const vanishes = value === 0 && /amplitude|width|modulation$|lapse/.test(flag);
    const standIn = vanishes ? 0.01 * splitQuantity(usual)!.value : value;
    if (args.has(flag) && !given) {
      throw new InputError(
        `--${flag} is ${show(args.text(flag))}; give a starting value, as in ${usual}`,
      );
    }
    return { name, flag, unit, given: vanishes ? undefined : given?.value, standIn };
  });
  const twice = free.find(({ flag }, i) => free.findIndex((other) => other.flag === flag) < i);
  if (twice) throw new InputError(`--free names ${twice.flag} twice; name it once`);
  return free;
}

/** The command line with the free flags at these values. */
export function withValues(
  args: Arguments,
  free: FreeFlag[],
  values: readonly number[],
): Arguments {
  return args.with(
    Object.fromEntries(free.map(({ flag, unit }, i) => [flag, `${values[i]}${unit}`])),
  );
}
