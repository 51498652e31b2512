import { dot, scale } from "../../numerics/vectors.ts";
import { Transition } from "../../numerics/transition.ts";
import { modeBasis } from "./collocation.ts";
import { crossingTime, looseEnd, released, withEnd } from "./contact.ts";
import type { StepControl } from "./control.ts";
import { StepCoordinates } from "./coordinates.ts";
import { depthOf, lawAt, type Side, SIDES } from "./free_law.ts";
import { levellingShift, nextDecay, restarted } from "./levelling.ts";
import type { Pass } from "./pass.ts";
import { type End, freshError, type Patch } from "./patch.ts";
import { instantOf, project, TOO_THIN } from "./projection.ts";
import type { Step } from "./reading.ts";
import { MAX_MODES, roundedSize } from "./resolution.ts";
import { shadowOf, shadowSeries } from "./shadow.ts";
import { StepError } from "./step_error.ts";
import { StepSolution } from "./step_solution.ts";
import { Stalled, stepWork } from "./work.ts";

/** A step that does not fit its patch is halved up to this many times, and is then the last. */
const MOST_HALVINGS = 3;
/** A negative leak stretches the paths by at most e to this power in a step. */
const MOST_GROWTH = 2;
/** What is left of a projection's noise after a step. */
const NOISE_FADING = 0.1;
/** Modes of this size are scaled back to 1. It is a power of 2, so that nothing is lost. */
const RESCALE = 2 ** 64;

/** Avoids a sliver before `stop`, which would waste a step. */
function stepEnd(t: number, length: number, stop: number): number {
  return stop - t <= 1.1 * length ? stop : t + Math.min(length, (stop - t) / 2);
}

/** A step that is about to be tried. */
interface Plan {
  coordinates: StepCoordinates;
  wasCutShort: boolean;
  isLast: boolean;
  /** The loose ends that their bounds reach as it ends. */
  reached: Side[];
}

/** Carries one patch through time. */
export class SpectralStepper {
  patch!: Patch;

  /** `fits` says whether the shape of the patch holds through a step. */
  constructor(
    private readonly pass: Pass,
    private readonly control: StepControl,
    patch: Patch,
    private readonly fits: (coordinates: StepCoordinates) => boolean = () => true,
  ) {
    this.adopt(patch);
  }

  /** The steps up to `tMax`, or as long as they fit. After each, `patch` is the state at its start. */
  *steps(): Generator<Step> {
    const { pass, control } = this;
    while (this.patch.law.t < pass.tMax) {
      const plan = this.plan();
      if (!plan) return;
      const solution = this.attempt(plan.coordinates);
      const error = new StepError(solution, pass);
      if (!control.accepts(plan.coordinates, error, plan.wasCutShort)) continue;
      const tolerance = control.panelTolerance(plan.coordinates, error);
      const shadow = shadowOf(solution, pass);
      const step = { solution, shadow, error, tolerance, bridgeEnd: control.bridgeEnd };
      yield step;
      this.take(step, plan.reached);
      if (plan.isLast) return;
    }
  }

  private adopt(patch: Patch): void {
    this.patch = patch;
    this.control.size = roundedSize(Math.max(12, Math.min(MAX_MODES, patch.modes.length)));
  }

  private plan(): Plan | undefined {
    const { pass, patch, patch: { problem, law: { t }, origin, ends } } = this;
    const transition = new Transition(problem, t);
    const isLoose = !ends[0].isOnBound && !ends[1].isOnBound;
    const contacts = ends.map(({ isOnBound, contact }) => isOnBound ? Infinity : contact);
    const nextBreak = isLoose ? transition.noiseScale?.end ?? Infinity : transition.end;
    const stop = Math.min(pass.tMax, nextBreak, ...contacts);
    const longest = Math.min(
      isLoose && !problem.noiseScale ? Infinity : pass.longestStep,
      problem.leak < 0 ? -MOST_GROWTH / problem.leak : Infinity,
    );
    // The survivors vanish faster than any power as the bounds meet, so no step gets there.
    const halfway = ((problem.lower?.meeting ?? Infinity) - t) / 2;
    let length = Math.min(this.control.length(t - origin), longest, halfway);
    for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
      const end = stepEnd(t, length, stop);
      if (!(end > t)) {
        throw new Stalled(t, "the density changes faster than a double can tell times apart");
      }
      const whole = new StepCoordinates(patch, transition, end, pass.solver.scheme.nodes);
      if (this.fits(whole)) {
        const crossings = SIDES.map((side) => crossingTime(whole, side) ?? Infinity);
        const cut = Math.min(end, ...crossings);
        return {
          coordinates: cut < end ? whole.cutAt(cut) : whole,
          wasCutShort: cut < end || end === stop,
          isLast: halvings > 0,
          reached: SIDES.filter((side) => crossings[side] === cut),
        };
      }
      length = (end - t) / 2;
    }
  }

  private attempt(coordinates: StepCoordinates): StepSolution {
    const { pass, control: { size }, patch: { law, modes, isOpen, decay } } = this;
    if (!(size <= MAX_MODES)) throw new Stalled(law.t, TOO_THIN);
    pass.work.spend(stepWork(size, pass.stages), law.t);
    const first = new Float64Array(size);
    first.set(modes.subarray(0, size));
    const basis = modeBasis(size, isOpen);
    const evolution = pass.solver.advance(basis, first, coordinates.equations(), decay);
    return new StepSolution(coordinates, evolution, pass.reach);
  }

  private take(step: Step, reached: Side[]): void {
    const { solution, shadow, error } = step;
    const { pass, control } = this;
    const { coordinates, coordinates: { end, transition, patch: before } } = solution;
    this.patch = advanced(step, pass);
    if (end === transition.end && error.fluxes.length > 0) {
      if (control.beginBreak(coordinates, instantOf(this.patch), error)) this.patch.origin = end;
    }
    if (before.shape === "layer") return;
    const shift = before.shape === "whole" ? levellingShift(step, pass) : 0;
    const isClosing = before.isOpen && reached.includes(1);
    for (const side of SIDES) this.followBound(side, reached.includes(side), end - before.law.t);
    const { patch } = this;
    const changed = { ...patch, shift: patch.shift + shift, isOpen: patch.isOpen && !isClosing };
    const fresh = isClosing ? undefined : restarted(changed);
    if (shift === 0 && !isClosing && !fresh) return;
    const snapshot = {
      ...solution.snapshotAt(end),
      shadow: shadow && shadowSeries(shadow, solution),
    };
    this.adopt(project(pass, fresh ?? changed, [snapshot, isClosing ? "fresh" : undefined]));
  }

  private followBound(side: Side, isReached: boolean, length: number): void {
    const { pass, patch, patch: { law, ends: { [side]: end } } } = this;
    if (isReached) {
      const freshDepth = depthOf(law, side);
      this.patch = {
        ...withEnd(patch, side, { ...end, isOnBound: true, freshDepth }),
        origin: law.t,
      };
      this.control.beginContact(instantOf(this.patch), side);
    } else if (end.isOnBound) {
      const loose = released(pass, patch, side, length);
      if (loose) this.patch = withEnd(patch, side, loose);
    } else if (end.contact <= law.t) {
      const { contact } = looseEnd(pass, patch, side, depthOf(law, side) - 1, end.anchor);
      this.patch = withEnd(patch, side, { ...end, contact });
    }
  }
}

/** The patch at the end of a step. */
function advanced({ solution, shadow }: Step, pass: Pass): Patch {
  const { coordinates, evolution: { last } } = solution;
  const { patch, end, transition, domains } = coordinates;
  const elapsed = end - patch.law.t;
  const domain = domains[domains.length - 1];
  const law = end > transition.end
    ? lawAt(patch.problem, patch.law, end)
    : { ...domain.law, t: end };
  const endOn = (side: Side): End => {
    const { freshDepth, ...rest } = patch.ends[side];
    const isFresh = freshError(patch.ends[side], law, side) > pass.accuracy;
    return { ...rest, anchor: coordinates.anchorAt(side, elapsed), ...isFresh && { freshDepth } };
  };
  const isWhole = patch.shape === "whole";
  const size = Math.sqrt(dot(last, last));
  const factor = !isWhole ? 1 : size < 1 / RESCALE ? RESCALE : size > RESCALE ? 1 / RESCALE : 1;
  return {
    ...patch,
    law,
    ends: [endOn(0), endOn(1)],
    layerWidth: 2 * domain.halfWidth,
    shift: coordinates.carried(patch.shift, elapsed),
    modes: factor === 1 ? last : scale(last.slice(), factor),
    shadow: shadow && scale(shadow.evolution.last.slice(), factor),
    logScale: solution.logScaleAt(1) - Math.log(factor),
    slopeNoise: patch.slopeNoise * NOISE_FADING * factor,
    decay: isWhole ? nextDecay(solution) : 0,
  };
}
