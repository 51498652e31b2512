/** Checks the options of a verification and runs it. */
import { InputError } from "../model/errors.ts";
import { requireChoice, requireNumber, requireRecord, show } from "../model/validate.ts";
import { DEFAULT_TOLERANCE } from "../solvers/define_solver.ts";
import type { Solver } from "../solvers/solver.ts";
import type { SolverFunction } from "../suite/protocol.ts";
import type { Report } from "./report.ts";
import type { VerifyOptions } from "./verify.ts";
import { PROPERTIES } from "../../properties/mod.ts";
import { FEATURES, makeDomain, USUAL_BOUNDS, WIDE_BOUNDS } from "../suite/domain.ts";
import { appliesTo } from "../suite/property.ts";
import { parseExpectedFailures, withExpectedFailures } from "./expected_failures.ts";
import { foreignFixture, ownFixtures } from "./fixtures.ts";
import { type RunOptions, runSuite } from "./runner.ts";
import type { Fixture } from "../suite/test_case.ts";

export const DEFAULTS = { seed: 1, cases: 24, paths: 10_000 };
const OPTION_KEYS: (keyof VerifyOptions)[] = [
  "tol",
  "seed",
  "cases",
  "paths",
  "timeLimit",
  "ranges",
  "features",
  "properties",
  "expectedFailures",
  "replay",
  "onProgress",
];

/** Settings that only our own callers have. */
type RunOverrides = Partial<Pick<RunOptions, "replayText" | "investigate">>;

function checked(options: VerifyOptions): Record<"tol" | "seed" | "cases" | "paths", number> {
  requireRecord("the options", options, OPTION_KEYS);
  const { tol = DEFAULT_TOLERANCE, seed = DEFAULTS.seed } = options;
  const { cases = DEFAULTS.cases, paths = DEFAULTS.paths } = options;
  const safe = Number.MAX_SAFE_INTEGER;
  return {
    tol: requireNumber("tol", tol, { above: 0, below: 1 }),
    seed: requireNumber("seed", seed, { min: -safe, max: safe, integer: true }),
    cases: requireNumber("cases", cases, { min: 1, max: 1e6, integer: true }),
    paths: requireNumber("paths", paths, { min: 100, max: 1e6, integer: true }),
  };
}

function parseToken(token: string): { property: string; index: number; path: string } {
  const parts = /^([a-z-]+)\/(\d{1,7})\/(\d{1,4}(?::\d{1,4})*)$/.exec(token);
  if (parts) return { property: parts[1], index: Number(parts[2]), path: parts[3] };
  throw new InputError(`replay is ${show(token)}; copy it from a failure, as in agreement/3/0:1`);
}

/** Runs the properties that the options select on the fixtures. */
export function verifyFixtures(
  fixtures: readonly Fixture[],
  options: VerifyOptions,
  overrides: RunOverrides = {},
): Promise<Report> {
  const { tol: _, ...settings } = checked(options);
  const replay = options.replay === undefined ? undefined : parseToken(options.replay);
  const offered = PROPERTIES.filter((property) =>
    fixtures.some((x) => appliesTo(property, x.subject))
  );
  const names = offered.map(({ name }) => name);
  const chosen = [replay?.property ?? options.properties ?? names].flat()
    .map((name) => requireChoice("a property", name, names));
  const expected = parseExpectedFailures(options.expectedFailures, PROPERTIES.map((x) => x.name));
  const { timeLimit, onProgress } = options;
  return runSuite(fixtures, offered.filter(({ name }) => chosen.includes(name)), {
    ...settings,
    timeLimit: timeLimit === undefined
      ? Infinity
      : requireNumber("timeLimit", timeLimit, { above: 0 }),
    replay,
    onProgress,
    investigate: true,
    replayText: (_solver, replay) =>
      `verifySolver(solver, ${JSON.stringify({ ...options, seed: settings.seed, replay })})`,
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
  const domain = makeDomain(USUAL_BOUNDS, options.ranges ?? {}, options.features ?? []);
  return verifyFixtures([foreignFixture(solver, tol, domain)], options, overrides);
}

/** The suite on our own solvers, or on the one named, over the wide ranges and with all features. */
export function verifyOwn(
  name: string | undefined,
  options: VerifyOptions,
  overrides?: RunOverrides,
): Promise<Report> {
  const { tol, paths, seed } = checked(options);
  const domain = makeDomain(WIDE_BOUNDS, options.ranges ?? {}, options.features ?? FEATURES);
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
