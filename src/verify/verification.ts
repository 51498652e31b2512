/** Checks the options of a verification and runs it. */
import { InputError } from "../model/errors.ts";
import { requireChoice, requireNumber, requireRecord, show } from "../model/validate.ts";
import { DEFAULT_TOLERANCE } from "../solvers/job.ts";
import type { Solver } from "../solvers/solver.ts";
import type { SolverFunction } from "../suite/protocol.ts";
import type { Report } from "./report.ts";
import type { VerifyOptions } from "./verify.ts";
import { PROPERTIES } from "../../properties/mod.ts";
import {
  type Bounds,
  type Domain,
  EVERY_FEATURE,
  type Feature,
  makeDomain,
  USUAL_BOUNDS,
  USUAL_PATHS,
  WIDE_BOUNDS,
} from "../suite/domain.ts";
import { withFamily } from "../suite/families.ts";
import { appliesTo } from "../suite/property.ts";
import { parseExpectedFailures, withExpectedFailures } from "./expected_failures.ts";
import { foreignFixture, ownFixtures } from "./fixtures.ts";
import { type RunOptions, runSuite } from "./runner.ts";
import type { Effort } from "./schedule.ts";
import { readToken } from "./token.ts";
import type { Fixture } from "../suite/test_case.ts";

export const DEFAULTS = { seed: 1, budget: 16, paths: USUAL_PATHS };
const OPTION_KEYS: (keyof VerifyOptions)[] = [
  "tol",
  "seed",
  "cases",
  "budget",
  "resolutions",
  "restart",
  "paths",
  "timeLimit",
  "ranges",
  "features",
  "family",
  "properties",
  "expectedFailures",
  "replay",
  "onProgress",
];

/** Settings that only our own callers have. */
export type RunOverrides = Partial<
  Pick<
    RunOptions,
    | "replayText"
    | "repeatText"
    | "investigate"
    | "stopWhen"
    | "shrinkRequests"
    | "everyRound"
    | "briefGrade"
    | "patient"
    | "seeksCause"
  >
>;

function checked(options: VerifyOptions): Record<"tol" | "seed" | "paths", number> {
  requireRecord("the options", options, OPTION_KEYS);
  const { tol = DEFAULT_TOLERANCE, seed = DEFAULTS.seed, paths = DEFAULTS.paths } = options;
  const safe = Number.MAX_SAFE_INTEGER;
  return {
    tol: requireNumber("tol", tol, { above: 0, below: 1 }),
    seed: requireNumber("seed", seed, { min: -safe, max: safe, integer: true }),
    paths: requireNumber("paths", paths, { min: 100, max: 1e6, integer: true }),
  };
}

function checkedEffort({ cases, budget, timeLimit }: VerifyOptions): Effort {
  if (cases !== undefined && budget !== undefined) {
    throw new InputError("cases and budget are both given, but either ends the run; drop one");
  }
  if (cases !== undefined) requireNumber("cases", cases, { min: 1, max: 1e6, integer: true });
  if (timeLimit !== undefined) requireNumber("timeLimit", timeLimit, { above: 0 });
  return {
    cases,
    budget: requireNumber("budget", budget ?? DEFAULTS.budget, { above: 0 }),
    timeLimit: timeLimit ?? Infinity,
  };
}

const MOST_RESOLUTIONS = 12;

function checkResolutions(list: readonly number[], solver: unknown): void {
  if (typeof solver !== "function") {
    throw new InputError("only a solver that reads requests takes a resolution; leave it out");
  }
  if (!Array.isArray(list) || list.length < 2 || list.length > MOST_RESOLUTIONS) {
    throw new InputError(
      `the resolutions are ${
        show(list)
      }; give 2 to ${MOST_RESOLUTIONS} numbers, from coarse to fine`,
    );
  }
  list.forEach((value) => requireNumber("a resolution", value, { above: 0 }));
  if (list.slice(1).some((value, i) => (value - list[i]) * (list[1] - list[0]) <= 0)) {
    throw new InputError(
      `the resolutions ${list} neither rise nor fall; give them from coarse to fine`,
    );
  }
}

/** `usual` are the features of a run that names neither features nor a family. */
function domainOf(options: VerifyOptions, bounds: Bounds, usual: readonly Feature[]): Domain {
  const { family, ranges = {}, features = family === undefined ? usual : [] } = options;
  const domain = makeDomain(bounds, ranges, features, checked(options).paths);
  return family === undefined ? domain : withFamily(domain, family);
}

/** Runs the properties that the options select on the fixtures. */
export function verifyFixtures(
  fixtures: readonly Fixture[],
  options: VerifyOptions,
  overrides: RunOverrides = {},
): Promise<Report> {
  const { seed } = checked(options);
  const token = options.replay;
  const replay = token === undefined ? undefined : { ...readToken(token), token };
  const offered = PROPERTIES.filter((property) =>
    fixtures.some((x) => appliesTo(property, x.subject))
  );
  const names = offered.map(({ name }) => name);
  // A replay may have to repeat its run, so it keeps the run's properties.
  const chosen = [options.properties ?? names, replay?.property ?? []].flat()
    .map((name) => requireChoice("a property", name, names));
  const expected = parseExpectedFailures(options.expectedFailures, PROPERTIES.map((x) => x.name));
  const call = (changes: VerifyOptions): string =>
    `verifySolver(solver, ${JSON.stringify({ ...options, seed, ...changes })})`;
  return runSuite(fixtures, offered.filter(({ name }) => chosen.includes(name)), {
    ...checkedEffort(options),
    seed,
    replay,
    onProgress: options.onProgress,
    expectedFailures: expected,
    investigate: true,
    replayText: (_solver, replay) => call({ replay }),
    repeatText: (cases) => call({ cases, budget: undefined, timeLimit: undefined }),
    ...overrides,
  }).then((report) => withExpectedFailures(report, expected));
}

/** The suite on someone's solver. */
export function verifyForeign(
  solver: Solver | SolverFunction,
  options: VerifyOptions,
  overrides?: RunOverrides,
): Promise<Report> {
  if (typeof solver !== "function" && typeof solver?.solve !== "function") {
    throw new InputError(
      `the solver is ${show(solver)}; give a function of a request, or a Solver`,
    );
  }
  const { tol } = checked(options);
  const { resolutions, restart } = options;
  if (resolutions !== undefined) checkResolutions(resolutions, solver);
  if (restart !== undefined && typeof restart !== "function") {
    throw new InputError(`restart is ${show(restart)}; give a function`);
  }
  const fixture = foreignFixture(solver, tol, domainOf(options, USUAL_BOUNDS, []));
  const subject = { ...fixture.subject, restart };
  return verifyFixtures([{ ...fixture, subject, resolutions }], options, overrides);
}

/** The suite on our own solvers, or on the one named, over the wide ranges and with all features. */
export function verifyOwn(
  name: string | undefined,
  options: VerifyOptions,
  overrides?: RunOverrides,
): Promise<Report> {
  const { tol, paths, seed } = checked(options);
  const domain = domainOf(options, WIDE_BOUNDS, EVERY_FEATURE);
  if (options.resolutions) checkResolutions(options.resolutions, name);
  const fixtures = ownFixtures(tol, paths, domain);
  if (name !== undefined) {
    requireChoice(
      "method",
      name,
      fixtures.map(({ subject }) => subject.name),
    );
  }
  const chosen = fixtures.filter(({ subject }) => subject.name === (name ?? subject.name));
  return verifyFixtures(chosen, options, {
    replayText: (solver, token) =>
      `deno task fpt verify --method ${solver} --seed ${seed} --replay ${token}`,
    ...overrides,
  });
}
