/** The runs of `fpt` that a state stands for. */
import { InputError } from "../model/errors.ts";
import { requireChoice, show } from "../model/validate.ts";
import type { Call } from "./messages.ts";
import { MODELS, type State } from "./models.ts";

/** The flags that say what a file holds, and how strict a test is. */
const FILE_FLAGS = [
  "time-unit",
  "columns",
  "kind",
  "t-max",
  "paths",
  "bins",
  "time-step",
  "sheet",
  "reset",
  "refractory",
  "tau",
  "alpha",
];

/** Parameters of a decision's fit that are no sliders, because `solve` lacks them. */
export const TIMING = [
  { name: "delay", label: "Non-decision time", isFree: true, range: { min: 0, max: 2, start: 0 } },
  { name: "lapse", label: "Lapses", isFree: false, range: { min: 0, max: 0.5, start: 0.02 } },
];
/** A fit may go this many times as far as the slider. */
const FIT_REACH = 5;

/** The problem of a decision. A free parameter stands as its name, as in a model file. */
function decisionProblem({ values }: State, free: string[] = []): object {
  const plus = (name: string): number | string => free.includes(name) ? name : values[name];
  const minus = (name: string): number | string => free.includes(name) ? `-${name}` : -values[name];
  const isFlat = plus("collapse") === 0;
  return {
    noise: values.noise,
    leak: plus("leak"),
    start: plus("start"),
    drive: plus("drift"),
    threshold: isFlat ? plus("bound") : { offset: plus("bound"), slope: minus("collapse") },
    lower: isFlat ? minus("bound") : { offset: minus("bound"), slope: plus("collapse") },
  };
}

function decisionModel(state: State, free: string[]): object {
  const ranges = MODELS.decision.sliders.filter(({ name }) => free.includes(name))
    .map(({ name, min, max }) => {
      const start = state.values[name];
      const least = min < 0 ? min * FIT_REACH : min / FIT_REACH;
      return [name, { min: Math.min(least, start), max: Math.max(max * FIT_REACH, start), start }];
    });
  const timing = TIMING.filter(({ name }) => free.includes(name))
    .map(({ name, range }) => [name, range]);
  return {
    parameters: Object.fromEntries([...ranges, ...timing]),
    problem: decisionProblem(state, free),
    ...free.includes("delay") && { delay: "delay" },
    ...free.includes("lapse") && { lapse: { share: "lapse", tMax: state.values["t-max"] } },
  };
}

export function solveCall(state: State): Call {
  const { model, values } = state;
  if (model === "decision") {
    const flags = { problem: "-", "t-max": String(values["t-max"]) };
    return { command: "solve", flags, stdin: JSON.stringify(decisionProblem(state)) };
  }
  const flags = MODELS[model].sliders.map(({ name, unit = "" }) => [name, values[name] + unit]);
  return { command: "solve", flags: Object.fromEntries(flags) };
}

/** Reads flags such as `--time-unit ms --t-max 20`. A value runs up to the next flag. */
function parseFlags(text: string, offered: string[]): Call["flags"] {
  const flags: Call["flags"] = {};
  for (const part of text.trim().split(/\s+(?=--)/).filter(Boolean)) {
    const [, flag, value] = /^(--[^\s=]+)[\s=]+(.+)$/.exec(part) ?? [];
    if (!value) {
      throw new InputError(`${show(part)} is no flag with a value; write as in --time-unit ms`);
    }
    const name = requireChoice("a flag", flag, offered.map((each) => `--${each}`)).slice(2);
    if (name in flags) throw new InputError(`${flag} is given twice; give it once`);
    flags[name] = value.replace(/^(["'])(.*)\1$/, "$2");
  }
  return flags;
}

/** A check of the file, or a fit if `free` is given. `typed` are further flags. */
export function dataCall(state: State, file: File, typed: string, free?: string[]): Call {
  // The time that is shown says nothing of when a recording stopped.
  const { flags: { "t-max": _, ...own }, stdin } = solveCall(state);
  const offered = [...FILE_FLAGS, ...free ? [] : ["tol"]].filter((name) => !(name in own));
  const more = parseFlags(typed, offered);
  if (!free) return { command: "check", flags: { ...own, ...more }, stdin, file };
  if (free.length === 0) throw new InputError("no parameter is free; tick at least one");
  if (state.model !== "decision") {
    return { command: "fit", flags: { free: free.join(), ...own, ...more }, file };
  }
  const model = JSON.stringify(decisionModel(state, free));
  return { command: "fit", flags: { model: "-", ...more }, stdin: model, file };
}

/** A file's name as an operand, which must not look like a flag or like stdin. */
export function operandOf({ name }: File): string {
  return name.startsWith("-") ? `./${name}` : name;
}

function quoted(word: string): string {
  return /^[\w+,./-][\w+,./=-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The call as a line for a POSIX shell. */
export function commandLine({ command, flags, stdin, file }: Call): string {
  const words = [
    ...["fpt", command],
    ...file ? [operandOf(file)] : [],
    ...Object.entries(flags).flatMap(([name, value]) => [`--${name}`, value]),
  ];
  return (stdin ? `echo ${quoted(stdin)} | ` : "") + words.map(quoted).join(" ");
}
