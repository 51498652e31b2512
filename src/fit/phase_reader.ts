/**
 * Under a periodic drive, the law of an interval is smooth in the phase at which it starts. So the
 * logarithm is interpolated among solves at a few phases, which are doubled where the error asks.
 */
import type { FullProblem } from "../model/problem.ts";
import { keyOf, periodOf, restartedAt, runningSignals } from "./account.ts";
import { directReader, type Reader } from "./readers.ts";
import { changeTones } from "../model/transform.ts";
import { Demand, type Query, WaitLaw } from "./wait_law.ts";

const STENCIL = 8;
const PHASES = { fewest: 8, most: 1024 };
/** The two highest differences on the stencil, and what the term of each adds at most, over it. */
const DIFFERENCES = { odd: [1, -7, 21, -35, 35, -21, 7, -1], even: [1, -5, 9, -5, -5, 9, -5, 1] };
const LAST_TERM = 0.0025;
/** The last term may vanish by chance, so the error is at least this part of the one before. */
const LEAST_FALL = 0.3;
/** A solve to one wait's end costs about this part of a solve that serves many. */
const DIRECT_COST = 0.5;

/** The solves from which one wait is interpolated. */
interface Stencil {
  /** The number of phases in a period, and the first that is used, counted from t = 0. */
  phases: number;
  first: number;
  /** A long wait forgets its start, and is smoother at a fixed time of arrival than at a fixed lag. */
  holdsArrival: boolean;
}

/** A problem on a clock that a lone tone's phase does not move, so that phase needs no new solves. */
interface Cycle {
  problem: FullProblem;
  period: number;
  shift: number;
}

export function cycleOf(problem: FullProblem): Cycle {
  const period = periodOf(problem)!;
  const signals = runningSignals(problem);
  const tones = signals.flatMap((signal) => signal.tones);
  const plain = tones.length === 1 && !signals.some(({ table }) => table) &&
    changeTones(problem, (tone) => ({ ...tone, phase: 0 }));
  return plain
    ? { problem: plain, period, shift: tones[0].phase / tones[0].omega }
    : { problem, period, shift: 0 };
}

/** The place in the period of a stencil's k-th solve, in turns. */
function turnOf({ phases, first }: Stencil, k: number): number {
  return (((first + k) % phases) + phases) % phases / phases;
}

/** Where a wait starts among the solves of its stencil, from 0. */
function placeOf({ period, shift }: Cycle, { start }: Query, { phases, first }: Stencil): number {
  return (start + shift) / period * phases - first;
}

function lagAt(cycle: Cycle, query: Query, stencil: Stencil, k: number): number {
  if (!stencil.holdsArrival) return query.lag;
  return query.lag + (placeOf(cycle, query, stencil) - k) * cycle.period / stencil.phases;
}

function interpolate(
  cycle: Cycle,
  query: Query,
  stencil: Stencil,
  lawAt: (turn: number) => WaitLaw,
): { value: number; error: number } {
  const x = placeOf(cycle, query, stencil);
  let [value, even, odd] = [0, 0, 0];
  for (let k = 0; k < STENCIL; k++) {
    const known = lawAt(turnOf(stencil, k)).read(query, lagAt(cycle, query, stencil, k));
    let weight = 1;
    for (let j = 0; j < STENCIL; j++) if (j !== k) weight *= (x - j) / (k - j);
    value += weight * known;
    even += DIFFERENCES.even[k] * known;
    odd += DIFFERENCES.odd[k] * known;
  }
  const error = LAST_TERM * Math.hypot(odd, LEAST_FALL * even);
  return { value, error: Number.isFinite(value) ? error : Infinity };
}

function stencilsFor(cycle: Cycle, query: Query, phases: number): Stencil[] {
  const first = Math.floor((query.start + cycle.shift) / cycle.period * phases) - STENCIL / 2 + 1;
  // The latest solve of the stencil must start well before the arrival.
  const isLong = query.lag > 1.25 * (STENCIL / 2) * cycle.period / phases;
  return (isLong ? [false, true] : [false]).map((holdsArrival) => ({
    phases,
    first,
    holdsArrival,
  }));
}

function solveAt({ problem, period }: Cycle, turn: number, options: WaitLaw["options"]): WaitLaw {
  return new WaitLaw(restartedAt(problem, turn * period, options.horizon), options);
}

/** The solves, and each wait's stencil; none for a wait that is better solved by itself. */
interface Plan {
  laws: Map<number, WaitLaw>;
  stencils: (Stencil | undefined)[];
}

function turnsOf(stencil: Stencil): number[] {
  return Array.from({ length: STENCIL }, (_, k) => turnOf(stencil, k));
}

/**
 * The phases are doubled around the waits whose error is over `tol`. Any other wait that those solves
 * surround uses them too, since small errors of one sign would add up over the data.
 */
function makePlan(cycle: Cycle, queries: readonly Query[], accuracy: number, tol: number): Plan {
  const plan: Plan = { laws: new Map(), stencils: queries.map(() => undefined) };
  const demands = new Map<number, Demand>();
  const errors = queries.map(() => tol);
  const lawAt = (turn: number): WaitLaw => plan.laws.get(turn)!;
  let served = [...queries.keys()].filter((i) => queries[i].lag + queries[i].reach > 0);
  for (let phases = PHASES.fewest; phases <= PHASES.most; phases *= 2) {
    const open = served.filter((i) => !plan.stencils[i]);
    if (open.length === 0) break;
    // A wait that is settled keeps its way of interpolating, which halves the reading.
    const choices = queries.map((query, i) =>
      stencilsFor(cycle, query, phases).filter(({ holdsArrival }) =>
        holdsArrival === (plan.stencils[i]?.holdsArrival ?? holdsArrival)
      )
    );
    for (const turn of open.flatMap((i) => turnsOf(choices[i][0]))) {
      if (!demands.has(turn)) demands.set(turn, new Demand());
    }
    if (demands.size < phases) {
      served = served.filter((i) => turnsOf(choices[i][0]).every((turn) => demands.has(turn)));
    }
    for (const i of served) {
      const query = { ...queries[i], needsTails: true };
      for (const stencil of choices[i]) {
        for (let k = 0; k < STENCIL; k++) {
          demands.get(turnOf(stencil, k))!.add(query, lagAt(cycle, query, stencil, k));
        }
      }
    }
    const due = [...demands].filter(([turn, demand]) =>
      !plan.laws.has(turn) || !demand.isMetBy(lawAt(turn).options)
    );
    if (due.length > DIRECT_COST * open.length) break;
    for (const [turn, demand] of due) {
      plan.laws.set(turn, solveAt(cycle, turn, demand.options(accuracy)));
    }
    for (const i of served) {
      for (const stencil of choices[i]) {
        const { error } = interpolate(cycle, queries[i], stencil, lawAt);
        if (error < errors[i]) [errors[i], plan.stencils[i]] = [error, stencil];
      }
    }
  }
  return plan;
}

/** `tol` bounds the estimated error of each logarithm. */
export function phaseReader(accuracy: number, tol: number): Reader {
  let plan: Plan | undefined;
  const solved = new Map<string, Map<number, WaitLaw>>();
  const readDirectly = directReader(accuracy);
  return (problem, queries) => {
    const cycle = cycleOf(problem);
    const key = keyOf(cycle.problem);
    if (!plan) solved.set(key, (plan = makePlan(cycle, queries, accuracy, tol)).laws);
    const { laws: first, stencils } = plan;
    const hasLeft = (stencil: Stencil | undefined, i: number): boolean =>
      stencil !== undefined &&
      Math.abs(placeOf(cycle, queries[i], stencil) - (STENCIL - 1) / 2) > 1;
    if (stencils.some(hasLeft)) return phaseReader(accuracy, tol)(problem, queries);
    const laws = solved.get(key) ?? new Map<number, WaitLaw>();
    solved.set(key, laws);
    const lawAt = (turn: number): WaitLaw => {
      if (!laws.has(turn)) laws.set(turn, solveAt(cycle, turn, first.get(turn)!.frozen));
      return laws.get(turn)!;
    };
    const alone = readDirectly(problem, queries.filter((_, i) => !stencils[i]));
    let next = 0;
    return Float64Array.from(queries, (query, i) => {
      const stencil = stencils[i];
      return stencil ? interpolate(cycle, query, stencil, lawAt).value : alone[next++];
    });
  };
}
