import type { Panel, PanelSink } from "../panel.ts";
import { bridge } from "./bridge.ts";
import type { Detours } from "./detours.ts";
import { toPanels } from "./panels.ts";
import type { Pass } from "./pass.ts";
import { hiddenFlux, read, type Reading, type Step, type Value } from "./reading.ts";

/** P is negligible under this fraction of the accuracy. It is still followed, for the rate. */
const NEGLIGIBLE_SURVIVAL = 1e-8;
/** That ends at this ln P, or once it takes this much: rounding relative to P, modes, or work in all. */
const LOST_TAIL = {
  plain: { logSurvival: -1500, rounding: 1e-11, modes: 160, work: 1e9 },
  log: { logSurvival: -3000, rounding: 1e-8, modes: 2048, work: 2e9 },
};
/** It ends at this fraction if P cannot keep its digits, as while the box is wider than the Gaussian. */
export const FAINT_SURVIVAL = 1e-2;
const FAINT_HALVINGS = 8;

/** Writes steps to a sink, and says when to stop. */
export class Emitter {
  /** Whether P is negligible, so that the pass may end without failing. */
  isSpent = false;
  /** The largest g that may have been lost in the rounding of a wide weight. */
  hidden = 0;
  /** The panels since a break that a bridge is to replace. */
  private held: Panel[] = [];

  constructor(
    private readonly pass: Pass,
    private readonly sink: PanelSink,
    private readonly detours?: Detours,
  ) {}

  /** Writes what the steps give from one time to another. Returns true if the pass is over. */
  emit(steps: Step[], from: number, to: number): boolean {
    const { pass, sink } = this;
    const reading = read(steps, from, to - from, pass);
    const { patch: { shape }, domains: [{ law }] } = steps[0].solution.coordinates;
    const isInBox = shape === "whole" && law.spread ** 2 > law.variance;
    const hasNoDigits = this.detours?.add(steps, to) || isInBox;
    const isOver = hasNoDigits && this.remainder(reading) < FAINT_SURVIVAL;
    const end = isOver ? this.whenFaint(steps, from, to) : to;
    if (this.panelsOf(steps, from, end).some((panel) => sink.add(panel)) || isOver) return true;

    for (const step of steps) this.hidden = Math.max(this.hidden, hiddenFlux(step, reading, pass));
    const most = LOST_TAIL[pass.isRelative ? "log" : "plain"];
    const isCostly = pass.work.spent > most.work;
    // Beside the paths that have escaped, those that are left seldom show in the rate.
    const endsEarly = isCostly && pass.sumsLower && !pass.isRelative;
    this.isSpent = this.remainder(reading) < (endsEarly ? FAINT_SURVIVAL : NEGLIGIBLE_SURVIVAL);
    const { value, logScale, rounding } = reading.survival;
    const isLost = Math.log(value) + logScale < most.logSurvival ||
      rounding > most.rounding * value ||
      steps[0].solution.evolution.last.length > most.modes || isCostly;
    return to === pass.tMax || (isLost && this.isSpent);
  }

  /** No bound comes within reach after `start`. */
  rest(steps: Step[], start: number): void {
    const { value = 1, logScale = 0 } = steps.length > 0
      ? read(steps, start, 0, this.pass).survival
      : {};
    if (this.held.length > 0) this.sink.add(bridge(this.held.splice(0)));
    const end = this.pass.tMax;
    this.sink.add({ start, end, rooted: false, logScale, density: [0], survival: [value] });
  }

  /** What is left of P and g, over the accuracy. The peak of g is at least its mean over the horizon. */
  private remainder({ survival, density, lowerDensity }: Reading): number {
    const { accuracy, closest, tMax } = this.pass;
    const size = (curve?: Value): number =>
      curve ? Math.exp(Math.log(Math.abs(curve.value)) + curve.logScale + closest ** 2 / 2) : 0;
    return (size(survival) + tMax * (size(density) + size(lowerDensity))) / accuracy;
  }

  /** A time up to `to`, where P is faint, soon after it has become so. */
  private whenFaint(steps: Step[], from: number, to: number): number {
    let [early, late] = [from, to];
    for (let halvings = 0; halvings < FAINT_HALVINGS; halvings++) {
      const t = (early + late) / 2;
      if (this.remainder(read(steps, from, t - from, this.pass)) < FAINT_SURVIVAL) late = t;
      else early = t;
    }
    return late;
  }

  private panelsOf(steps: Step[], from: number, to: number): Panel[] {
    const { pass } = this;
    const bridgeEnd = Math.max(...steps.map((step) => step.bridgeEnd));
    if (bridgeEnd <= from) return toPanels(steps, from, to, pass);
    this.held.push(...toPanels(steps, from, Math.min(to, bridgeEnd), pass));
    if (to < bridgeEnd) return [];
    const joined = bridge(this.held.splice(0));
    return to > bridgeEnd ? [joined, ...toPanels(steps, bridgeEnd, to, pass)] : [joined];
  }
}
