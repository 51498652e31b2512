/** The known mistakes in how times are recorded. They need no solve of their own. */
import { quantile } from "../statistics/windows.ts";
import { brief } from "./evidence.ts";
import { periodOf } from "./interval_law.ts";
import { lawFor, SAMPLE_ACCURACY } from "./oracle.ts";
import type { Inquiry, Suspect } from "./suspects.ts";

/** Factors between units, and the usual membrane times in them. */
const ROUND_FACTORS = [-6, -3, -2, -1, 0, 1, 2, 3, 4, 6]
  .flatMap((power) => [1, 2, 5].map((digit) => Number(`${digit}e${power}`)));
/** The median interval gives the factor of a spike train to within this, so few need be tried. */
const SPIKE_FACTOR_RANGE = 1.6;
/** In membrane times: how far past the data a drive that does not repeat is solved on suspicion. */
const LONGEST_SPECULATION = 1000;

/** In a sample, a factor nearer to 1 than this only mimics a slip of phase or horizon. */
const LEAST_UNIT_ERROR = 0.01;
/** The first relative step of a fit. Rescaled spikes change bins in jumps, so they need a longer one. */
const NUDGES = { curve: 1e-3, times: 1e-3, histogram: 1e-3, spikes: 0.05 };

/** The longest horizon, in membrane times, that a suspect may need. */
function reachOf({ evidence, stated }: Inquiry): number {
  const stretch = periodOf(stated.problem) === undefined ? 2 : 1e7;
  return Math.max(LONGEST_SPECULATION, stretch * evidence.horizon / stated.tau);
}

/** The data's landmark, and the time at which the stated model reaches it. */
function landmarkTimes(inquiry: Inquiry): { observed: number; expected: number } | undefined {
  const { evidence: { landmark, horizon }, stated: { problem, tau } } = inquiry;
  if (!landmark || !(landmark.escaped > 0 && landmark.escaped < 1)) return undefined;
  const curve = lawFor(problem, SAMPLE_ACCURACY, horizon / tau);
  const escaped = (t: number): number => 1 - curve.survival(t);
  for (let end = horizon / tau; end <= reachOf(inquiry); end *= 4) {
    if (escaped(end) < landmark.escaped) continue;
    const expected = tau * quantile(escaped, landmark.escaped, end) + (landmark.deadTime ?? 0);
    return { observed: landmark.t, expected };
  }
}

function unitMessage(factor: number, { settings }: Inquiry, unscaledDensity: boolean): string {
  const size = factor > 1
    ? `${brief(factor, 4)} times too large`
    : `${brief(1 / factor, 4)} times too small`;
  const hint = factor === 1e3
    ? "ms where s was stated?"
    : factor === 1e-3
    ? "s where ms was stated?"
    : `they fit a membrane time of ${settings.time(factor * settings.tau)}.`;
  return `The times are ${size}: ${hint}` +
    (unscaledDensity ? " The density is still per membrane time." : "");
}

function unitSuspects(inquiry: Inquiry, guess: number): Suspect[] {
  const { kind, evidence, stated, finding, fit } = inquiry;
  const least = evidence.horizon / stated.tau / reachOf(inquiry);
  const rounds = [...ROUND_FACTORS, 1 / stated.tau].filter((factor) =>
    factor !== 1 && factor >= least &&
    (kind !== "spikes" || Math.abs(Math.log(factor / guess)) < Math.log(SPIKE_FACTOR_RANGE))
  );
  const variants = finding.quantity === "density" ? [false, true] : [false];
  return variants.flatMap((unscaledDensity) => {
    // The horizon may have been stated in either unit, so only the times themselves are trusted.
    const suspect = (factor: number): Suspect => ({
      cause: {
        name: "time-unit",
        value: factor,
        message: unitMessage(factor, inquiry, unscaledDensity),
      },
      hypothesis: { ...stated, tau: stated.tau * factor, endsEarly: true, unscaledDensity },
    });
    const starts = [0, guess, ...kind === "spikes" ? [] : rounds].map((x) => x && Math.log(x));
    const search = { starts, nudge: NUDGES[kind], min: Math.log(least), max: Math.log(1e7) };
    const fitted = fit((log) => suspect(Math.exp(log)), search);
    const isMimic = kind !== "curve" && Math.abs(fitted.cause.value! - 1) < LEAST_UNIT_ERROR;
    return [...rounds.map(suspect), ...isMimic ? [] : [fitted]];
  });
}

function shiftSuspect({ kind, evidence, settings, stated, fit }: Inquiry, guess: number): Suspect {
  const suspect = (delay: number): Suspect => {
    const size = settings.time(Math.abs(delay), 3);
    const message = kind === "spikes"
      ? `Every interval is ${size} too ${
        delay > 0 ? "long" : "short"
      }: is the refractory time as stated?`
      : `The times are ${size} too ${delay > 0 ? "late" : "early"}: ` +
        "a value labelled with the wrong end of its bin or step, or a clock that does not start at 0?";
    return {
      cause: { name: "time-shift", value: delay, message },
      hypothesis: { ...stated, delay },
    };
  };
  const { horizon } = evidence;
  const nudge = NUDGES[kind] * Math.min(stated.tau, horizon);
  return fit(suspect, { starts: [0, guess], nudge, min: -horizon, max: horizon });
}

/** Times in another unit, or shifted. */
export function clockSuspects(inquiry: Inquiry): Suspect[] {
  const { observed = 1, expected = 1 } = landmarkTimes(inquiry) ?? {};
  return [
    ...unitSuspects(inquiry, observed / expected),
    shiftSuspect(inquiry, observed - expected),
  ];
}

/** The cause of data that are normalised to their own window. */
export function droppedSurvivors({ kind, evidence, settings, stated }: Inquiry): Suspect {
  const end = settings.time(evidence.horizon);
  const message = kind === "curve"
    ? `The curve is renormalised to its window, as if no path survived past ${end}.`
    : `Paths that survived past ${end} are missing. Count them among the paths, ` +
      "and say when the run ended (--paths and --t-max).";
  return {
    cause: { name: "dropped-survivors", message },
    hypothesis: { ...stated, renormalised: true },
  };
}

/** A run that was shorter than stated. */
export function shortRun({ stated }: Inquiry): Suspect {
  const message = "The run seems to have ended at its last recorded time, before the stated tMax.";
  return { cause: { name: "short-run", message }, hypothesis: { ...stated, endsEarly: true } };
}
