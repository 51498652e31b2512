/** Checks the options of a Langevin run, fills in their defaults and lays out its work. */
import { InputError } from "../../model/errors.ts";
import type { CurveErrors } from "../../model/grid.ts";
import { requireChoice, requireNumber, show } from "../../model/validate.ts";
import { Forcing, type ForcingParts } from "../../numerics/forcing.ts";
import { mapForcings, type ReducedProblem } from "../../numerics/reduce.ts";
import type { Job } from "../job.ts";
import type { Scheme, SolveOptions } from "../solver.ts";
import { type Bins, binsEnd, binsOf } from "./histogram.ts";
import { withMargin } from "./margin.ts";
import { lastPassage, type Spacing } from "./mesh.ts";
import { SCHEME_NAMES } from "./schemes.ts";
import { eulerSpacing, exactBias, exactSpacing, shortestStep } from "./spacing.ts";
import { breakCount, requireStep } from "./time_scale.ts";

const DEFAULT_PATHS = 100_000;
const DEFAULT_SEED = 1;
const MAX_PATHS = 1e12;
/** Their times take 800 MB, and as much again while they are collected. */
const MAX_KEPT_PATHS = 1e8;
const MAX_STEPS = 1e9;
/** About a day of one core, if no path crosses. */
const MAX_PATH_STEPS = 1e14;
const SEED_RANGE = { min: -Number.MAX_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER, integer: true };
/** A control run has a quarter of the paths, but no fewer than this unless the run itself has. */
const FEWEST_CONTROL_PATHS = 10_000;
/** The bias of a step up to this many times the default is extrapolated; beyond, it is measured. */
const LONGEST_EXTRAPOLATION = 2;

/** The options that decide the result, with every default that does not depend on the problem. */
interface Settings {
  paths: number;
  dt?: number;
  scheme: Scheme;
  seed: number;
  keepTimes: boolean;
}

/** One set of paths. Plain data, so it can be posted to a worker. */
export interface Batch {
  problem: ReducedProblem<ForcingParts>;
  scheme: Scheme;
  spacing: Spacing;
  bins: Bins;
  paths: number;
  keepTimes: boolean;
  /** The labels of its reference stream. */
  stream: [seed: number, purpose: "main" | "control"];
}

export function problemOf({ problem }: Batch): ReducedProblem {
  return mapForcings(problem, (parts) => new Forcing(parts));
}

/** Everything about a run that is settled before the first path. */
export interface Plan {
  settings: Settings;
  main: Batch;
  /** A run of the exact scheme that measures the bias of `main`, where no bound on it is known. */
  control?: Batch;
  /** Bounds on the time-step bias of `control` if there is one, and otherwise of `main`. */
  bias: CurveErrors;
  /** The step to report: the shortest, if it varies. */
  dt: number;
  /** About how many steps a path takes if it survives. */
  steps: number;
}

export function parseSettings(options: SolveOptions): Settings {
  const { paths = DEFAULT_PATHS, scheme = "exact", seed = DEFAULT_SEED, keepTimes = true } =
    options;
  if (typeof keepTimes !== "boolean") {
    throw new InputError(`keepTimes is ${show(keepTimes)}; give true or false`);
  }
  requireNumber("paths", paths, { min: 1, max: MAX_PATHS, integer: true });
  if (keepTimes && paths > MAX_KEPT_PATHS) {
    throw new InputError(
      `paths is ${show(paths)}; the times of at most ${show(MAX_KEPT_PATHS)} paths can be kept, ` +
        "so give fewer or set keepTimes to false",
    );
  }
  return {
    paths,
    dt: options.dt === undefined ? undefined : requireNumber("dt", options.dt, { above: 0 }),
    scheme: requireChoice("scheme", scheme, SCHEME_NAMES),
    seed: requireNumber("seed", seed, SEED_RANGE) + 0,
    keepTimes,
  };
}

/** The fewest steps that a path takes if it survives. */
function countSteps(problem: ReducedProblem, dt: number, bins: Bins): number {
  const horizon = Math.min(binsEnd(bins), lastPassage(problem));
  return Math.max(Math.ceil(horizon / dt), breakCount(problem, horizon));
}

function requireAffordable(problem: ReducedProblem, batch: Batch, shards: number): void {
  const { spacing: { dt }, bins, paths } = batch;
  const steps = countSteps(problem, dt, bins);
  if (steps > MAX_STEPS) {
    throw new InputError(
      `tMax ${show(bins.tMax)} takes ${steps.toExponential(1)} steps of at most ${show(dt)}; ` +
        `the limit is ${show(MAX_STEPS)}, so give a shorter tMax, a longer dt or a slower drive`,
    );
  }
  if (steps * paths / shards > MAX_PATH_STEPS) {
    throw new InputError(
      `${show(paths)} paths of ${steps.toExponential(1)} steps pass the limit of ` +
        `${show(MAX_PATH_STEPS)} path-steps a run; give fewer paths or split them into more shards`,
    );
  }
}

/** The bias of the exact scheme at a given step, from that of the default steps, if it is small. */
function extrapolateBias(
  problem: ReducedProblem,
  { paths, spacing: { dt, knownUntil }, bins }: Batch,
): CurveErrors | undefined {
  const spacing = { ...exactSpacing(problem, paths), knownUntil };
  const { shortest, complete } = shortestStep(problem, spacing, binsEnd(bins));
  const ratio = dt / shortest;
  if (!complete || dt > spacing.dt || ratio > LONGEST_EXTRAPOLATION) return undefined;
  // The ripple falls at least as dt, and the rest grows at most as dt².
  const factor = Math.max(ratio, ratio * ratio);
  const { density, survival } = exactBias(paths);
  return { density: factor * density, survival: factor * survival };
}

/** Lays out a run that is split into `shards` parts; the layout is the same for any number. */
export function planRun(job: Job, settings: Settings, shards: number = 1): Plan {
  const { paths, dt, scheme, seed, keepTimes } = settings;
  const { problem, knownUntil } = withMargin(job);
  requireStep(dt, problem.leak);
  const bins = binsOf(job.grid, problem.lower ? 2 : 1);
  const defaultSpacing = scheme === "exact" ? exactSpacing : eulerSpacing;
  const main: Batch = {
    problem: mapForcings(problem, ({ parts }) => parts),
    scheme,
    spacing: {
      ...(dt === undefined ? defaultSpacing(problem, paths, bins.tMax) : { dt }),
      knownUntil,
    },
    bins,
    paths,
    keepTimes,
    stream: [seed, "main"],
  };
  requireAffordable(problem, main, shards);
  if (main.spacing.refine) {
    const { shortest, count = Infinity } = shortestStep(problem, main.spacing, binsEnd(bins));
    // Where steps grow from a short first one or shrink with the bounds, few are the shortest.
    const isGraded = problem.lower || main.spacing.first! < main.spacing.dt;
    const steps = Math.min(countSteps(problem, shortest, bins), isGraded ? count : Infinity);
    return { settings, main, bias: exactBias(paths), dt: shortest, steps };
  }
  const fixed = {
    settings,
    main,
    dt: main.spacing.dt,
    steps: countSteps(problem, main.spacing.dt, bins),
  };
  const bias = scheme === "exact" ? extrapolateBias(problem, main) : undefined;
  if (bias) return { ...fixed, bias };
  const controlPaths = Math.max(Math.ceil(paths / 4), Math.min(paths, FEWEST_CONTROL_PATHS));
  const control: Batch = {
    ...main,
    scheme: "exact",
    spacing: { ...exactSpacing(problem, controlPaths), knownUntil },
    paths: controlPaths,
    keepTimes: false,
    stream: [seed, "control"],
  };
  requireAffordable(problem, control, shards);
  return { ...fixed, control, bias: exactBias(controlPaths) };
}
