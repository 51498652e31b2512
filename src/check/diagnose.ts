/** Finds the known mistakes that would produce the data. */
import { InputError } from "../model/errors.ts";
import type { Evidence } from "./evidence.ts";
import type { Examination } from "./examine.ts";
import { fitParameter, misfitOf, type Search } from "./fit.ts";
import type { Hypothesis } from "./oracle.ts";
import {
  type Inquiry,
  noiseSuspects,
  startSuspect,
  type Suspect,
  thresholdSuspect,
  toneSuspects,
} from "./suspects.ts";
import { stepSuspects } from "./step_suspects.ts";
import { clockSuspects, droppedSurvivors, shortRun } from "./time_suspects.ts";
import type { Cause } from "./verdict.ts";

/** A suspect must pass a stricter test than the one that the data failed. */
const SUSPECT_ALPHA = 0.01;
/** A difference of χ² that chance hardly makes.  */
const TELLING_MISFIT = 8;
const HANDICAPS = { fitted: TELLING_MISFIT, corroborated: -TELLING_MISFIT };
/** Suspects whose χ² is this close to the best are named with it. */
const CLOSE_MISFIT = 6;
/** The part of the misfit, beyond chance, that a cause may leave unexplained. */
const UNEXPLAINED_SHARE = 0.01;
/** Full tests are costly, and suspects further down the ranking hardly ever pass them. */
const MOST_TRIALS = 5;

/** A mistaken problem may lie outside the oracle's domain; it is then no suspect. */
function residualsOf(evidence: Evidence, hypothesis: Hypothesis): number[] {
  try {
    return evidence.residuals(hypothesis);
  } catch (error) {
    if (error instanceof InputError) return [Infinity];
    throw error;
  }
}

function inquiryOf(examination: Examination): Inquiry {
  const fit = (family: (x: number) => Suspect, search: Search): Suspect => {
    const x = fitParameter((x) => residualsOf(examination.evidence, family(x).hypothesis), search);
    return { ...family(x), standing: "fitted" };
  };
  return { ...examination, fit };
}

function modelSuspects(inquiry: Inquiry): Suspect[] {
  return [
    ...stepSuspects(inquiry),
    thresholdSuspect(inquiry),
    startSuspect(inquiry),
    ...noiseSuspects(inquiry),
    ...toneSuspects(inquiry),
  ];
}

/** The suspects that explain the misfit and pass the test, and that the data cannot tell apart. */
function convict({ evidence, stated }: Examination, suspects: Suspect[]): Cause[] {
  const residuals = evidence.residuals(stated);
  const before = misfitOf(residuals);
  // Times on a grid may all be off by a step, and no suspect has to explain that.
  const shifted = evidence.gridStep
    ? evidence.residuals({ ...stated, delay: evidence.gridStep })
    : residuals;
  const excused = evidence.chanceMisfit + misfitOf(shifted.map((r, i) => r - residuals[i]));
  const most = Math.min(
    before - TELLING_MISFIT,
    excused + UNEXPLAINED_SHARE * before,
  );
  const ranked = suspects
    .map((suspect) => ({ ...suspect, misfit: misfitOf(residualsOf(evidence, suspect.hypothesis)) }))
    .filter(({ misfit }) => misfit <= most)
    .map((suspect) => ({
      ...suspect,
      score: suspect.misfit + (suspect.standing ? HANDICAPS[suspect.standing] : 0),
    }))
    .sort((a, b) => a.score - b.score);
  const passes = ({ hypothesis }: Suspect): boolean =>
    evidence.judge(hypothesis, SUSPECT_ALPHA).passed;
  const causes: Cause[] = [];
  let [limit, trials] = [Infinity, 0];
  for (const suspect of ranked) {
    const { cause, score } = suspect;
    if (score > limit || trials === MOST_TRIALS) break;
    if (causes.some(({ name }) => name === cause.name)) continue;
    trials++;
    // A factor of 2 says more than a fitted 1.93, as long as the data pass against it too.
    const plain = ranked.find((other) =>
      other.cause.name === cause.name && other.standing !== "fitted"
    );
    const culprit = [...new Set([plain ?? suspect, suspect])].find(passes);
    if (!culprit) continue;
    causes.push(culprit.cause);
    limit = Math.min(limit, score + CLOSE_MISFIT);
  }
  return causes;
}

/**
 * The likely causes of a failed check, best first; none if the data pass or no known mistake fits.
 * A cause is named only if the data pass once that mistake is made in the model too. Several are
 * named if the data cannot tell them apart.
 */
export function causesOf(examination: Examination): Cause[] {
  // Without a single passage, every mistake that makes them rare would fit.
  if (examination.finding.passed || examination.evidence.lacksPassages) return [];
  const inquiry = inquiryOf(examination);
  const { kind, evidence } = examination;
  const dropped = droppedSurvivors(inquiry);
  const causes = convict(examination, [
    ...modelSuspects(inquiry),
    ...clockSuspects(inquiry),
    ...kind === "spikes" ? [] : [dropped],
    ...kind === "spikes" || kind === "times" ? [shortRun(inquiry)] : [],
  ]);
  if (causes.length > 0 || !evidence.lacksSurvivors) return causes;
  // A list of times seldom says how many paths it came from, so this slip often joins another.
  const second = inquiryOf({ ...examination, stated: dropped.hypothesis });
  const [other] = convict(examination, [...modelSuspects(second), ...clockSuspects(second)]);
  return other ? [{ ...other, message: `${other.message} Also: ${dropped.cause.message}` }] : [];
}
