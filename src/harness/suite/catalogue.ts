import { AGREEMENT } from "./properties/agreement.ts";
import { CONSERVATION } from "./properties/conservation.ts";
import { ERF_LIMITS } from "./properties/erf_limits.ts";
import { EXACT_ANSWERS } from "./properties/exact_answers.ts";
import { LONG_RUN } from "./properties/long_run.ts";
import { RELATIONS } from "./properties/relations.ts";
import { STEPPING } from "./properties/stepping.ts";
import { SYMMETRIES } from "./properties/symmetries.ts";
import { THEORY } from "./properties/theory.ts";
import type { Property } from "./property.ts";

/** Every property. Agreement is first, because its failure is the easiest to read. */
export const PROPERTIES: readonly Property[] = [
  ...AGREEMENT,
  ...CONSERVATION,
  ...EXACT_ANSWERS,
  ...SYMMETRIES,
  ...RELATIONS,
  ...LONG_RUN,
  ...ERF_LIMITS,
  ...STEPPING,
  ...THEORY,
];
