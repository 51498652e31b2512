/** The problem of a command line, as its plot states it. */
import { describeProblem } from "../report/plot/problem_text.ts";
import type { Arguments } from "./command.ts";
import { PROBLEM_FLAGS } from "./problem_flags.ts";
import { isNeuron, UNIT_FLAGS } from "./unit_flags.ts";

/** The order in which a neuron is usually told. Its other flags follow. */
const LEADING = "tau rest threshold reset refractory offset amplitude frequency phase".split(" ");

function asTyped(args: Arguments, flags: string[]): string[] {
  return flags.flatMap((name) => args.all(name).map((text) => `${name} ${text}`.trim()));
}

/** A neuron is stated as its flags give it, in the user's units; any other problem by its keys. */
export function problemFacts(
  args: Arguments,
  problem: Parameters<typeof describeProblem>[0],
): string[] {
  if (!isNeuron(args)) {
    const others = asTyped(args, ["preset", "barrier", "reset", "refractory", "tau"]);
    return [...describeProblem(problem), ...others];
  }
  const flags = new Set([...LEADING, ...Object.keys({ ...UNIT_FLAGS, ...PROBLEM_FLAGS })]);
  flags.delete("time-unit");
  return asTyped(args, [...flags]);
}
