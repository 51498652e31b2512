/** One random case of one property, shrunk if it fails. */
import { fc } from "../deps/fast_check.ts";
import { InputError } from "../model/errors.ts";
import { SolverFault, type SolverRequest } from "../suite/protocol.ts";
import type { Failure } from "./report.ts";
import type { Property } from "../suite/property.ts";
import { OutOfDomain } from "../suite/scenarios.ts";
import type { Question } from "../suite/subject.ts";
import {
  type CaseSettings,
  Declined,
  type Fixture,
  TestCase,
  Violation,
} from "../suite/test_case.ts";

export type CaseResult =
  | { status: "passed"; problems: string[] }
  | { status: "unsupported" | "skipped"; reason: string }
  | {
    status: "failed";
    failure: Omit<Failure, "token" | "replay">;
    /** fast-check's way from the drawn case to the shrunk one. */
    path: string;
    /** What was asked first, before any shrinking made the error smaller. */
    original?: Question;
    isFault: boolean;
  };

interface CaseOptions extends CaseSettings {
  shrinkSeconds: number;
  /** Goes straight to an earlier failure. */
  path?: string;
}

interface Attempt {
  input: unknown;
  test: TestCase;
  error?: Violation | SolverFault | Declined | OutOfDomain;
}

async function attempt(property: Property, input: unknown, test: TestCase): Promise<Attempt> {
  try {
    await property.check(input, test);
    return { input, test };
  } catch (error) {
    const isOutcome = error instanceof Violation || error instanceof SolverFault ||
      error instanceof Declined || error instanceof OutOfDomain;
    if (!isOutcome) throw error;
    return { input, test, error };
  }
}

/** A failure is shrunk only into its own kind: not a wrong number into a crash, or one fault into another. */
function kindOfFailure({ error }: Attempt): string | undefined {
  if (error instanceof Violation) return "wrong number";
  if (error instanceof SolverFault) return error.message.split(/[:;\d]/)[0];
}

function failureOf({ input, test, error }: Attempt): Omit<Failure, "token" | "replay"> {
  const asked = error instanceof SolverFault ? test.asked.slice(-1) : test.asked;
  const texts = new Set(asked.map((question) => JSON.stringify(question)));
  const requests = [...texts].map((text): SolverRequest => JSON.parse(text));
  const { observed, allowed, t } = error instanceof Violation ? error : {} as Partial<Violation>;
  return {
    message: error!.message,
    observed,
    allowed,
    t,
    requests,
    ...texts.size === 0 && { input },
  };
}

function outcomeOf({ input, test, error }: Attempt): CaseResult {
  if (error instanceof Declined) return { status: "unsupported", reason: error.message };
  if (error || !test.hasChecked) {
    return { status: "skipped", reason: error?.message ?? "no value was precise enough to check" };
  }
  const problems = test.asked.length > 0 ? test.asked.map(({ problem }) => problem) : [input];
  return { status: "passed", problems: problems.map((x) => JSON.stringify(x)) };
}

/** Has fast-check draw one case and shrink it. Returns its way to the smallest failure, if any. */
async function search(
  property: fc.Property<[unknown]>,
  seed: number,
  path?: string,
): Promise<string | null> {
  let found: string | null = null;
  const keepPath: fc.Plugin<[unknown]> = () => ({
    onAllRunsComplete: (details) => void (found = details.counterexamplePath),
  });
  const endOnFailure = path !== undefined;
  try {
    await fc.assert(property, {
      seed,
      numRuns: 1,
      path,
      endOnFailure,
      noDefaultPlugins: true,
      plugins: [keepPath],
    });
  } catch (error) {
    // fast-check throws for a path that leads nowhere, and the caller then has no attempt.
    if (path === undefined) throw error;
  }
  return found;
}

/** The seed alone decides the case, so properties with the same generator share their problems. */
export async function runCase(
  fixture: Fixture,
  property: Property,
  { shrinkSeconds, path, ...settings }: CaseOptions,
): Promise<CaseResult> {
  let cases: fc.Arbitrary<unknown>;
  try {
    cases = fc.noBias(property.cases(fixture.domain));
  } catch (error) {
    if (error instanceof OutOfDomain) return { status: "skipped", reason: error.message };
    throw error;
  }
  let first: Attempt | undefined;
  let smallest: Attempt | undefined;
  let crash: { error: unknown } | undefined;
  let shrinkUntil = Infinity;
  const holds = async (input: unknown): Promise<boolean> => {
    // Passing all further candidates ends the shrinking at the smallest failure so far.
    if (crash || performance.now() >= shrinkUntil) return true;
    const next = await attempt(property, input, new TestCase(fixture, settings))
      .catch((error) => void (crash = { error }));
    if (!next) return true;
    first ??= next;
    const { error } = next;
    if (error instanceof SolverFault && error.isCostly) shrinkUntil = 0;
    if (kindOfFailure(next) === undefined || kindOfFailure(next) !== kindOfFailure(first)) {
      return true;
    }
    smallest = next;
    shrinkUntil = Math.min(shrinkUntil, performance.now() + 1000 * shrinkSeconds);
    return false;
  };
  const shrunkPath = await search(fc.property(cases, holds), settings.seed, path);
  if (crash) throw crash.error;
  if (!first) {
    throw new InputError(
      "the replay token does not fit these options; use those of the failed run",
    );
  }
  if (!smallest) return outcomeOf(first);
  return {
    status: "failed",
    failure: failureOf(smallest),
    path: shrunkPath!,
    original: first.test.asked[0],
    isFault: smallest.error instanceof SolverFault,
  };
}
