import { methodsOfKind } from "../solvers/methods.ts";
import { InputError } from "../model/errors.ts";
import { HORIZON_RANGE } from "../model/grid.ts";
import type { SolveOptions } from "../solvers/solver.ts";
import type { Arguments, Flags } from "./command.ts";
import { readClock } from "./unit_flags.ts";

export const GRID_FLAGS: Flags = {
  "t-max": { value: "T", help: "the horizon; by default long enough to show the density" },
  step: { value: "H", help: "spacing of the output, with no bearing on accuracy; default T/500" },
  tol: {
    value: "E",
    help: "the largest error allowed: of the density as a fraction of its peak, and of the " +
      `survival absolutely; default 1e-8 for ${methodsOfKind("deterministic").join(" and ")}, ` +
      "none for the others",
  },
};

export const LANGEVIN_FLAGS: Flags = {
  paths: { value: "N", help: "the number of paths" },
  dt: { value: "DT", help: "the time step; by default chosen to keep the bias under the noise" },
  scheme: { value: "S", help: "exact (default), paper or naive" },
  seed: { value: "S", help: "a whole number, which alone decides the result" },
  threads: { value: "N", help: "the most threads to use; default: all cores" },
};

/** Reads {@link GRID_FLAGS} and {@link LANGEVIN_FLAGS}. Times become membrane times. */
export function readSolveOptions(args: Arguments): SolveOptions {
  const clock = readClock(args);
  const tMax = clock.modelTime("t-max", HORIZON_RANGE);
  const step = clock.modelTime("step", { above: 0 });
  // The library would say the same, but in membrane times, which the user may never have typed.
  if (step !== undefined && tMax !== undefined && step > tMax) {
    throw new InputError(
      `--step is ${args.text("step")}; give at most --t-max, ${args.text("t-max")}`,
    );
  }
  return {
    tMax,
    step,
    tol: args.number("tol", { above: 0, below: 1 }),
    paths: args.number("paths", { min: 1, integer: true }),
    dt: clock.modelTime("dt", { above: 0 }),
    scheme: args.choice("scheme", ["exact", "paper", "naive"] as const),
    seed: args.number("seed", { integer: true }),
    threads: args.number("threads", { min: 1, integer: true }),
  };
}
