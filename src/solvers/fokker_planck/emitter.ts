import type { Panel, PanelSink } from "../panel.ts";
import type { Scaled } from "../trace.ts";
import { bridge } from "./bridge.ts";
import { toPanels } from "./panels.ts";
import type { Pass } from "./pass.ts";
import { read, type Step } from "./reading.ts";

/** P is negligible under this fraction of the accuracy. It is still followed, for the rate. */
const NEGLIGIBLE_SURVIVAL = 1e-8;
/** That ends at this ln P, or once it takes this much: rounding relative to P, modes, or work in all. */
const LOST_TAIL = {
  plain: { logSurvival: -1500, rounding: 1e-11, modes: 160, work: 1e9 },
  log: { logSurvival: -3000, rounding: 1e-8, modes: 2048, work: 2e9 },
};
/** While the start's box is wider than the Gaussian, P has only absolute accuracy, and ends here. */
const NEGLIGIBLE_IN_BOX = 1e-2;

/** Writes steps to a sink, and says when to stop. */
export class Emitter {
  /** Whether P is negligible, so that the pass may end without failing. */
  isSpent = false;
  /** The panels since a break that a bridge is to replace. */
  private held: Panel[] = [];

  constructor(private readonly pass: Pass, private readonly sink: PanelSink) {}

  /** Writes what the steps give from one time to another. Returns true if the pass is over. */
  emit(steps: Step[], from: number, to: number): boolean {
    const { pass, sink } = this;
    if (this.panelsOf(steps, from, to).some((panel) => sink.add(panel))) return true;
    const { value, logScale, rounding } = read(steps, from, to - from, pass).survival;
    const logSurvival = Math.log(Math.abs(value)) + logScale;
    this.isSpent = logSurvival < Math.log(NEGLIGIBLE_SURVIVAL * pass.accuracy);
    const most = LOST_TAIL[pass.isRelative ? "log" : "plain"];
    const isLost = logSurvival < most.logSurvival || rounding > most.rounding * value ||
      steps[0].solution.evolution.last.length > most.modes || pass.work.spent > most.work;
    const { patch: { shape }, domains: [{ law }] } = steps[0].solution.coordinates;
    const isInBox = shape === "whole" && law.spread ** 2 > law.variance;
    if (isInBox && logSurvival < Math.log(NEGLIGIBLE_IN_BOX * pass.accuracy)) return true;
    return to === pass.tMax || (isLost && this.isSpent);
  }

  /** No bound comes within reach after `start`. */
  rest(start: number, { value, logScale }: Scaled): void {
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
