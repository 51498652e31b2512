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
    // Where the first gives up or is far off, an answer would otherwise go all but unjudged.
    async ask(question): Promise<Answer> {
      const answer = await first.ask(question).catch(() => undefined);
      if (!answer || !(answer.errorEstimate! < 1)) return await second.ask(question);
      if (answer.errorEstimate! <= Math.max(100 * aim, 1e-8)) return answer;
      const other = await second.ask(question).catch(() => undefined);
      return other && other.errorEstimate! < answer.errorEstimate! ? other : answer;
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

/** A few rounds' worth. */
const ANSWERS_KEPT = 200;

/**
 * A solver in its two parts, on trial and as the reference of the others, which ask much the same.
 * As a reference it recalls any answer. On trial it takes one only if that was made for a reference,
 * and only once, so that a request which is sent again is solved again.
 */
export function inBothParts(solver: Subject): { subject: Subject; reference: Subject } {
  const answers = new Map<string, { answer: Promise<Answer>; isTried: boolean }>();
  const part = (isTrial: boolean): Subject => ({
    ...solver,
    ask(question): Promise<Answer> {
      const key = JSON.stringify([question.problem, question.tMax, question.step]);
      const known = answers.get(key);
      const answer = known && !(isTrial && known.isTried) ? known.answer : solver.ask(question);
      answers.set(key, { answer, isTried: isTrial || (known?.isTried ?? false) });
      if (answers.size > ANSWERS_KEPT) answers.delete(answers.keys().next().value!);
      return answer;
    },
  });
  return { subject: part(true), reference: part(false) };
}

/** Every method of the registry, the schemes and the theory. No solver is its own reference. */
export function ownFixtures(tol: number, paths: number, domain: Domain): Fixture[] {
  const methods = METHOD_NAMES.map((name) => ownSubject(solvers[name], tol, paths));
  const [first, second] = CROSS_CHECKED.map((name) => {
    const place = METHOD_NAMES.indexOf(name);
    const { subject, reference } = inBothParts(methods[place]);
    methods[place] = subject;
    return reference;
  });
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
    referenceSolver: subject.name === first.name ? second : first,
    domain,
  }));
}
