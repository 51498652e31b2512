/** The biases of a simulator's time step, to their leading order. */
import type { JsonProblem } from "../model/presets.ts";
import { raiseThreshold, retime } from "../model/transform.ts";
import { type Account, figure, type Mistake, type Setting } from "./mistake.ts";

/**
 * −ζ(1/2)/√(2π). Paths that are tested only after each step cross as if the threshold were higher
 * by this many standard deviations of one step (Siegmund's correction).
 */
const OVERSHOOT = 0.5825971579390107;
/** In membrane times. Past this, an expansion in the step says little. */
export const LONGEST_STEP = 0.25;
/** The part of the bias that the higher orders may make up. */
export const ROUGHNESS = 0.1;

/** Euler steps are exact steps of a process that relaxes a little faster, and is a little noisier. */
function eulerSteps(problem: JsonProblem, dt: number): Account {
  const relaxation = (problem.leak ?? 1) * dt;
  const stretch = relaxation === 0 ? 1 : relaxation / -Math.log1p(-relaxation);
  const lagging = retime(problem, -dt / 2, stretch) as JsonProblem;
  return { problem: { ...lagging, noise: problem.noise / (1 - relaxation / 2) }, stretch };
}

/** Steps with no test for a crossing between them; undefined where the expansion does not hold. */
export function untestedSteps(
  problem: JsonProblem,
  dt: number,
  isEuler: boolean,
): Account | undefined {
  const { noise, noiseScale = 1, lower } = problem;
  if (!(dt > 0 && dt <= LONGEST_STEP)) return undefined;
  // Under changing noise the bounds would have to move, so its constant part stands in for it.
  const scale = typeof noiseScale === "number" ? noiseScale : noiseScale.offset;
  if (!(scale > 0)) return undefined;
  const shift = OVERSHOOT * Math.sqrt(2 * noise * scale * dt);
  const widened = raiseThreshold(problem, shift) as JsonProblem;
  if (typeof lower === "number") widened.lower = lower - shift;
  else if (lower) widened.lower = { ...lower, offset: lower.offset - shift };
  return isEuler ? eulerSteps(widened, dt) : { problem: widened };
}

export function missedMessage(step: string): string {
  return `Crossings between time steps are missed: ${step}. Test for a crossing within each step ` +
    "(the paper's P_out); without that, the bias shrinks only as √δt.";
}

/** A fitted step within this factor of the grid on which the times lie is that grid's step. */
const SAME_STEP = 1.5;

/** The same for a step `dt` that was fitted, which only the grid of the times can confirm. */
export function fittedMissedMessage(step: string, dt: number, { timeGrid = 0 }: Setting): string {
  if (timeGrid < SAME_STEP * dt && dt < SAME_STEP * timeGrid) return missedMessage(step);
  return `Crossings between time steps seem to be missed: ${step}. No grid of the times confirms ` +
    "that δt, so it is an effective step: longer steps act alike if their test for a crossing has " +
    "a wrong factor, such as D/2 for D. Check that test (the paper's P_out), or add it if there " +
    "is none.";
}

function missedCrossings(isEuler: boolean): Mistake[] {
  const common = { name: "missed-crossings", only: "times", roughness: ROUGHNESS } as const;
  const gridOf = ({ timeGrid = 0 }: Setting): number => timeGrid;
  return [
    {
      ...common,
      isCorroborated: true,
      account: (setting) => untestedSteps(setting.problem, gridOf(setting), isEuler),
      message: (_, setting) =>
        missedMessage(`δt = ${gridOf(setting)}, the grid on which the times lie, predicts them`),
      value: (_, setting) => gridOf(setting),
    },
    {
      ...common,
      // The number is √δt, in which the bias is nearly linear.
      size: { starts: [0.05], nudge: 0.02, min: 1e-3, max: Math.sqrt(LONGEST_STEP) },
      account: ({ problem }, root) => untestedSteps(problem, root ** 2, isEuler),
      message(root, setting): string {
        const step = `steps of δt ≈ ${figure(root ** 2, 2)} predict the times`;
        return fittedMissedMessage(step, root ** 2, setting);
      },
      value: (root) => root ** 2,
    },
  ];
}

export const MISTAKES_IN_STEPS: Mistake[] = [
  ...missedCrossings(true),
  ...missedCrossings(false),
  {
    name: "discretisation",
    only: "times",
    roughness: ROUGHNESS,
    size: { starts: [0.02], nudge: 0.02, min: 1e-5, max: LONGEST_STEP },
    account: ({ problem }, dt) => eulerSteps(problem, dt),
    message: (dt) =>
      `A discretisation error of order 1: Euler steps of δt ≈ ${figure(dt, 2)} predict the ` +
      "times. Take shorter steps, or the exact step of the free process.",
    value: () => 1,
  },
];
