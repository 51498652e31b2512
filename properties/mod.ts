import type { Property } from "../src/suite/property.ts";

/** Every property, a family to a line. Agreement is first: its failure is the easiest to read. */
export const PROPERTIES: readonly Property[] = [
  ...(await import("./cross_solver_agreement.ts")).CROSS_SOLVER_AGREEMENT,
  ...(await import("./positivity.ts")).POSITIVITY,
  ...(await import("./normalisation.ts")).NORMALISATION,
  ...(await import("./closed_forms.ts")).CLOSED_FORMS,
  ...(await import("./general_closed_forms.ts")).GENERAL_CLOSED_FORMS,
  ...(await import("./log_tails.ts")).LOG_TAILS,
  ...(await import("./two_bounds.ts")).TWO_BOUNDS,
  ...(await import("./symmetries.ts")).SYMMETRIES,
  ...(await import("./relations.ts")).RELATIONS,
  ...(await import("./memory.ts")).MEMORY,
  ...(await import("./long_run.ts")).LONG_RUN,
  ...(await import("./independence.ts")).INDEPENDENCE,
  ...(await import("./erf_rate_limits.ts")).ERF_RATE_LIMITS,
  ...(await import("./rate_formulas.ts")).RATE_FORMULA_CLAIMS,
  ...(await import("./p_out_convergence.ts")).P_OUT_CONVERGENCE,
  ...(await import("./theory.ts")).THEORY,
  ...(await import("./spike_trains.ts")).SPIKE_TRAINS,
];
