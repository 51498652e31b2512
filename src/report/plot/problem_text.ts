/** A problem in words, so that a plot that has left its folder still says what it shows. */
import type { FullProblem } from "../../model/problem.ts";
import type { FullSignal } from "../../model/signal.ts";
import { decimal, scientific } from "./text.ts";

const DIGITS = 5;
/** More tones or decays than this are only counted. */
const MOST_TERMS = 3;

/** A number as short as a caption needs it. */
export function shortNumber(value: number): string {
  const size = Math.abs(value);
  return (size >= 1e-3 && size < 1e5 ? decimal : scientific)(value, DIGITS);
}

function sum(terms: string[]): string {
  return terms.join(" + ").replaceAll("+ −", "− ") || "0";
}

function signalText(signal: number | FullSignal): string {
  if (typeof signal === "number") return shortNumber(signal);
  const { offset, slope, tones, decays = [], table } = signal;
  const few = (terms: string[], name: string): string[] =>
    terms.length > MOST_TERMS ? [`${terms.length} ${name}`] : terms;
  const times = (factor: number): string => factor === 1 ? "t" : `${shortNumber(factor)} t`;
  const cosines = tones.map(({ amplitude, omega, phase }) =>
    `${shortNumber(amplitude)} cos(${sum([times(omega), ...phase ? [shortNumber(phase)] : []])})`
  );
  const exponentials = decays.map(({ amplitude, rate }) =>
    `${shortNumber(amplitude)} exp(${times(-rate)})`
  );
  const period = table?.period ? ` with period ${shortNumber(table.period)}` : "";
  return sum([
    ...offset ? [shortNumber(offset)] : [],
    ...slope ? [times(slope)] : [],
    ...few(cosines, "tones"),
    ...few(exponentials, "decays"),
    ...table ? [`a table of ${table.t.length} points${period}`] : [],
  ]);
}

/** One fact for each key of a problem, for `Chart.problem`. A start that is left out is not stated. */
export function describeProblem(
  problem: Omit<FullProblem, "start"> & { start?: number },
): string[] {
  const { drive, noise, noiseScale, leak = 1, start, startWidth, threshold, lower } = problem;
  const levels = {
    "noise": noise,
    "noise scale": noiseScale,
    "leak": leak,
    "start": start,
    "start width": startWidth,
    "threshold": threshold,
    "lower bound": lower,
  };
  return [
    `drive ${typeof drive === "function" ? "given as a function" : signalText(drive)}`,
    ...Object.entries(levels).flatMap(([name, level]) =>
      level === undefined ? [] : `${name} ${signalText(level)}`
    ),
  ];
}
