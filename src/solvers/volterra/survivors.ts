/**
 * The density of the survivors, fitted as a profile from which the solution can start afresh.
 *
 * The free Gaussians from the start and from the crossings cancel beyond a bound, and the longer
 * they run the more they cancel at it. A profile is positive, so it puts an end to that. Its ln is
 * concave and nearly a parabola, so a few series hold it over hundreds of orders.
 */
import { fitFlank, type Flank, type Scene } from "./flank.ts";
import type { FreePath } from "./free_path.ts";
import type { Side } from "./probe.ts";
import { Profile } from "./profile.ts";
import type { Resolution } from "./resolution.ts";

export interface Survivors {
  /** In units of the survivors' mass. */
  profile: Profile;
  logMass: number;
  /** The bounds up to which the profile is right. */
  live: Side[];
  /** By side, a Gaussian that stands for the flank that faces that bound. */
  fronts: FreePath[];
  /** The width that a piece next to a bound could have had. */
  firstWidth: number;
  /** Where the profile runs up to a bound that is not live: its ln there, and about how steeply that falls. */
  brink?: { log: number; slope: number };
}

/** A profile that cannot be followed this many e-folds under its top lacks some of its mass. */
const LEAST_DEPTH = 40;
/** A Gaussian falls from the first of these many e-folds to the second in about one deviation. */
const FRONT = [2, 5];

/** The Gaussian for the flank of these points that faces `side`. */
function frontOf(flanks: Flank[], side: Side, width: number, top: number): FreePath {
  const points = flanks.flatMap(({ pieces, points }) =>
    points.map(([distance, log]) => [pieces[0].side === side ? distance : width - distance, log])
  ).sort(([a], [b]) => a - b);
  const [inner, outer] = FRONT.map((fall) => points.findIndex(([, log]) => log > top - fall));
  const [mean] = points[inner];
  return { mean, variance: (mean - (points[outer - 1]?.[0] ?? 0)) ** 2 };
}

/**
 * Undefined if the sum does not resolve the bulk of the survivors. If their `knownMass` is given, the
 * profile need hold only those near the bound.
 */
export function fitSurvivors(
  scene: Scene,
  resolution: Resolution,
  knownMass?: number,
): Survivors | undefined {
  const { live, width } = scene;
  const flanks = live.map((side) => fitFlank(scene, side, width / live.length, resolution));
  const fitted = live.filter((_, i) => flanks[i].pieces.length > 0);
  if (fitted.length === 0) return;
  // A bound that only a few paths have just reached may have its g resolved, but not yet p beside it.
  if (fitted.length < live.length) return fitSurvivors({ ...scene, live: fitted }, resolution);
  const pieces = flanks.flatMap(({ pieces }) => pieces);
  const top = Math.max(...flanks.map(({ top }) => top));
  const last = pieces[pieces.length - 1];
  const depth = top - last.logDensity(1);
  const ending = live.length === 2 ? "whole" : depth > scene.depth ? "faded" : "cut";
  if (ending === "cut" && !(depth > LEAST_DEPTH) && !knownMass) return;

  const logMass = knownMass ? Math.log(knownMass) : new Profile(pieces, ending).logMass;
  for (const { series } of pieces) series[0] -= logMass;
  const sides: Side[] = width < Infinity ? [0, 1] : [0];
  return {
    profile: new Profile(pieces, ending),
    logMass,
    live,
    firstWidth: Math.min(...flanks.map(({ firstWidth }) => firstWidth)),
    fronts: sides.map((side) => frontOf(flanks, side, width, top)),
    ...live.length === 1 && last.width === width - last.from &&
      { brink: { log: last.logDensity(1), slope: 2 * depth / width } },
  };
}
