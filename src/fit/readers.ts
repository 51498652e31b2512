/**
 * Ways to answer many queries with few solves. The first call of a reader fixes its meshes. Later
 * calls, for nearby problems, keep them, so that differences are smooth in the parameters.
 */
import type { FullProblem } from "../model/problem.ts";
import type { LawOptions } from "../solvers/volterra/passage_law.ts";
import { keyOf, restartedAt } from "./account.ts";
import { Demand, type Query, WaitLaw } from "./wait_law.ts";

/** Gives the logarithm for each query. */
export type Reader = (problem: FullProblem, queries: readonly Query[]) => Float64Array;

/** Solves that several lists of waits may share, by problem and options. */
export type SharedLaws = Map<string, WaitLaw>;

const MOST_SHARED = 64;

/** All waits have the same law. A change of the delay alone then needs no solve. */
export function commonReader(accuracy: number, shared: SharedLaws): Reader {
  let first: { key: string; law: WaitLaw } | undefined;
  return (problem, queries) => {
    const demand = new Demand();
    for (const query of queries) demand.add(query, query.lag);
    const key = keyOf(problem);
    const near = first && demand.isMetBy(first.law.options) ? first : undefined;
    let law = near?.key === key ? near.law : undefined;
    if (!law) {
      const options = near?.law.frozen ?? demand.options(accuracy);
      const name = key + JSON.stringify(options);
      law = shared.get(name) ?? new WaitLaw(problem, options);
      shared.set(name, law);
      if (shared.size > MOST_SHARED) shared.delete(shared.keys().next().value!);
    }
    first ??= { key, law };
    const values = new Float64Array(queries.length);
    for (let i = 0; i < values.length; i++) values[i] = law.read(queries[i]);
    return values;
  };
}

/** One short solve for each wait. */
export function directReader(accuracy: number): Reader {
  const frozen: LawOptions[] = [];
  return (problem, queries) =>
    Float64Array.from(queries, (query, i) => {
      if (query.lag + query.reach <= 0) return query.outcome === "survived" ? 0 : -Infinity;
      const demand = new Demand().add(query, query.lag);
      const options = frozen[i] && demand.isMetBy(frozen[i])
        ? frozen[i]
        : { ...demand.options(accuracy), horizon: demand.horizon };
      const law = new WaitLaw(restartedAt(problem, query.start, options.horizon), options);
      frozen[i] ??= law.frozen;
      return law.read(query);
    });
}
