/** A fitted mistake as a cause, in the units of the data. */
import { fittedMissedMessage, missedMessage } from "../../mistakes/in_steps.ts";
import { type Setting, tooMuch } from "../../mistakes/mistake.ts";
import { roundToDigits } from "../../model/digits.ts";
import { brief, type Settings } from "../evidence.ts";
import type { Cause } from "../verdict.ts";
import type { Suspect } from "./suspects.ts";

/** What the words depend on besides the mistake. */
export interface Context {
  setting: Setting;
  settings: Settings;
  isTrain: boolean;
}

/** Causes whose value is a time. */
const TIMED = ["time-shift", "missed-crossings", "coloured-noise"];

function unitMessage(factor: number, { settings: { time, tau } }: Context): string {
  const size = factor > 1
    ? `${brief(factor, 4)} times too large`
    : `${brief(1 / factor, 4)} times too small`;
  const hints: Record<number, string> = {
    1e3: "ms where s was stated?",
    1e-3: "s where ms was stated?",
  };
  return `The times are ${size}: ${
    hints[factor] ?? `they fit a membrane time of ${time(factor * tau)}.`
  }`;
}

/** Undefined where the table's own words serve. */
function messageOf(
  suspect: Suspect,
  size: number,
  value: number,
  context: Context,
): string | undefined {
  const { settings: { time, tau, millivolts }, setting, isTrain } = context;
  const way = (more: string, less: string): string => value > 0 ? more : less;
  const moved = (what: string, rise: number): string | undefined =>
    millivolts === undefined || size !== value
      ? undefined
      : `The ${what} acts as if it were ${
        tooMuch(roundToDigits(rise * millivolts, 2), "high", "low", " mV")
      }.`;
  switch (suspect.name) {
    case "offset":
      return moved("mean input", value);
    case "threshold":
      return (moved("threshold", value) ?? suspect.message(size, setting)) +
        (isTrain
          ? ` ${way("Less noise with a lower", "More noise with a higher")} input acts alike.`
          : "");
    case "start":
      return isTrain
        ? moved("reset", 1 - value) ?? suspect.message(size, setting).replace("start", "reset")
        : undefined;
    case "noise":
      return isTrain
        ? `The noise D acts as ${brief(value)} times the stated value, and so σ as ${
          brief(Math.sqrt(value))
        } times.`
        : undefined;
    case "time-shift":
      return isTrain
        ? `Every interval is ${time(Math.abs(value), 2)} too ${
          way("long", "short")
        }: is the refractory time as stated${way("", ", and V held at the reset during it")}?`
        : `The times are ${time(Math.abs(value), 3)} too ${
          way("late", "early")
        }: a value labelled ` +
          "with the wrong end of its bin or step, or a clock that does not start at 0?";
    case "time-unit":
      if (!suspect.isUnit) {
        return `The membrane time acts as ${time(value * tau, 3)}, not ${time(tau)}.`;
      }
      return unitMessage(value, context) +
        (suspect.account(setting, size)?.keepsHeight
          ? " The density is still per membrane time."
          : "");
    case "missed-crossings":
      return fittedMissedMessage(
        `steps of δt ≈ ${time(value, 2)} explain the data`,
        value / tau,
        setting,
      );
    case "coloured-noise":
      return `The noise seems not to be white, but correlated or held for a time of the order of ${
        time(value, 1)
      }. ` +
        "That is another model, which acts much like a higher threshold or a lower input.";
    case "short-run":
      return "The run seems to have ended at its last recorded time, before the stated tMax.";
  }
}

export function causeOf(suspect: Suspect, size: number, context: Context): Cause {
  const { name } = suspect;
  const { setting, settings } = context;
  const own = suspect.value?.(size, setting);
  const value = own !== undefined && TIMED.includes(name) ? own * settings.tau : own;
  const hint = suspect.size?.landmarks?.find(([landmark]) => landmark === size)?.[1];
  const words = messageOf(suspect, size, value!, context) ?? suspect.message(size, setting);
  const message = hint && !suspect.isUnit ? `${words} ${hint}` : words;
  return { name, ...value !== undefined && { value }, message };
}

/** The missed crossings of the data's own grid. `isCertain` is false if the data fit without them too. */
export function gridCause(step: number, isCertain: boolean, { time }: Settings): Cause {
  const grid = `δt = ${time(step)}, the grid on which the times lie,`;
  const message = isCertain
    ? missedMessage(`${grid} explains the data`)
    : `The fit above takes it that steps of ${grid} miss the crossings between them. ` +
      "The data would fit without that too.";
  return { name: "missed-crossings", value: step, message };
}

export function droppedCause(end: number, { time }: Settings): Cause {
  const message =
    `Paths that survived past ${time(end)} are missing. Count them among the paths, ` +
    "and say when the run ended (--paths and --t-max).";
  return { name: "dropped-survivors", message };
}
