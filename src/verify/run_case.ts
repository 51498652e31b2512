/** One case of one property. */
import { fc } from "../deps/fast_check.ts";
import { randomStream } from "../numerics/random.ts";
import type { Domain } from "../suite/domain.ts";
import { Violation } from "../suite/judge.ts";
import type { Property } from "../suite/property.ts";
import { SolverFault } from "../suite/protocol.ts";
import { OutOfDomain, scenarioOf } from "../suite/scenarios.ts";
import { Declined, type TestCase } from "../suite/test_case.ts";

export interface CaseAttempt {
  input: unknown;
  test: TestCase;
  /** How it failed, if it did. */
  error?: Violation | SolverFault;
  /** Why it checked nothing, if it did not. */
  excuse?: Error;
}

/** A case, with what it can be shrunk by. */
export interface Drawn {
  cases: fc.Arbitrary<unknown>;
  value: fc.Value<unknown>;
}

/** The seed alone decides the case, so properties with the same generator share their problems. */
export function drawCase(property: Property, domain: Domain, seed: number): Drawn {
  const cases = property.cases(domain);
  const source = {
    next: randomStream(seed).word,
    clone: () => source,
    jump() {},
    getState: () => [],
  };
  return { cases, value: cases.generate(new fc.Random(source), undefined) };
}

/**
 * Checks a case. An answer that is wrong or breaks the protocol fails it too, unless `agreement` is
 * there to report that, which it can do for any request that is plain JSON.
 */
export async function attempt(
  property: Property,
  input: unknown,
  test: TestCase,
  hasAgreement: boolean,
): Promise<CaseAttempt> {
  let excuse: Error | undefined;
  try {
    await property.check(input, test);
    if (!test.hasChecked) excuse = new OutOfDomain("no value was precise enough to check");
  } catch (error) {
    if (error instanceof Violation) return { input, test, error };
    if (error instanceof Declined || error instanceof OutOfDomain) excuse = error;
    else if (error instanceof SolverFault) excuse = new OutOfDomain("it gave no usable reply");
    else throw error;
  }
  for (const { entry: { question, fault, judgement } } of test.exchanges) {
    const error = fault ?? judgement?.violation;
    if (error && !(hasAgreement && scenarioOf(question))) return { input, test, error };
  }
  return { input, test, excuse };
}

/** The words of a fault before its first detail. */
export const kindOfFault = ({ message }: SolverFault): string => message.split(/[:;\d]/)[0];

/** A failure is shrunk only into its own kind: not a wrong number into a crash, or one fault into another. */
export function failsAlike(a: CaseAttempt, b: CaseAttempt): boolean {
  const kind = ({ error }: CaseAttempt): string | undefined =>
    error instanceof Violation ? "wrong number" : error && kindOfFault(error);
  return a.error !== undefined && kind(a) === kind(b);
}
