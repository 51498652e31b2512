import { brief } from "../check/evidence.ts";
import type { Firing, Verdict } from "../check/verdict.ts";

const KIND_NAMES: Record<Verdict["kind"], string> = {
  curve: "curve",
  times: "list of passage times",
  histogram: "histogram",
  spikes: "spike train",
};

function causeLines({ passed, causes }: Verdict): string[] {
  if (passed) return [];
  if (causes.length === 0) return ["Likely cause: none of the known mistakes fits these data."];
  const rivals = causes.filter(({ isAdditional }) => !isAdditional).length;
  const undecided = `Undecided: These data cannot tell the next ${rivals} explanations apart, ` +
    "so any of them may be the right one.";
  return [
    ...rivals > 1 ? [undecided] : [],
    ...causes.map(({ message, isAdditional }, i) =>
      `${i === 0 ? "Likely cause" : isAdditional ? "Also" : "Fits as well"}: ${message}`
    ),
  ];
}

/** As in "31.6 Hz with a CV of 0.66". */
export function firingText({ rate, rateHz, cv }: Firing): string {
  const speed = rateHz === undefined ? `${brief(rate)} per unit of time` : `${brief(rateHz)} Hz`;
  return `${speed} with a CV of ${cv.toPrecision(2)}`;
}

function firingLines({ firing }: Verdict): string[] {
  if (!firing) return [];
  const expected = firing.expected ? `; expected ${firingText(firing.expected)}` : "";
  return [`Firing rate: observed ${firingText(firing.observed)}${expected}.`];
}

/** What `check` prints. */
export function verdictText(verdict: Verdict): string {
  const { passed, kind, summary, sensitivity, notes } = verdict;
  return [
    `${passed ? "PASS" : "FAIL"}: the ${KIND_NAMES[kind]} ${
      passed ? "fits" : "does not fit"
    } the problem.`,
    ...firingLines(verdict),
    `Deviation: ${summary}`,
    ...causeLines(verdict),
    `Sensitivity: ${sensitivity}`,
    ...notes.map((note) => `Note: ${note}`),
    "",
  ].join("\n");
}
