/** What `check` says of data that come without a problem. */
import { brief } from "../check/evidence.ts";
import { observedFiring } from "../check/firing.ts";
import { endedWaits, momentsOf, observe } from "../fit/observations.ts";
import { firingText } from "../report/verdict.ts";
import type { Arguments } from "./command.ts";
import { DATA_FLAGS, type DataSet, readDataSet } from "./data_flags.ts";
import { invocation, shellLine } from "./invocation.ts";
import { PROBLEM_FLAGS } from "./problem_flags.ts";
import { NEURON_FLAGS } from "./unit_flags.ts";

/** The data determine the membrane time only weakly, so the suggested fit takes a usual one. */
const USUAL_TAU = "10ms";
/** `fit` asks for three passages for each parameter. */
const FEWEST_TO_FIT = 9;

export interface Summary {
  text: string;
  facts: Record<string, unknown>;
}

export function hasProblem(args: Arguments): boolean {
  return Object.keys({ ...PROBLEM_FLAGS, ...NEURON_FLAGS }).some((name) => args.has(name));
}

/** The plainest model that can have made these data, with the flags by which they were read. */
function fitCommand(args: Arguments, set: DataSet, hasLower: boolean): string {
  const { kind, clock, columns, whole: { doubts } } = set;
  const isTrain = kind === "spikes" || kind === "intervals";
  const model = hasLower
    ? ["--free", "offset,noise,delay", "--leak", "0", "--lower", "-1", "--start", "0"]
    : ["--free", "offset,noise", ...isTrain ? ["--reset", "0", "--kind", kind] : ["--start", "0"]];
  const kept = [...Object.keys(DATA_FLAGS), "time-unit", ...isTrain ? ["refractory"] : []]
    .filter((name) => args.has(name) && !model.includes(`--${name}`))
    .flatMap((name) => [`--${name}`, args.text(name)!]);
  // `fit` refuses to guess, so the reading that was summarised is spelled out.
  if (doubts.some(({ isEvident }) => isEvident) && !args.has("columns")) {
    kept.push(`--columns=${columns.map(({ role }) => role ?? "-").join(",")}`);
  }
  const tau = clock.unit ? ["--tau", args.text("tau") ?? USUAL_TAU] : [];
  return `${invocation()} ${shellLine(["fit", ...args.operands, ...model, ...tau, ...kept])}`;
}

export async function summarise(args: Arguments): Promise<Summary> {
  const set = await readDataSet(args, { reset: 0, tau: USUAL_TAU });
  const { kind, columns, notes, whole: { data, doubts }, clock: { unit } } = set;
  const time = (t: number): string => unit ? `${brief(t)} ${unit}` : brief(t);
  const known = { kind, timeUnit: unit, columns, notes };
  const open = doubts.filter(({ isEvident }) => isEvident).map(({ refusal }) => refusal);
  const textOf = (...lines: string[]): string =>
    [...lines, ...[...notes, ...open].map((note) => `Note: ${note}`), ""].join("\n");
  if (data.kind === "curve") {
    const count = data.t.length;
    return { text: textOf(`Data: a curve of ${count} points.`), facts: { ...known, count } };
  }
  const observations = observe(data);
  const ended = endedWaits(observations);
  const { count, mean, deviation } = momentsOf(ended);
  const lower = momentsOf(ended.filter(({ outcome }) => outcome === "lower")).count;
  const fit = count >= FEWEST_TO_FIT ? fitCommand(args, set, lower > 0) : undefined;
  const assumed = unit && !args.has("tau")
    ? `\nNote: The membrane time of ${USUAL_TAU} there is only a usual one; give yours.`
    : "";
  const advice = fit
    ? `To find the parameters: ${fit}${assumed}`
    : `With ${FEWEST_TO_FIT} or more, fit would find the parameters.`;
  if (data.kind === "spikes") {
    const trains = data.times.length - count;
    const observed = observedFiring(observations, unit);
    const text = textOf(
      `Data: ${count} intervals in ${trains} ${trains === 1 ? "train" : "trains"}.`,
      `Firing rate: ${firingText(observed)}.`,
      advice,
    );
    return { text, facts: { ...known, count, trains, firing: { observed }, fit } };
  }
  const paths = Math.round(momentsOf(observations.waits).count);
  const text = textOf(
    `Data: ${Math.round(count)} passages of ${paths} paths` +
      (lower > 0 ? `, ${Math.round(lower)} of them through the lower bound.` : "."),
    ...count > 0
      ? [`Their mean time is ${time(mean)}, with a CV of ${brief(deviation / mean, 2)}.`, advice]
      : [],
  );
  return { text, facts: { ...known, count, paths, lower, mean, cv: deviation / mean, fit } };
}
