/** Sums up the errors of a solver's answers. */
import { roundToDigits } from "../model/digits.ts";
import { spread } from "../numerics/spread.ts";
import { LOGARITHMIC } from "../suite/axis.ts";
import type { Entry, Exchange } from "../suite/ledger.ts";
import { scenarioOf } from "../suite/scenarios.ts";
import type { Space } from "../suite/space.ts";
import type { Accuracy, GradedCase, WorstCase } from "./accuracy.ts";
import { findTrends, standingApart } from "./trends.ts";
import type { SubjectTrial } from "./trial.ts";

const KEPT = { cases: 950, worstCases: 50, curvePoints: 400, digits: 5 };
/** The median of Kolmogorov's distribution. */
const MEDIAN_DISTANCE = 0.83;
/** The chance that an exact sampler's worst error passes `worstNoise`. */
const NOISE_CHANCE = 0.01;
/** Another run finds somewhat larger errors, so the passing tolerance leaves this room. */
const MARGIN = 1.1;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

export const largestOf = (values: number[]): number => values.reduce((a, b) => Math.max(a, b), 0);

/** The median distance from the truth of an exact sample, at most. */
export const medianNoise = (paths: number): number => MEDIAN_DISTANCE / Math.sqrt(paths);

function roundUp(x: number): number {
  const unit = 10 ** (Math.floor(Math.log10(x)) - 1);
  return roundToDigits(Math.ceil(x / unit) * unit, 2);
}

function gradedCase({ question, purpose, judgement }: Entry, space: Space): GradedCase {
  const scenario = scenarioOf(question);
  const at = scenario ? space.coordinates(scenario) : {};
  for (const name in at) at[name] = roundToDigits(at[name], KEPT.digits);
  return { purpose, error: judgement!.error, passed: !judgement!.violation, at };
}

function thinned(cases: GradedCase[]): GradedCase[] {
  const kept = new Set([
    ...spread(cases.length, KEPT.cases).map((i) => cases[i]),
    ...cases.toSorted((a, b) => b.error - a.error).slice(0, KEPT.worstCases),
  ]);
  return cases.filter((each) => kept.has(each));
}

function worstCase({ entry, comparison }: Exchange): WorstCase {
  const { quantity, t, observed, expected, worst } = comparison!;
  const shown = [...new Set([...spread(t.length, KEPT.curvePoints), worst])].sort((a, b) => a - b);
  const thin = (values: ArrayLike<number>): number[] => shown.map((i) => values[i]);
  return {
    request: JSON.parse(JSON.stringify(entry.question)),
    quantity,
    t: t[worst],
    curves: { t: thin(t), observed: thin(observed), expected: thin(expected) },
  };
}

/** The properties which test what every bound on a sample's noise assumes. */
const WITHIN_A_SAMPLE = ["distinct-paths", "seed-scatter"];

/** Whether one of them failed by its own check, and not for a wrong answer or a crash. */
function hasDependentPaths({ runs }: SubjectTrial): boolean {
  return runs.some(({ property, finding }) => {
    if (!finding || !WITHIN_A_SAMPLE.includes(property.name)) return false;
    const { error, test } = finding.attempt;
    return !test.exchanges.some(({ entry }) =>
      (entry.fault ?? entry.judgement?.violation) === error
    );
  });
}

/** By the Dvoretzky–Kiefer–Wolfowitz bound, over all the samples at once. */
function samplingOf(graded: Entry[], tol: number, isDependent: boolean): Accuracy["sampling"] {
  const samples = graded.flatMap(({ judgement }) => judgement?.sample ? [judgement] : []);
  if (samples.length === 0) return;
  const odds = Math.log(2 * samples.length / NOISE_CHANCE);
  const noises = samples.map(({ sample }) => Math.sqrt(odds / (2 * sample!.paths)));
  // A sample that fails proves a bias above the tolerance, whatever this rougher bound says.
  const biases = samples.map(({ error, violation }, i) =>
    Math.max(error - noises[i], violation ? tol : 0)
  );
  return {
    medianNoise: median(samples.map(({ sample }) => medianNoise(sample!.paths))),
    worstNoise: largestOf(noises),
    leastBias: isDependent ? 0 : largestOf(biases),
    ...isDependent && { hasDependentPaths: true },
  };
}

export function grade(trial: SubjectTrial): Accuracy | undefined {
  const { ledger, space, fixture: { subject } } = trial;
  if (!ledger.worst) return;
  const graded = ledger.entries.filter((entry) => ledger.isGraded(entry));
  const cases = graded.map((entry) => gradedCase(entry, space));
  const even = cases.filter(({ purpose }) => purpose === "spread");
  const worst = ledger.worst.entry.judgement!.error;
  const usualFloor = median(graded.map(({ judgement }) => judgement!.floor));
  const floor = Math.max(usualFloor, ledger.worst.entry.judgement!.floor);
  // An answer with a poor reference is not graded, but what that cannot explain must pass too.
  const proven = ledger.entries.map(({ judgement: x }) => x && !x.sample ? x.error - x.floor : 0);
  const enough = roundUp(MARGIN * Math.max(worst, usualFloor, largestOf(proven), Number.EPSILON));
  const passingTol = cases.every(({ passed }) => passed) ? Math.min(enough, subject.tol) : enough;
  const sampling = samplingOf(graded, subject.tol, hasDependentPaths(trial));
  const axes = space.drawn.filter(({ axis: { range } }) => range[0] < range[1]).map(({ axis }) => ({
    name: axis.name,
    log: axis.scale === LOGARITHMIC,
  }))
    .filter(({ name }) => (sampling || name !== "paths") && cases.some(({ at }) => name in at));
  // Errors that are those of the reference, or sampling noise, have trends too, but not the solver's.
  const isOwn = sampling ? sampling.leastBias > 0 : worst > floor;
  const unsteered = cases.filter(({ purpose }) => purpose === "spread" || purpose === "corner");
  // Nor do right answers tell where the wrong ones lie that only a neighbour or a relation met.
  const isUnplaced = unsteered.every(({ passed }) => passed) && standingApart(cases).length > 0;
  return {
    solver: subject.name,
    tol: subject.tol,
    answers: cases.length,
    worst,
    ...even.length > 0 && { median: median(even.map(({ error }) => error)) },
    evenProblems: even.length,
    ...passingTol < 1 && { passingTol },
    floor,
    ...sampling && { sampling },
    worstCase: worstCase(ledger.worst),
    trends: isOwn && !isUnplaced ? findTrends(axes.map(({ name }) => name), unsteered) : [],
    axes,
    cases: thinned(cases),
  };
}

/** For a sampler, what size of error its samples could have shown. */
export function sensitivityNote(trial: SubjectTrial): string[] {
  const { ledger, fixture } = trial;
  const telling = ledger.entries.filter(({ judgement }) => judgement?.sample?.isTelling)
    .map(({ judgement, question }) => ({ ...judgement!.sample!, asked: question.paths }));
  if (telling.length === 0 || hasDependentPaths(trial)) return [];
  const { paths, asked, detectable } = telling.reduce((a, b) =>
    b.detectable <= a.detectable ? b : a
  );
  const shortfall = paths < asked ? ` where ${asked} were asked for` : "";
  return [
    `The most telling sample of ${fixture.subject.name} had ${paths} paths${shortfall}; ` +
    `an error in P under about ${detectable.toPrecision(1)} would not have shown.`,
  ];
}
