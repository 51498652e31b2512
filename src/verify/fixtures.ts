/** What is put to the suite, and against which reference solver. */
import { crossingProbability, SCHEMES } from "../solvers/langevin/schemes.ts";
import { exactBias } from "../solvers/langevin/spacing.ts";
import { CROSS_CHECKED, METHOD_NAMES, solvers } from "../solvers/methods.ts";
import type { Scheme, Solver } from "../solvers/solver.ts";
import type { SolverFunction } from "../suite/protocol.ts";
import type { Domain } from "../suite/domain.ts";
import { type Answer, type Stepping, type Subject, subjectOf } from "../suite/subject.ts";
import type { Fixture } from "../suite/test_case.ts";

/**
 * The reference for a foreign solver is a hundred times finer than its claim. A tolerance coarser than
 * 1e-8 would save little time, and blur the grade of a solver that is better than it claims.
 */
function referenceFor(tol: number): Subject {
  const aim = Math.max(1e-13, Math.min(1e-8, tol / 100));
  const [first, second] = CROSS_CHECKED.map((name) => subjectOf(solvers[name], aim));
  return {
    ...first,
    // Where the first gives up, an answer would otherwise go unjudged.
    async ask(question): Promise<Answer> {
      const answer = await first.ask(question).catch(() => undefined);
      return answer && answer.errorEstimate! < 1 ? answer : await second.ask(question);
    },
  };
}

export function foreignFixture(
  solver: Solver | SolverFunction,
  tol: number,
  domain: Domain,
): Fixture {
  return { subject: subjectOf(solver, tol), referenceSolver: referenceFor(tol), domain };
}

/** What each scheme must show. */
export const STEPPINGS: Record<Scheme, Stepping> = {
  naive: { definition: SCHEMES.naive, crossingProbability, order: 0.5, sign: 1 },
  paper: { definition: SCHEMES.paper, crossingProbability, order: 1, sign: -1 },
  exact: { definition: SCHEMES.exact, crossingProbability, order: 2, sign: -1 },
};

function ownSubject(solver: Solver, tol: number, paths: number): Subject {
  // The default time step is chosen for this bias, so that is the accuracy which a sampler claims.
  if (solver.kind === "sampling") {
    return subjectOf(solver, exactBias(paths).survival, { threads: 1 });
  }
  return {
    ...subjectOf(solver, tol),
    role: solver.kind === "approximation" ? "formula" : "solver",
  };
}

/** Every method of the registry, the schemes and the theory. No solver is its own reference. */
export function ownFixtures(tol: number, paths: number, domain: Domain): Fixture[] {
  const methods = METHOD_NAMES.map((name) => ownSubject(solvers[name], tol, paths));
  const [first, second] = CROSS_CHECKED.map((name) => methods[METHOD_NAMES.indexOf(name)]);
  const schemes = Object.entries(STEPPINGS).map(([scheme, stepping]): Subject => ({
    ...subjectOf(solvers.langevin, tol, { scheme: scheme as Scheme, threads: 1 }),
    name: `${scheme}-scheme`,
    role: "scheme",
    stepping,
  }));
  const subjects: Subject[] = [...methods, ...schemes, {
    ...first,
    name: "theory",
    role: "theory",
  }];
  return subjects.map((subject) => ({
    subject,
    referenceSolver: subject === first ? second : first,
    domain,
  }));
}
