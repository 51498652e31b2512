import { AGREEMENT } from "./agreement.ts";
import { CONSERVATION } from "./conservation.ts";
import { ERF_LIMITS } from "./erf_limits.ts";
import { EXACT_ANSWERS } from "./exact_answers.ts";
import { LONG_RUN } from "./long_run.ts";
import { RELATIONS } from "./relations.ts";
import { STEPPING } from "./p_out.ts";
import { SYMMETRIES } from "./symmetries.ts";
import { THEORY } from "./theory.ts";
import type { Property } from "../src/suite/property.ts";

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
