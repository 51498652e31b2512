import type { Verdict } from "../check/verdict.ts";

const KIND_NAMES: Record<Verdict["kind"], string> = {
  curve: "curve",
  times: "list of passage times",
  histogram: "histogram",
  spikes: "spike train",
};

function causeLines({ passed, causes }: Verdict): string[] {
  if (passed) return [];
  if (causes.length === 0) return ["Likely cause: none of the known mistakes fits these data."];
  return causes.map(({ message }, i) => `${i === 0 ? "Likely cause" : "Fits as well"}: ${message}`);
}

/** What `check` prints. */
export function verdictText(verdict: Verdict): string {
  const { passed, kind, summary, sensitivity, notes } = verdict;
  return [
    `${passed ? "PASS" : "FAIL"}: the ${KIND_NAMES[kind]} ${
      passed ? "fits" : "does not fit"
    } the problem.`,
    `Deviation: ${summary}`,
    ...causeLines(verdict),
    `Sensitivity: ${sensitivity}`,
    ...notes.map((note) => `Note: ${note}`),
    "",
  ].join("\n");
}
