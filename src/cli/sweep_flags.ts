import {
  AXIS_NAMES,
  MAX_POINTS,
  parseSweep,
  problemAt,
  requireGoodCorners,
  type Sweep,
} from "../sweep/sweep.ts";
import { readJsonFile } from "../io/text_file.ts";
import { roundToDigits } from "../model/digits.ts";
import { InputError } from "../model/errors.ts";
import { requireChoice, show } from "../model/validate.ts";
import { defaultStep } from "../numerics/default_grid.ts";
import { parseSettings } from "../solvers/langevin/plan.ts";
import { requireStep } from "../solvers/langevin/time_scale.ts";
import { METHOD_NAMES } from "../solvers/methods.ts";
import { type Arguments, parseNumber } from "./command.ts";
import { readDrive, withDrive } from "./drive_flags.ts";
import { readParameters, readProblemPath } from "./problem_flags.ts";
import { readSolveOptions } from "./solver_flags.ts";

function readValues(name: string, text: string): number[] {
  const flag = `--vary ${name}`;
  const [from, to, count, scale, ...rest] = text.split(":");
  if (to === undefined) return text.split(",").map((value) => parseNumber(flag, value));
  if (count === undefined || (scale ?? "log") !== "log" || rest.length > 0) {
    throw new InputError(
      `${flag} is ${show(text)}; give A,B,C or FROM:TO:COUNT or FROM:TO:COUNT:log`,
    );
  }
  const length = parseNumber(`the count of ${flag}`, count, {
    min: 2,
    max: MAX_POINTS,
    integer: true,
  });
  const [first, last] = [from, to].map((end) => parseNumber(flag, end, scale ? { above: 0 } : {}));
  return Array.from({ length }, (_, i) => {
    const [before, after] = [(length - 1 - i) / (length - 1), i / (length - 1)];
    const value = scale ? first ** before * last ** after : first * before + last * after;
    // Gives 0.3 for 0.30000000000000004, and 0 for the 1e-17 that is left between −x and x.
    const isZero = !scale && Math.abs(value) < 1e-14 * Math.abs(last - first);
    return isZero ? 0 : roundToDigits(value, 14);
  });
}

function readAxis(text: string): Sweep["axes"][number] {
  const parts = /^([^=]*)=(.+)$/.exec(text);
  if (!parts) {
    throw new InputError(`--vary is ${show(text)}; give NAME=VALUES, as in omega=0.1,0.2`);
  }
  const name = requireChoice("--vary", parts[1], AXIS_NAMES);
  return { name, values: readValues(name, parts[2]) };
}

function refuse(args: Arguments, flags: string[], needed: string): void {
  const idle = flags.find((name) => args.has(name));
  if (idle) throw new InputError(`--${idle} has no effect without ${needed}; add that or drop it`);
}

function readCurves(args: Arguments, grid: Pick<Sweep, "base" | "axes">): Sweep["curves"] {
  const { tMax, step, paths, dt, scheme, seed } = readSolveOptions(args);
  const method = args.choice("method", METHOD_NAMES) ?? "volterra";
  if (method !== "langevin") refuse(args, ["paths", "dt", "scheme", "seed"], "--method langevin");
  if (tMax === undefined) return void refuse(args, ["method", "step"], "--t-max");
  const curves = { method, tMax, step: step ?? defaultStep(problemAt(grid, 0), tMax) };
  if (method !== "langevin") return curves;
  const settings = parseSettings({ paths, dt, scheme, seed, keepTimes: false });
  requireStep(settings.dt, problemAt(grid, 0).leak);
  return { ...curves, paths, dt, scheme, seed: settings.seed };
}

/** The sweep that the flags describe, checked, and in the form that it has after a trip through JSON. */
export async function readSweep(args: Arguments): Promise<Sweep> {
  const path = readProblemPath(args);
  const table = await readDrive(args);
  const grid = parseSweep({
    base: path === undefined
      ? { parameters: { ...readParameters(args), table } }
      : { problem: withDrive(await readJsonFile(path), table) },
    axes: args.all("vary").map(readAxis),
  });
  requireGoodCorners(grid);
  const sweep = { ...grid, tol: readSolveOptions(args).tol, curves: readCurves(args, grid) };
  return parseSweep(JSON.parse(JSON.stringify(sweep)));
}
