import type { Panel, PanelSink } from "../panel.ts";
import { bridge } from "./bridge.ts";
import { Detours } from "./detours.ts";
import { toPanels } from "./panels.ts";
import type { Pass } from "./pass.ts";
import { hiddenFlux, read, type Step } from "./reading.ts";

/** P is negligible under this fraction of the accuracy. It is still followed, for the rate. */
const NEGLIGIBLE_SURVIVAL = 1e-8;
/** That ends at this ln P, or once it takes this much: rounding relative to P, modes, or work in all. */
const LOST_TAIL = {
  plain: { logSurvival: -1500, rounding: 1e-11, modes: 160, work: 1e9 },
  log: { logSurvival: -3000, rounding: 1e-8, modes: 2048, work: 2e9 },
};
/** It ends at this fraction if P cannot keep its digits, as while the box is wider than the Gaussian. */
const FAINT_SURVIVAL = 1e-2;

/** Writes steps to a sink, and says when to stop. */
export class Emitter {
  /** Whether P is negligible, so that the pass may end without failing. */
  isSpent = false;
  /** The largest g that may have been lost in the rounding of a wide weight. */
  hidden = 0;
  /** Whether P is under the accuracy. */
  private isFaint = false;
  private readonly detours?: Detours;
  /** The panels since a break that a bridge is to replace. */
  private held: Panel[] = [];

  constructor(private readonly pass: Pass, private readonly sink: PanelSink, hasLower: boolean) {
    if (hasLower) this.detours = new Detours();
  }

  /** Writes what the steps give from one time to another. Returns true if the pass is over. */
  emit(steps: Step[], from: number, to: number): boolean {
    const { pass, sink } = this;
    if (this.detours?.add(steps, to) && this.isFaint) return true;
    if (this.panelsOf(steps, from, to).some((panel) => sink.add(panel))) return true;
    const reading = read(steps, from, to - from, pass);
    for (const step of steps) this.hidden = Math.max(this.hidden, hiddenFlux(step, reading, pass));
    const { value, logScale, rounding } = reading.survival;
    const logSurvival = Math.log(Math.abs(value)) + logScale;
    // What is left has to be negligible beside the peak of g too.
    const remainder = Math.exp(logSurvival + pass.closest ** 2 / 2) / pass.accuracy;
    this.isSpent = remainder < NEGLIGIBLE_SURVIVAL;
    this.isFaint = remainder < FAINT_SURVIVAL;
    const most = LOST_TAIL[pass.isRelative ? "log" : "plain"];
    const isLost = logSurvival < most.logSurvival || rounding > most.rounding * value ||
      steps[0].solution.evolution.last.length > most.modes || pass.work.spent > most.work;
    const { patch: { shape }, domains: [{ law }] } = steps[0].solution.coordinates;
    const isInBox = shape === "whole" && law.spread ** 2 > law.variance;
    if (isInBox && this.isFaint) return true;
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
