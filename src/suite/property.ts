import type { fc } from "../deps/fast_check.ts";
import type { Method } from "../solvers/methods.ts";
import type { Domain, Feature } from "./domain.ts";
import type { Role, Subject } from "./subject.ts";
import type { TestCase } from "./test_case.ts";

/** A statement about first-passage curves that can be checked on random cases. */
export interface Property<Case = unknown> {
  /** Stable, because replay commands name it. */
  name: string;
  statement: string;
  /** Where its bound comes from. */
  tolerance: string;
  role: Role;
  /** For the role `formula`: the methods that claim it. By default, all of them do. */
  formulas?: readonly Method[];
  /** The features without which it is skipped. */
  needs?: Feature | readonly Feature[];
  /**
   * `shared` reads the answer to the case's common problem, so it costs next to nothing and runs on
   * every case. The others ask their own questions, and run on fewer cases the dearer they are.
   */
  cost: "shared" | "own" | "dear";
  /** May throw `OutOfDomain`. */
  cases(domain: Domain): fc.Arbitrary<Case>;
  check(input: Case, test: TestCase): Promise<void> | void;
}

/** Lets properties with different kinds of case stand in one list. */
export function defineProperty<Case>(property: Property<Case>): Property {
  return property as Property;
}

/** Whether the subject claims what the property states. */
export function appliesTo({ role, formulas }: Property, subject: Subject): boolean {
  return role === subject.role && (formulas?.some((name) => name === subject.name) ?? true);
}

/** The features that a property needs and the domain lacks. */
export function featuresLacking({ needs = [] }: Property, domain: Domain): Feature[] {
  return [needs].flat().filter((feature) => !domain.features.includes(feature));
}
