/** Fits each known mistake to a few answers, and has it predict further ones. */
import type { Cause } from "../../check/verdict.ts";
import type { Mistake } from "../../mistakes/mistake.ts";
import { MISTAKES } from "../../mistakes/table.ts";
import type { Question } from "../../suite/subject.ts";
import { type Inquiry, putToTrial } from "./inquiry.ts";
import { convict, isWrong, refutes } from "./judge.ts";
import { errorOf, fitSuspect, missOf, type Suspect } from "./suspect.ts";
import type { Trial } from "./trial.ts";

const FITTED_TRIALS = 3;
/** So many questions may go into those, since a solver may decline some. */
const MOST_FITTED_QUESTIONS = 12;
/** In tolerances. The solver's other errors hardly disturb a fit to one of this size. */
const CLEAR_ERROR = 20;
/** A size that is fitted to a single answer may miss it by this many times what is allowed later. */
const ROUGH_FIT = 1.5;
/** The fresh questions before a cause may be named, and before the search is given up. */
const FRESH_QUESTIONS = { curves: { fewest: 12, most: 24 }, times: { fewest: 5, most: 9 } };
/** Where fresh questions come from, in turn. Outside the telling ones, samples often have few passages. */
const SOURCES = {
  curves: ["telling", "anywhere", "nearby"],
  times: ["telling", "telling", "telling", "anywhere"],
} as const;

/** The causes found, and whether some suspect was left that larger samples might bear out. */
interface CauseSearch {
  causes: Cause[];
  isOpen: boolean;
}

/** A value that depends on the problem is that of the first trial which the suspect can predict. */
function causeOf(suspect: Suspect, trials: Trial[]): Cause {
  const { mistake, size, hint } = suspect;
  const { setting } = trials.find((trial) => missOf(suspect, trial) !== undefined)!;
  const message = mistake.message(size, setting) + (hint ? ` ${hint}` : "");
  const value = mistake.value?.(size, setting);
  return { name: mistake.name!, ...value !== undefined && { value }, message };
}

/** Once a mistake has been borne out, all answers may tell its size. */
function sharpened(suspect: Suspect, trials: Trial[]): Suspect {
  const { mistake, size } = suspect;
  const known = trials.filter((trial) => missOf(suspect, trial) !== undefined);
  const refitted = fitSuspect(mistake, known, size);
  const holds = (trial: Trial): boolean =>
    missOf(refitted, trial) !== undefined && !refutes(trial, refitted);
  return known.every(holds) ? refitted : suspect;
}

/** The mistakes that can be made to fit all the trials. */
function lineUp(trials: Trial[], kind: "curves" | "times"): Suspect[] {
  const fits = (suspect: Suspect): boolean =>
    !trials.some((trial) => refutes(trial, suspect)) &&
    trials.some((trial) => missOf(suspect, trial) !== undefined);
  // A fit to one answer costs a third, and rules out most mistakes.
  const clearest = trials.reduce((a, b) => errorOf(b) > errorOf(a) ? b : a);
  const isWorthFitting = (mistake: Mistake): boolean =>
    !isWrong(clearest) || !refutes(clearest, fitSuspect(mistake, [clearest]), ROUGH_FIT);
  return MISTAKES.filter(({ only = kind }) => only === kind).filter(isWorthFitting)
    .map((mistake) => fitSuspect(mistake, trials))
    .filter(fits);
}

/**
 * A number that was fitted to a faint error is rough, so a true mistake may have been refuted by bad
 * luck. The others are fitted again to the clearest answers. They may join the guilty or clear them,
 * but are never named alone, since they have predicted nothing.
 */
function appeal(guilty: Suspect[], fitted: Trial[], fresh: Trial[]): Suspect[] {
  const isClear = (trial: Trial): boolean => errorOf(trial) > CLEAR_ERROR * trial.tolerated;
  if (fitted[0].freedom > 0 || fitted.every(isClear)) return guilty;
  const clearest = fresh.toSorted((a, b) => errorOf(b) - errorOf(a)).slice(0, FITTED_TRIALS);
  const rivals = lineUp(clearest, "curves")
    .filter((rival) => guilty.every(({ mistake }) => mistake.name !== rival.mistake.name))
    .filter((rival) => ![...fitted, ...fresh].some((trial) => refutes(trial, rival)));
  const upheld = convict([...guilty, ...rivals], fresh);
  return upheld.includes(guilty[0]) ? upheld : [];
}

/** `failure` is the trial of the question that failed. A sampler is asked for `paths`. */
export async function tryKnownMistakes(
  inquiry: Inquiry,
  failure: Trial | undefined,
  paths: number,
): Promise<CauseSearch> {
  const ask = async (question: Promise<Question>) =>
    putToTrial(inquiry, { ...await question, paths });
  const fitted: Trial[] = [];
  for (let k = 0; k < MOST_FITTED_QUESTIONS && fitted.length < FITTED_TRIALS; k++) {
    const trial = await ask(inquiry.telling());
    if (trial) fitted.push(trial);
  }
  if (fitted.length === 0) return { causes: [], isOpen: false };
  const kind = fitted[0].freedom > 0 ? "times" : "curves";
  const fresh = failure ? [failure] : [];
  let suspects = lineUp(fitted, kind).filter((x) => !failure || !refutes(failure, x));
  const { fewest, most } = FRESH_QUESTIONS[kind];
  for (let k = 1; k <= most && suspects.length > 0; k++) {
    const source = SOURCES[kind][(k - 1) % SOURCES[kind].length];
    const trial = await ask(inquiry[source]());
    if (trial) {
      fresh.push(trial);
      suspects = suspects.filter((suspect) => !refutes(trial, suspect));
    }
    const guilty = k >= fewest ? convict(suspects, fresh) : [];
    if (guilty.length === 1 || (guilty.length > 1 && k === most)) {
      const causes = appeal(guilty, fitted, fresh).map((suspect) =>
        causeOf(sharpened(suspect, [...fresh, ...fitted]), fresh)
      );
      return { causes, isOpen: kind === "times" && causes.length > 1 };
    }
  }
  return { causes: [], isOpen: kind === "times" && suspects.length > 0 };
}
