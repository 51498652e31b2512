/**
 * That a sampler's paths are independent, within a run and between seeds. A sampler may have the
 * right law and still fail here; its error bars are then wrong.
 */
import { fc } from "../src/deps/fast_check.ts";
import { percent } from "../src/model/percent.ts";
import { type Dispersion, dispersionOf, type TimeSample } from "../src/statistics/dispersion.ts";
import type { Bounds, Domain } from "../src/suite/domain.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { OutOfDomain, type Scenario, scenarios, scenariosWith } from "../src/suite/scenarios.ts";
import { Declined, LARGE_SAMPLE_FACTOR, type TestCase, Unsuited } from "../src/suite/test_case.ts";

const BOUND = "an exact bound on how the counts of independent samples differ";
/** Samples of the usual size, which show most copies at little cost. */
const FULL_SAMPLES = 4;
/** Enough to show that two runs are the same, even on a coarse grid. */
const FEW_PATHS = 500;
/** Samples for the scatter between seeds, each with this part of the paths, counted in so many bins. */
const SCATTER = { samples: 12, share: 1 / 4, bins: 16 };
/** With fewer passages, even equal samples could be chance. */
const FEWEST_PASSAGES = 30;
/** Seeds are under 2³¹. Those under 2³⁰ leave room for every change below. */
const TOP_BIT = 30;
/** Has no factor 2 or 5, and is far more than any number of workers or paths. */
const SEED_STRIDE = 70_000_027;

const BUSY: Partial<Bounds> = { barrier: [0, 0.5], swing: [0, 0.5], gap: [2, 3], tMax: [3, 5] };

/**
 * Problems on which most paths cross, and soon; any, if the user's ranges hold none. They are not
 * shrunk, since these faults do not depend on the problem and each try costs many samples.
 */
function busyScenarios(domain: Domain): fc.Arbitrary<Scenario> {
  try {
    return fc.noShrink(scenariosWith(domain, domain.required, BUSY));
  } catch (error) {
    if (!(error instanceof OutOfDomain)) throw error;
    return fc.noShrink(scenarios(domain));
  }
}

/** An even seed, so that the next one differs in the last bit alone. */
function baseSeed(test: TestCase): number {
  return Math.max(2, 2 * Math.floor(test.settings.seed % 2 ** TOP_BIT / 2));
}

async function samplesOf(
  test: TestCase,
  scenario: Scenario,
  seeds: number[],
  paths: number,
): Promise<TimeSample[]> {
  const samples: TimeSample[] = [];
  for (const seed of seeds) {
    const seen = test.fixture.samples === false
      ? undefined
      : await test.observe({ ...scenario, seed, paths });
    if (!seen?.sample) throw new Unsuited("needs passage times, not a density");
    samples.push(seen.sample);
  }
  if (samples[0].times.length < FEWEST_PASSAGES) throw new OutOfDomain("needs more passages");
  return samples;
}

/**
 * Two samples as large as any that a run takes, since copies may begin only with a later batch of
 * paths. Two properties ask for the same pair, so a round pays for it once. Undefined if the sampler
 * declines so many paths, which leaves the verdict to the smaller samples.
 */
async function largePair(
  test: TestCase,
  scenario: Scenario,
): Promise<{ seeds: number[]; samples: TimeSample[] } | undefined> {
  const seeds = [baseSeed(test), baseSeed(test) + 1];
  const paths = LARGE_SAMPLE_FACTOR * test.settings.paths;
  try {
    return { seeds, samples: await samplesOf(test, scenario, seeds, paths) };
  } catch (error) {
    if (!(error instanceof Declined)) throw error;
  }
}

/** Seeds that have nothing to do with each other. */
function farSeeds(test: TestCase, count: number): number[] {
  return Array.from({ length: count }, (_, k) => baseSeed(test) + k * SEED_STRIDE);
}

/** Holds evidence to one of the `shares` into which the case's false-alarm probability is cut. */
function holdEvidence(test: TestCase, seen: string, evidence: number, shares: number): void {
  const allowed = Math.log10(shares / test.settings.alpha);
  test.hold(`${seen}. Odds against chance, in powers of ten`, evidence, allowed);
}

/** The number of times that each passage time occurs in a sample. */
function multiplicities({ times }: TimeSample): number[] {
  return [...Map.groupBy(times, (time) => time).values()].map(({ length }) => length);
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

const variance = ({ ratio }: Dispersion): string =>
  `${Number(ratio.toPrecision(2))} times the variance of independent paths`;

function describeCopies([first, second]: TimeSample[], found: Dispersion): string {
  const counts = multiplicities(first);
  const copies = counts.reduce(greatestDivisor);
  if (copies > 1) {
    return `the count of every passage time is a multiple of ${copies}, as if ${copies} workers ` +
      "shared one random stream";
  }
  const repeats = 1 - counts.length / first.times.length;
  if (sharedShare(first, second) < repeats / 2) {
    return `${percent(repeats)} of the passage times repeat another of the same run, far more ` +
      "than recur with another seed: paths are duplicated";
  }
  return `the counts of equal times differ between seeds with ${variance(found)}: ` +
    "paths are duplicated, or share their noise";
}

/** The part of the first sample's times that can each be paired with an equal time of the second. */
function sharedShare(first: TimeSample, second: TimeSample): number {
  const unpaired = Map.groupBy(second.times, (time) => time);
  const paired = first.times.filter((time) => unpaired.get(time)?.pop() !== undefined);
  return paired.length / first.times.length;
}

function describeOverlap(seeds: number[], samples: TimeSample[], found: Dispersion): string {
  const [first, second] = samples;
  const shared = sharedShare(first, second);
  const subject = `the seeds ${seeds.join(" and ")}`;
  if (shared === 1) return `${subject} give the same passage times`;
  const isOnGrid = multiplicities(first).length < first.times.length / 2;
  return isOnGrid
    ? `${subject} give counts that differ with only ${variance(found)}`
    : `${subject} share ${percent(shared)} of their passage times`;
}

export const INDEPENDENCE: Property[] = [
  defineProperty({
    name: "distinct-paths",
    statement: "No path is a copy: times tie no more often within a run than between seeds.",
    tolerance: BOUND,
    role: "solver",
    cost: "dear",
    cases: busyScenarios,
    async check(scenario, test): Promise<void> {
      const seeds = farSeeds(test, FULL_SAMPLES);
      const samples = await samplesOf(test, scenario, seeds, test.settings.paths);
      const found = dispersionOf(samples);
      holdEvidence(test, describeCopies(samples, found), found.over, 2);

      const large = await largePair(test, scenario);
      if (!large) return;
      const inLarge = dispersionOf(large.samples);
      const seen = `with ${large.samples[0].paths} paths, ${
        describeCopies(large.samples, inLarge)
      }`;
      const hint = `Samples of ${
        samples[0].paths
      } pass, as if each batch of paths began the same stream again`;
      holdEvidence(test, `${seen}. ${hint}`, inLarge.over, 2);
    },
  }),
  defineProperty({
    name: "distinct-seeds",
    statement: "Seeds that are neighbours, or differ in one bit or digit, share no paths.",
    tolerance: BOUND,
    role: "solver",
    cost: "dear",
    cases: (domain) => fc.tuple(busyScenarios(domain), fc.integer({ min: 1, max: TOP_BIT - 1 })),
    async check([scenario, bit], test): Promise<void> {
      const seed = baseSeed(test);
      const few = Math.min(FEW_PATHS, test.settings.paths);
      const changes: [other: number, paths: number, meaning: string][] = [
        [seed + SEED_STRIDE, few, "the seed is ignored, or paths are not drawn independently"],
        [seed + 2 ** TOP_BIT, few, "the high bits of the seed are not used"],
        [seed + 1e9, few, "the leading digits of the seed are not used"],
        [(seed ^ 2 ** bit) || 1, few, `bit ${bit} of the seed does not choose a new stream`],
        [
          seed + 1,
          test.settings.paths,
          "the last bit of the seed is not used, or streams are seeded with seed + worker",
        ],
      ];
      const shares = changes.length + 1;
      for (const [other, paths, meaning] of changes) {
        const samples = await samplesOf(test, scenario, [seed, other], paths);
        const found = dispersionOf(samples);
        const seen = `${describeOverlap([seed, other], samples, found)}: ${meaning}`;
        holdEvidence(test, seen, found.under, shares);
      }

      const large = await largePair(test, scenario);
      if (!large) return;
      const found = dispersionOf(large.samples);
      const overlap = describeOverlap(large.seeds, large.samples, found);
      const meaning = "later batches of paths are seeded with seed + batch, or without the seed";
      const seen = `with ${large.samples[0].paths} paths, ${overlap}: ${meaning}`;
      holdEvidence(test, seen, found.under, shares);
    },
  }),
  defineProperty({
    name: "seed-scatter",
    statement: "From seed to seed, counts of passages scatter as those of independent paths do.",
    tolerance: BOUND,
    role: "solver",
    cost: "dear",
    cases: busyScenarios,
    async check(scenario, test): Promise<void> {
      const paths = Math.ceil(SCATTER.share * test.settings.paths);
      const samples = await samplesOf(test, scenario, farSeeds(test, SCATTER.samples), paths);
      const found = dispersionOf(samples, SCATTER.bins);
      const seen = `over ${SCATTER.samples} seeds, counts in bins of time have ${variance(found)}`;
      holdEvidence(test, `${seen}: the paths of a run share noise`, found.over, 2);
      holdEvidence(test, `${seen}: runs share paths, or paths are stratified`, found.under, 2);
    },
  }),
];
