import type { fc } from "../deps/fast_check.ts";
import type { Domain, Feature } from "./domain.ts";
import type { Role } from "./subject.ts";
import type { Trial } from "./trial.ts";

/** A statement about first-passage curves that can be checked on random cases. */
export interface Property<Case = unknown> {
  /** Stable, because replay commands name it. */
  name: string;
  statement: string;
  /** Where its bound comes from. */
  tolerance: string;
  role: Role;
  needs?: Feature;
  /**
   * `shared` reads the answer to the case's common problem, so it costs next to nothing and runs on
   * every case. The others ask their own questions, and run on fewer cases the dearer they are.
   */
  cost: "shared" | "own" | "dear";
  /** May throw `OutOfDomain`. */
  cases(domain: Domain): fc.Arbitrary<Case>;
  check(input: Case, trial: Trial): Promise<void> | void;
}

/** Lets properties with different kinds of case stand in one list. */
export function defineProperty<Case>(property: Property<Case>): Property {
  return property as Property;
}
