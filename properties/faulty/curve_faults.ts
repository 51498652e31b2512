/** Mistakes in solvers that return curves. Most are made on purpose around a correct solver. */
import { erfcx } from "../../src/numerics/erfcx.ts";
import type { JsonProblem } from "../../src/model/presets.ts";
import { levelAt } from "../../src/model/problem.ts";
import type { FullSignal, Tone } from "../../src/model/signal.ts";
import { solve } from "../../src/solvers/methods.ts";
import { trapezoidDensity } from "../../scripts/bench/baselines.ts";
import type { Fault, FaultyRequest } from "./fault.ts";

type Curves = Record<"t" | "density" | "survival", Float64Array> & { lowerDensity?: Float64Array };

/** The control: what every fault here would return without its mistake. */
export async function correctCurves({ problem, tMax, step }: FaultyRequest): Promise<Curves> {
  const { t, density, lowerDensity, survival } = await solve(problem, { tMax, step, tol: 1e-5 });
  return { t, density, lowerDensity, survival };
}

/** Solves another problem than the one asked. */
export function misread(change: (problem: JsonProblem) => Partial<JsonProblem>): Fault["solve"] {
  return (request) => {
    const problem = { ...request.problem, ...change(request.problem) };
    problem.start = Math.min(problem.start, levelAt(problem.threshold, 0) - 1e-3);
    return correctCurves({ ...request, problem });
  };
}

function misreadTones(change: (tone: Required<Tone>) => Partial<Tone>): Fault["solve"] {
  return misread(({ drive }) => ({
    drive: { ...drive, tones: drive.tones.map((tone) => ({ ...tone, ...change(tone) })) },
  }));
}

/** Spoils correct curves. */
export function spoil(
  change: (curves: Curves, request: FaultyRequest) => Partial<Curves>,
): Fault["solve"] {
  return async (request) => {
    const curves = await correctCurves(request);
    return { ...curves, ...change(curves, request) };
  };
}

/** With the mean above threshold, Ricciardi's kernel lets an error of the quadrature grow. */
function unstable({ t, density }: Curves, { problem }: FaultyRequest): Float64Array {
  const seed = problem.drive.offset > 1 ? 1e-6 * Math.max(...density) : 0;
  return density.map((g, i) => g + seed * Math.expm1(0.5 * t[i]) * Math.sin(t[i]));
}

/** Values half a step later than their labels, or averaged over the step around them. */
async function halfSteps(
  request: FaultyRequest,
  weights: number[],
): Promise<{ density: number[] }> {
  const { tMax, step } = request;
  const { density } = await correctCurves({ ...request, tMax: tMax + step, step: step / 2 });
  return {
    density: Array.from(
      { length: Math.round(tMax / step) + 1 },
      (_, i) => weights.reduce((sum, w, k) => sum + w * (density[2 * i + k - 1] ?? 0), 0),
    ),
  };
}

function oneMinusErf({ problem, tMax, step }: FaultyRequest): Omit<Curves, "t"> {
  const rateAt = (t: number): number => {
    const barrier = (1 - levelAt(problem.drive, t)) ** 2 / (2 * problem.noise);
    const erf = 1 - Math.exp(-barrier) * erfcx(Math.sqrt(barrier));
    return barrier === 0 ? 1 : barrier * (1 - erf) / -Math.expm1(-barrier);
  };
  const t = Float64Array.from({ length: Math.round(tMax / step) + 1 }, (_, i) => i * step);
  let integral = 0;
  const survival = t.map((time, i) => Math.exp(-(integral += i && step * rateAt(time - step / 2))));
  return { density: t.map((time, i) => rateAt(time) * survival[i]), survival };
}

/** The threshold a(t) absorbed as I − a + 1, without its derivative. */
function withoutDerivative({ drive, threshold, start }: JsonProblem): Partial<JsonProblem> {
  if (typeof threshold === "number") return {};
  const opposed = threshold.tones.map((tone) => ({ ...tone, amplitude: -tone.amplitude }));
  const moved: FullSignal = {
    ...drive,
    offset: drive.offset - threshold.offset + 1,
    slope: drive.slope - threshold.slope,
    tones: [...drive.tones, ...opposed],
  };
  return { drive: moved, threshold: 1, start: start - levelAt(threshold, 0) + 1 };
}

export const CURVE_FAULTS: Fault[] = [
  {
    name: "printed-boundary",
    mistake: "the paper's S(t) as printed, whose e^(−t) lacks the factor cos φ + ω sin φ",
    exposedBy: "half-turn",
    // That boundary is the right one for another start.
    solve: misread(({ start, drive }) => ({
      start: drive.tones.reduce(
        (x, { amplitude, omega, phase }) =>
          x + amplitude * (Math.cos(phase) + omega * Math.sin(phase) - 1) / (1 + omega ** 2),
        start,
      ),
    })),
  },
  {
    name: "half-noise",
    mistake: "√D for √(2D)",
    exposedBy: "threshold-at-mean",
    solve: misread(({ noise }) => ({ noise: noise / 2 })),
  },
  {
    name: "noise-as-deviation",
    mistake: "D taken for a standard deviation",
    exposedBy: "scaling",
    solve: misread(({ noise }) => ({ noise: noise ** 2 })),
  },
  {
    name: "flipped-phase",
    mistake: "cos(ωt − φ) for cos(ωt + φ)",
    exposedBy: "agreement",
    solve: misreadTones(({ phase }) => ({ phase: -phase })),
  },
  {
    name: "phase-in-degrees",
    mistake: "the phase read as degrees",
    exposedBy: "full-turn",
    solve: misreadTones(({ phase }) => ({ phase: phase * Math.PI / 180 })),
  },
  {
    name: "omega-as-frequency",
    mistake: "ω taken for a frequency in cycles",
    exposedBy: "agreement",
    solve: misreadTones(({ omega }) => ({ omega: 2 * Math.PI * omega })),
  },
  {
    name: "rounded-omega",
    mistake: "ω rounded to one decimal",
    exposedBy: "periodic-rate",
    solve: misreadTones(({ omega }) => ({ omega: Number(omega.toFixed(1)) })),
  },
  {
    name: "opposed-offset",
    mistake: "the offset subtracted where it should be added",
    exposedBy: "more-drive",
    solve: misread(({ drive }) => ({ drive: { ...drive, offset: -drive.offset } })),
  },
  {
    name: "opposed-start",
    mistake: "the start measured downwards",
    exposedBy: "higher-start",
    solve: misread(({ start }) => ({ start: -start })),
  },
  {
    name: "leak-to-start",
    mistake: "the leak pulls towards the reset, not towards rest",
    exposedBy: "forgets-start",
    solve: misread(({ start, drive }) => ({ drive: { ...drive, offset: drive.offset + start } })),
  },
  {
    name: "fixed-threshold",
    mistake: "the threshold fixed at 1",
    exposedBy: "shifting",
    features: ["threshold"],
    solve: misread(() => ({ threshold: 1 })),
  },
  {
    name: "no-threshold-velocity",
    mistake: "a moving threshold folded into the drive without da/dt",
    exposedBy: "moving-threshold",
    features: ["moving-threshold"],
    solve: misread(withoutDerivative),
  },
  {
    name: "one-minus-erf",
    mistake: "1 − erf for erfc in the paper's rate",
    exposedBy: "erf-accurate",
    formula: "erf-rate",
    solve: oneMinusErf,
  },
  {
    name: "renormalised",
    mistake: "the density renormalised to the window",
    exposedBy: "longer-horizon",
    solve: spoil(({ density, survival }) => ({
      density: density.map((g) => g / Math.max(1 - survival.at(-1)!, 1e-12)),
    })),
  },
  {
    name: "unstable-tail",
    mistake: "an error that grows in the tail when the mean is above threshold",
    exposedBy: "positivity",
    solve: spoil((curves, request) => ({ density: unstable(curves, request) })),
  },
  {
    name: "clipped-tail",
    mistake: "the same, hidden by clipping the density at 0",
    exposedBy: "siegert-mean",
    solve: spoil((curves, request) => ({
      density: unstable(curves, request).map((g) => Math.max(0, g)),
    })),
  },
  {
    name: "scale-error",
    mistake: "the density 0.1% too high",
    exposedBy: "agreement",
    solve: spoil(({ density }) => ({ density: density.map((g) => 1.001 * g) })),
  },
  {
    name: "survival-as-cdf",
    mistake: "1 − P returned for P",
    exposedBy: "survival-falls",
    solve: spoil(({ survival }) => ({ survival: survival.map((p) => 1 - p) })),
  },
  {
    name: "rectangle-rule",
    mistake: "P as 1 − the running sum of g times the output step",
    exposedBy: "finer-grid",
    solve: spoil(({ density }, { step }) => {
      let left = 1;
      return { survival: density.map((g) => left -= g * step) };
    }),
  },
  {
    name: "half-bin-shift",
    mistake: "each value labelled with the start of its bin",
    exposedBy: "agreement",
    solve: (request) => halfSteps(request, [0, 0, 1]),
  },
  {
    name: "bin-average",
    mistake: "bin averages given as point values",
    exposedBy: "finer-grid",
    solve: (request) => halfSteps(request, [1 / 6, 4 / 6, 1 / 6]),
  },
  {
    name: "coarse-trapezoid",
    mistake: "the textbook trapezoid rule, of order 1.5, run on the output grid",
    exposedBy: "agreement",
    solve: ({ problem, tMax, step }) => ({ density: trapezoidDensity(problem, tMax, step) }),
  },
];
