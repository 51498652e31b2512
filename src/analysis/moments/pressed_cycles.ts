/**
 * The mean fall of ln g under two tones, as a quadrature over the phase of one of them. The tube can
 * read g only where the survivors are pressed to the threshold, so each stretch of time goes from
 * one crest of the tone `own` to a later one.
 */
import { Forcing } from "../../numerics/forcing.ts";
import { gaussRule } from "../../numerics/legendre.ts";
import { problemRepetition, spectralGap } from "../../numerics/long_run.ts";
import { forcingsOf, mapForcings, type ReducedProblem, restartAt } from "../../numerics/reduce.ts";
import type { Stretches } from "../floquet/tube_decay.ts";
import { lateMean, settlingTime } from "../outlook.ts";
import { harmonicsOf, pairOf, type SizedTone, unitOf } from "./two_tones.ts";

/** Stretches of so many `cycles`, from `count` phases of the other tone, in turns after its crest. */
interface Rule {
  cycles: number;
  count: number;
  /** The ends of an interval for Gauss's rule. Without them it is the trapezoid rule over a whole turn. */
  interval?: [number, number];
}

interface Plan {
  own: SizedTone;
  other: SizedTone;
  /** No stretch begins or ends more turns than this from the other tone's crest. */
  reach: number;
  rules(level: number): Rule[];
}

/** About the lead-in of the tube, in units of 1/gap. */
const LEAD_IN = 4;
/** By then the lead-in of the tube, which is at most this many times 1/gap, sees no transient. */
const MARGIN = 100;
/** The points that each factor of e in accuracy takes, against the deviations that the other tone sweeps. */
const POINTS = { least: 0.15, perSweep: 0.05 };
/** From one level to the next. */
const GROWTH = 1.3;
const MOST_POINTS = 1500;
/** A common period is less work unless it is this many times as long as the first level's stretches. */
const PERIOD_GAIN = 2;

/** Single cycles at even phases, which is the trapezoid rule. */
function wholeTurn([own, other]: SizedTone[], height: number, tol: number): Plan {
  // Where even the troughs are far past the threshold, the hazard is nearly a parabola in the drive.
  const smoothing = Math.max(1, -(height + own.swing + other.swing));
  const rules = (level: number): Rule[] => [
    { cycles: 1, count: Math.ceil(harmonicsOf(other.effect / smoothing, tol, level) + level) },
  ];
  return { own, other, reach: 1 / 2, rules };
}

/**
 * Stretches that go on until the other tone is back at its crest. If its phase moves by `shift` in a
 * cycle, those that begin in an interval of that size pass through all phases once. That holds but for
 * an `overshoot`, which single cycles put right.
 */
function crestToCrest([own, other]: SizedTone[], tol: number): Plan {
  const turn = other.omega / own.omega;
  const shift = turn - Math.round(turn);
  const cycles = Math.round(1 / Math.abs(shift));
  const overshoot = cycles * Math.abs(shift) - 1;
  // This centres all beginnings and ends on the crest.
  const first = -(shift + Math.sign(shift) * overshoot) / 2;
  const [near, past] = [first + shift, first + Math.sign(shift) * overshoot];
  const sweep = other.effect * Math.min(2, 2 * Math.PI * Math.abs(shift));
  const countFor = (sweep: number, level: number): number =>
    Math.ceil(-Math.log(tol) * (POINTS.least + POINTS.perSweep * sweep) * GROWTH ** level + level);
  const rules = (level: number): Rule[] => [
    { cycles, count: countFor(sweep, level), interval: shift > 0 ? [first, near] : [near, first] },
    {
      cycles: 1,
      count: countFor(sweep * Math.abs(overshoot), level),
      interval: shift > 0 ? [past, first] : [first, past],
    },
  ];
  return { own, other, reach: (Math.abs(shift) + Math.abs(overshoot)) / 2, rules };
}

/**
 * Survivors touch the threshold where the free mean's excess x over it is positive and so is
 * x − x''/gap². That must hold within a cycle, and along the crests.
 */
function isPressed({ own, other, reach }: Plan, height: number, gap: number): boolean {
  const beat = Math.abs(other.omega - own.omega * Math.round(other.omega / own.omega));
  const bent = (swing: number, omega: number): number => swing * (1 + (omega / gap) ** 2);
  const worst = other.swing * Math.cos(2 * Math.PI * reach);
  return own.swing + Math.min(worst, bent(worst, beat)) > height &&
    bent(own.swing, own.omega) + bent(worst, other.omega) > height;
}

/** The time that the tube has to be solved for. */
function workOf({ own, rules }: Plan, level: number, gap: number): number {
  return rules(level).reduce(
    (sum, { cycles, count }) => sum + count * (cycles * 2 * Math.PI / own.omega + LEAD_IN / gap),
    0,
  );
}

/** The problem whose time 0 is a crest of one tone, and `phase` turns after a crest of the other. */
function atPhase(problem: ReducedProblem, { own, other }: Plan, phase: number): ReducedProblem {
  const isOwn = (omega: number): boolean =>
    Math.abs(omega - own.omega) < Math.abs(omega - other.omega);
  return mapForcings(problem, ({ parts }) => {
    const tones = parts.tones.map((tone) => ({
      ...tone,
      phase: tone.phase +
        (isOwn(tone.omega)
          ? own.omega * own.crest
          : other.omega * other.crest + 2 * Math.PI * phase),
    }));
    return new Forcing({ ...parts, tones });
  });
}

function stretchesOf(problem: ReducedProblem, plan: Plan, rule: Rule): Stretches {
  const { cycles, count, interval } = rule;
  const cycle = 2 * Math.PI / plan.own.omega;
  const [from, to] = interval ?? [0, 1];
  const even = new Float64Array(count).fill(1 / count);
  const { nodes, weights } = interval
    ? gaussRule(count)
    : { nodes: even.map((step, i) => i * step), weights: even };
  return {
    problems: Array.from(nodes, (x) => atPhase(problem, plan, from + (to - from) * x)),
    length: cycles * cycle,
    weights: weights.map((weight) => weight * (to - from) / cycle),
  };
}

/** The plan that is least work, unless no crest presses the paths or a common period is less. */
function planFor(problem: ReducedProblem, tol: number): Plan | undefined {
  const pair = pairOf(problem);
  if (!pair) return;
  const [gap, height] = [spectralGap(problem), lateMean(problem.headroom) / unitOf(problem)];
  const period = problemRepetition(problem)?.period ?? Infinity;
  return [pair, pair.toReversed()]
    .flatMap((tones) => [wholeTurn(tones, height, tol), crestToCrest(tones, tol)])
    .filter((plan) => isPressed(plan, height, gap) && PERIOD_GAIN * workOf(plan, 0, gap) < period)
    .sort((a, b) => workOf(a, 0, gap) - workOf(b, 0, gap))[0];
}

/** The time that the tube has to be solved for at its first level; Infinity if it cannot give the rate. */
export function tubeTime(problem: ReducedProblem, tol: number): number {
  const plan = planFor(problem, tol);
  if (plan) return workOf(plan, 0, spectralGap(problem));
  return problemRepetition(problem)?.period ?? Infinity;
}

/** Ever finer quadratures. None is as much work as a common period, whose few phases might have another mean. */
export function* pressedStretches(given: ReducedProblem, tol: number): Generator<Stretches[]> {
  const gap = spectralGap(given);
  const problem = restartAt(given, settlingTime(forcingsOf(given)) + MARGIN / gap, given.distance);
  const plan = planFor(problem, tol);
  const period = problemRepetition(problem)?.period ?? Infinity;
  for (let level = 0; plan && workOf(plan, level, gap) < period; level++) {
    const rules = plan.rules(level);
    if (rules.some(({ count }) => count > MOST_POINTS)) return;
    yield rules.map((rule) => stretchesOf(problem, plan, rule));
  }
}
