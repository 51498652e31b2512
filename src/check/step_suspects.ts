/** Missed crossings: time steps with no test for a crossing between them. */
import type { Hypothesis } from "./oracle.ts";
import type { Inquiry, Suspect } from "./suspects.ts";
import { raiseThreshold, retime } from "../model/transform.ts";
import type { Cause } from "./verdict.ts";

/**
 * −ζ(1/2)/√(2π). A path that is looked at only after each step crosses as if the threshold were
 * higher by this many standard deviations of one step (Siegmund's correction).
 */
const OVERSHOOT = 0.5825971579390107;
/** The drift adds a quarter step to the mean passage time, where waiting for the step's end adds half. */
const LEAD = 0.25;
/** In membrane times. Past this, the correction is no longer a small one. */
const LONGEST_STEP = 0.25;
/** What the correction leaves out is forgiven up to this times √δt, as a part of the whole bias. */
const CORRECTION_ERROR = 0.5;
/** Times on a grid finer than this part of the fitted step do not show that step. */
const FINEST_GRID = 0.4;

type Stepping = "Euler" | "exact";

/** Euler steps are exact steps of a process that relaxes a little faster, and is a little noisier. */
function steppedHypothesis(stated: Hypothesis, step: number, stepping: Stepping): Hypothesis {
  const rise = OVERSHOOT * Math.sqrt(2 * stated.problem.noise * step);
  const problem = raiseThreshold(stated.problem, rise);
  const stepped = { ...stated, problem, delay: -LEAD * step * stated.tau };
  if (stepping === "exact") return stepped;
  const pace = -Math.log1p(-step) / step;
  const noise = problem.noise / (1 - step / 2);
  return {
    ...stepped,
    tau: stated.tau / pace,
    problem: { ...retime(problem, -step / 2, 1 / pace), noise },
  };
}

/** Without `stepping`, the step is that of the data's grid. */
function steppedCause({ evidence, settings }: Inquiry, dt: number, stepping?: Stepping): Cause {
  const isOffGrid = (evidence.gridStep ?? Infinity) < FINEST_GRID * dt;
  const size = stepping
    ? `${stepping} steps of δt ≈ ${settings.time(dt, 2)} explain the data` +
      (isOffGrid ? ", if the times were interpolated, for they lie on no such grid" : "")
    : `δt = ${settings.time(dt)}, the grid on which the times lie, explains the data`;
  const message = `Crossings between time steps are missed: ${size}. ` +
    "Test for a crossing within each step (the paper's P_out); without that, the bias shrinks " +
    "only as √δt.";
  return { name: "missed-crossings", value: dt, message };
}

/** Euler or exact steps, as long as those of the data's grid or of any other length. */
export function stepSuspects(inquiry: Inquiry): Suspect[] {
  const { evidence, stated, finding, fit } = inquiry;
  const grid = (evidence.gridStep ?? 0) / stated.tau;
  return (["Euler", "exact"] as const).flatMap((stepping) => {
    const suspect = (step: number, isOnGrid: boolean): Suspect => ({
      cause: steppedCause(inquiry, step * stated.tau, isOnGrid ? undefined : stepping),
      hypothesis: {
        ...steppedHypothesis(stated, step, stepping),
        slack: CORRECTION_ERROR * Math.sqrt(step) * Math.min(1, Math.abs(finding.deviation)),
        resolution: step * stated.tau,
      },
      standing: "corroborated",
    });
    // The bias is nearly linear in √δt.
    const search = { starts: [0.05], nudge: 0.05, min: 1e-5, max: Math.sqrt(LONGEST_STEP) };
    const fitted = fit((root) => suspect(root * root, false), search);
    return grid > 0 && grid <= LONGEST_STEP ? [suspect(grid, true), fitted] : [fitted];
  });
}
