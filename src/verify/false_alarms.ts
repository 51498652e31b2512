/** How the chance of failing a correct sampler is shared out among the statistical bounds. */
import { PROPERTIES } from "../../properties/mod.ts";
import { methodsOfKind } from "../solvers/methods.ts";
import type { Role } from "../suite/subject.ts";
import { BOUNDS_PER_CASE } from "../suite/test_case.ts";
import { STEPPINGS } from "./fixtures.ts";

/** The most that the probability of any false alarm in a whole run may be. */
export const FALSE_ALARM_BUDGET = 1e-4;

const countFor = (role: Role): number => PROPERTIES.filter((x) => x.role === role).length;

/**
 * One equal share for each sampler and property of the largest run, that on all our methods. They
 * are not counted from the run at hand, so that a replay or a subset keeps the bounds of the whole.
 */
export const BUDGET_SHARES: number = methodsOfKind("sampling").length * countFor("solver") +
  Object.keys(STEPPINGS).length * countFor("scheme");

/** Case k gets 1/((k + 1)(k + 2)) of a share. These sum to under 1, however many cases there are. */
export function falseAlarmOfCase(index: number): number {
  return FALSE_ALARM_BUDGET / BUDGET_SHARES / BOUNDS_PER_CASE / ((index + 1) * (index + 2));
}
