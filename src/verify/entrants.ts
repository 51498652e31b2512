/** Who is put to the suite, and against which witness. */
import { crossingProbability, SCHEMES } from "../solvers/langevin/schemes.ts";
import { exactBias } from "../solvers/langevin/spacing.ts";
import { solvers } from "../solvers/methods.ts";
import type { Scheme, Solver } from "../solvers/solver.ts";
import type { SolverFunction } from "../suite/protocol.ts";
import type { Domain } from "../suite/domain.ts";
import { type Stepping, type Subject, subjectOf } from "../suite/subject.ts";
import type { Entrant } from "../suite/trial.ts";

/** The witness of a foreign solver is a hundred times finer than its claim, within these limits. */
function witnessFor(tol: number): Subject {
  return subjectOf(solvers.volterra, Math.max(1e-13, Math.min(1e-10, tol / 100)));
}

export function foreignEntrant(
  solver: Solver | SolverFunction,
  tol: number,
  domain: Domain,
): Entrant {
  return { subject: subjectOf(solver, tol), witness: witnessFor(tol), domain };
}

/** What each scheme must show. */
export const STEPPINGS: Record<Scheme, Stepping> = {
  naive: { definition: SCHEMES.naive, crossingProbability, order: 0.5, sign: 1 },
  paper: { definition: SCHEMES.paper, crossingProbability, order: 1, sign: -1 },
  exact: { definition: SCHEMES.exact, crossingProbability, order: 2, sign: -1 },
};

/** Our own solvers, formula, schemes and theory. The two deterministic ones witness each other. */
export function ownEntrants(tol: number, paths: number, domain: Domain): Entrant[] {
  const volterra = subjectOf(solvers.volterra, tol);
  const fokkerPlanck = subjectOf(solvers["fokker-planck"], tol);
  const schemes = Object.entries(STEPPINGS).map(([scheme, stepping]): Subject => ({
    ...subjectOf(solvers.langevin, tol, { scheme: scheme as Scheme, threads: 1 }),
    name: `${scheme}-scheme`,
    role: "scheme",
    stepping,
  }));
  const subjects: Subject[] = [
    volterra,
    fokkerPlanck,
    // Its default step is chosen for this bias, so that is the accuracy which it claims.
    subjectOf(solvers.langevin, exactBias(paths).survival, { threads: 1 }),
    { ...subjectOf(solvers["erf-rate"], tol), role: "formula" },
    ...schemes,
    { ...volterra, name: "theory", role: "theory" },
  ];
  return subjects.map((subject) => ({
    subject,
    witness: subject === volterra ? fokkerPlanck : volterra,
    domain,
  }));
}
