import { UnsupportedError } from "../../model/errors.ts";
import { legendreSum } from "../../numerics/legendre.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { type Panel, panelDensity, panelIndex, panelPosition, timeSlack } from "../panel.ts";
import { type Cycle, type CyclePoint, cyclePoint, PeriodicRegime } from "../periodic_regime.ts";
import { march, resolutionFor, surveyProblem } from "./march.ts";

/** g and P as functions of time, up to the horizon that they were solved for. */
export interface PassageCurve {
  density(t: number): number;
  survival(t: number): number;
  /** Times from 0 between which both are resolved polynomials. They end once the curve repeats. */
  knots: number[];
}

/**
 * One pass of `volterra`, kept as a continuous curve. `tol` is what the pass aims at, and it usually
 * does a hundred times better; unlike `volterra.solve`, no second pass measures that.
 */
export function passageCurve(problem: ReducedProblem, tMax: number, tol = 1e-9): PassageCurve {
  const resolution = resolutionFor(Math.min(1e-5, Math.max(tol, 1e-15)));
  const { repetition } = problem.headroom;
  const regime = repetition && new PeriodicRegime(repetition, Math.max(tol / 10, 2e-14));
  const panels: Panel[] = [];
  let cycle: Cycle | undefined;
  const failure = march(problem, tMax, resolution, surveyProblem(problem, tMax), {
    add(panel: Panel): boolean {
      panels.push(panel);
      cycle = regime?.add(panel);
      return cycle !== undefined;
    },
  });
  if (failure !== undefined) throw new UnsupportedError(`volterra ${failure}`);

  const { end } = panels[panels.length - 1];
  const locate = (t: number): CyclePoint => {
    if (cycle && t > end) return cyclePoint(cycle, t);
    const panel = panels[panelIndex(panels, t - timeSlack(t))];
    const isExhausted = t > end && end < tMax;
    return {
      panel,
      x: panelPosition(panel, t),
      logScale: isExhausted ? -Infinity : panel.logScale,
    };
  };
  return {
    density(t: number): number {
      const { panel, x, logScale } = locate(t);
      return t <= 0 ? 0 : panelDensity(panel, x) * Math.exp(logScale);
    },
    survival(t: number): number {
      const { panel, x, logScale } = locate(t);
      return t <= 0 ? 1 : legendreSum(panel.survival, x) * Math.exp(logScale);
    },
    knots: [0, ...panels.map((panel) => panel.end)],
  };
}
