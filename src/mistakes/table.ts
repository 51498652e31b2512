import { MISTAKES_IN_MODEL } from "./in_model.ts";
import { MISTAKES_IN_PROBLEM } from "./in_problem.ts";
import { MISTAKES_IN_STEPS } from "./in_steps.ts";
import { MISTAKES_IN_TIMES } from "./in_times.ts";
import { MISTAKES_IN_TONES } from "./in_tones.ts";
import type { Mistake } from "./mistake.ts";

/** Every known mistake. Several may share a name. */
export const MISTAKES: readonly Mistake[] = [
  ...MISTAKES_IN_STEPS,
  ...MISTAKES_IN_PROBLEM,
  ...MISTAKES_IN_MODEL,
  ...MISTAKES_IN_TONES,
  ...MISTAKES_IN_TIMES,
];
