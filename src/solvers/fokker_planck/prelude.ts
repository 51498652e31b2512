/**
 * The first phase beside one bound. Until the bound has disturbed most of the paths, a short patch
 * does, and needs few modes however steep the density is.
 */
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { withEnd } from "./contact.ts";
import { StepControl } from "./control.ts";
import type { StepCoordinates } from "./coordinates.ts";
import { returnWidth } from "./escape.ts";
import { depthOf, type FreeLaw, SIDES } from "./free_law.ts";
import type { Pass } from "./pass.ts";
import { type Domain, type End, endOf, freeRatio, type Patch } from "./patch.ts";
import { instantOf, project, type Source } from "./projection.ts";
import type { Step } from "./reading.ts";
import { SpectralStepper } from "./stepper.ts";

/** At the far end of a layer, its trace is under the accuracy by e to this power. */
const LAYER_MARGIN = 3;
/** A layer is this much wider than its steepness asks, and is widened by as much when that falls. */
const LAYER_ROOM = 1.6;
/** The free density may exceed the weight by this factor, and their ratio vary as much across a layer. */
const MOST_UNEVEN = 30;
/** Or by this power of the factor by which the free density at the bound is under its top, up to a limit. */
const UNEVEN_SHARE = 0.6;
const UNEVEN_LIMIT = 1e8;
/** A plateau is begun only in a box of this many times its own width. */
const PLATEAU_ROOM = 3;

function layerExponent({ accuracy }: Pass): number {
  return LAYER_MARGIN - Math.log(accuracy);
}

/** Each bound has half of the room between the two. */
function keepsToItsHalf({ law: { gaps, spread }, near, halfWidth }: Domain): boolean {
  return gaps[0] - near + 2 * halfWidth <= (gaps[0] + spread + gaps[1]) / 2;
}

/** Whether a layer is still the better shape. */
function isSlim(domain: Domain, pass: Pass): boolean {
  const { reach, fringe } = pass;
  const { law, near, halfWidth } = domain;
  const deviation = Math.sqrt(law.variance);
  if (fringe) {
    return 2 * halfWidth <= Math.min(returnWidth(pass, law), near - fringe.depth * deviation);
  }
  const isNarrow = 2 * halfWidth <= Math.max(0, near) + reach * deviation;
  if (!(isNarrow && keepsToItsHalf(domain))) return false;
  if (law.spread === 0) return true;
  const [first, last] = SIDES.map((side) => freeRatio(domain, endOf(domain, side)));
  // Far from the box, a wider weight would be more uneven still.
  const allowed = Math.max(
    MOST_UNEVEN,
    Math.exp(UNEVEN_SHARE * Math.max(0, depthOf(law, 0)) ** 2 / 2),
  );
  return first <= MOST_UNEVEN && last <= Math.min(allowed, UNEVEN_LIMIT) * first;
}

/**
 * A layer is no thicker than the least steepness so far would make it. Its width grows as that of a
 * steady one does, so this holds if it holds at each time.
 */
function layerFits(coordinates: StepCoordinates, pass: Pass): boolean {
  return coordinates.domains.every((domain, i) => {
    const steepness = coordinates.steepnessAt(
      0,
      coordinates.elapsedAt(coordinates.nodes[i]),
      domain,
    );
    return steepness * 2 * domain.halfWidth >= layerExponent(pass) && isSlim(domain, pass);
  });
}

/** Whether the far end of a plateau is clear of the far edge of the box, with `room` to spare. */
function plateauFits(domain: Domain, { reach }: Pass, room: number): boolean {
  const { variance, spread } = domain.law;
  return endOf(domain, 1) + room * reach * Math.sqrt(variance) <= spread && keepsToItsHalf(domain);
}

/** The steps beside the near bound of a problem. */
export class Prelude {
  readonly control: StepControl;
  /** The state after the last step. */
  patch: Patch;
  private last?: Step;

  /** `law` is that at which the bound is first taken up. */
  constructor(
    private readonly pass: Pass,
    problem: ReducedProblem,
    isMirrored: boolean,
    law: FreeLaw,
  ) {
    const loose: End = { isOnBound: false, reach: pass.reach, anchor: 0, contact: Infinity };
    const ends: Patch["ends"] = [{ ...loose, isOnBound: true, freshDepth: depthOf(law, 0) }, loose];
    const empty = {
      modes: new Float64Array(0),
      logScale: 0,
      slopeNoise: 0,
      decay: 0,
      shift: 0,
      isOpen: false,
    };
    const patch: Patch = {
      problem,
      isMirrored,
      shape: "layer",
      law,
      origin: 0,
      ends,
      layerWidth: 1,
      ...empty,
    };
    const instant = instantOf(patch);
    const steepness = instant.steepnessAt(0, 0, instant.domains[0]);
    this.patch = { ...patch, layerWidth: LAYER_ROOM * layerExponent(pass) / steepness };
    this.control = new StepControl(pass);
    this.control.beginContact(instant, 0);
  }

  /** The density beside the bound at `t`, which is within the last step. */
  sourceAt(t: number): Source {
    return this.last?.solution.snapshotAt(t) ?? "fresh";
  }

  /** Ends when the whole density has to be followed, or at `tMax`. */
  *steps(): Generator<Step> {
    const { pass } = this;
    for (
      let layer = this.patch;
      layer.layerWidth > 0 && isSlim(instantOf(layer).domains[0], pass);
    ) {
      yield* this.stepsOn(layer, (coordinates) => layerFits(coordinates, pass));
      layer = { ...this.patch, layerWidth: LAYER_ROOM * this.patch.layerWidth };
    }
    if (pass.fringe) return yield* this.fringeSteps(pass.fringe.depth);
    const plateau: Patch = { ...this.patch, shape: "plateau" };
    if (!plateauFits(instantOf(plateau).domains[0], pass, PLATEAU_ROOM)) return;
    yield* this.stepsOn(
      plateau,
      ({ domains }) => domains.every((domain) => plateauFits(domain, pass, 1)),
    );
  }

  private *fringeSteps(farDepth: number): Generator<Step> {
    const { pass } = this;
    const far = { ...this.patch.ends[1], reach: -farDepth };
    const fringe: Patch = { ...withEnd(this.patch, 1, far), shape: "fringe" };
    const isShort = ({ domains }: StepCoordinates): boolean =>
      domains.every(({ halfWidth, law }) => 2 * halfWidth <= returnWidth(pass, law));
    if (isShort(instantOf(fringe))) yield* this.stepsOn(fringe, isShort);
    if (!pass.escape) return;
    const layerWidth = returnWidth(pass, this.patch.law);
    yield* this.stepsOn({ ...this.patch, shape: "fringe", isHeld: true, layerWidth });
  }

  private *stepsOn(
    patch: Patch,
    fits?: (coordinates: StepCoordinates) => boolean,
  ): Generator<Step> {
    const { pass, control } = this;
    const filled = project(pass, patch, [this.sourceAt(patch.law.t), undefined]);
    const stepper = new SpectralStepper(pass, control, filled, fits);
    for (const step of stepper.steps()) yield this.last = step;
    this.patch = stepper.patch;
  }
}
