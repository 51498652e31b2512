/** The sweep that a command line describes. */
import { readJsonFile } from "../io/text_file.ts";
import { dropUnitRounding } from "../model/digits.ts";
import { InputError } from "../model/errors.ts";
import { HORIZON_RANGE } from "../model/grid.ts";
import { flagName } from "../model/parameters.ts";
import { requireNumber } from "../model/validate.ts";
import { defaultStep } from "../numerics/default_grid.ts";
import { parseSettings } from "../solvers/langevin/plan.ts";
import { requireStep } from "../solvers/langevin/time_scale.ts";
import { METHOD_NAMES } from "../solvers/methods.ts";
import { corners } from "../sweep/axes.ts";
import { atPoint, modelTimes, pointAt } from "../sweep/point.ts";
import { parseSweep, type Sweep } from "../sweep/sweep.ts";
import type { Arguments } from "./command.ts";
import { readStimulus, withDrive } from "./drive_flags.ts";
import { readParameters, readProblemPath } from "./problem_flags.ts";
import { readSolveOptions } from "./solver_flags.ts";
import { isNeuron, readClock, readNeuron, refuseIdleReset, typedNeuron } from "./unit_flags.ts";
import { readAxes } from "./vary_flag.ts";

function refuse(args: Arguments, flags: string[], needed: string): void {
  const idle = flags.find((name) => args.has(name));
  if (idle) throw new InputError(`--${idle} has no effect without ${needed}; add that or drop it`);
}

async function readBase(args: Arguments): Promise<Sweep["base"]> {
  if (readNeuron(args)) return { neuron: typedNeuron(args)!, stimulus: await readStimulus(args) };
  refuseIdleReset(args);
  const path = readProblemPath(args);
  const table = (await readStimulus(args))?.table;
  return path === undefined
    ? { parameters: { ...readParameters(args), table } }
    : { problem: withDrive(await readJsonFile(path), table) };
}

function readCurves(args: Arguments, grid: Sweep): Sweep["curves"] {
  const { paths, scheme, seed } = readSolveOptions(args);
  const clock = readClock(args);
  const [tMax, step, dt] = ["t-max", "step", "dt"].map((name) => clock.time(name));
  const method = args.choice("method", METHOD_NAMES) ?? "volterra";
  if (method !== "langevin") refuse(args, ["paths", "dt", "scheme", "seed"], "--method langevin");
  if (tMax === undefined) return void refuse(args, ["method", "step"], "--t-max");
  if (grid.axes.some(({ name }) => name === "refractory")) {
    throw new InputError("refractory has no bearing on the curves; leave out that axis or --t-max");
  }
  // The peak of one point says nothing about the others, so it has no say in their common step.
  const usual = defaultStep(pointAt(grid, 0).problem, clock.modelTime("t-max")!, Infinity);
  const curves = {
    method,
    tMax,
    step: step ?? (clock.unit ? dropUnitRounding(usual * clock.tau) : usual),
  };
  if (method !== "langevin") return curves;
  const settings = parseSettings({ paths, dt, scheme, seed, keepTimes: false });
  return { ...curves, paths, dt, scheme, seed: settings.seed };
}

/** Nearly all limits are first met at a corner, and those on the horizon and on dt always are. */
function requireGoodCorners(sweep: Sweep): void {
  for (const index of corners(sweep)) {
    const point = pointAt(sweep, index);
    if (!sweep.curves) continue;
    const { tMax, dt } = modelTimes(sweep.curves, point);
    atPoint(sweep, index, () => {
      requireNumber("--t-max over --tau", tMax, HORIZON_RANGE);
      requireStep(dt, point.problem.leak);
    });
  }
}

/** The sweep that the flags describe, checked, and in the form that it has after a trip through JSON. */
export async function readSweep(given: Arguments): Promise<Sweep> {
  const axes = readAxes(given);
  // An axis stands in for its flag, so a neuron is read as it is at the first point.
  const atFirstPoint = given.with(Object.fromEntries(
    axes.map(({ name, values, unit = "" }) => [flagName(name), `${values[0]}${unit}`]),
  ));
  const args = isNeuron(atFirstPoint) ? atFirstPoint : given;
  const base = await readBase(args);
  const { tau, unit } = readClock(args);
  const grid = parseSweep({ base, axes, clock: unit && { tau, unit } });
  const sweep = { ...grid, tol: readSolveOptions(args).tol, curves: readCurves(args, grid) };
  requireGoodCorners(sweep);
  return parseSweep(JSON.parse(JSON.stringify(sweep)));
}
