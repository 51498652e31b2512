/** What the paper says of its formula on the two parameter sets. */
import { FORMULA_NAMES } from "../../theory/rate_formulas.ts";
import {
  angle,
  type ClaimTest,
  type Finding,
  fraction,
  MODEST,
  NEGLIGIBLE,
  number,
} from "./claim.ts";
import type { MeasuredSet } from "./measure.ts";
import { type ApproximationErrors, sum } from "./periodic_errors.ts";

/** The start is forgotten as e^(−t), so to under 1% by this time. */
const TRANSIENT = 5;
/** An effect counts as cancelled or explained if at most this part of it is left. */
const MOSTLY_GONE = 0.5;
/** The paper gives A/D to two digits. */
const PRINTED_RATIO = { min: 1.45, max: 1.55 };

function erf({ errors }: MeasuredSet): ApproximationErrors {
  return errors["erf-rate"];
}

function densityFindings({ name, solutions }: MeasuredSet): Finding[] {
  const { volterra: truth, "erf-rate": formula } = solutions;
  const largest = (curve: "density" | "survival", from: number): number =>
    Math.max(
      ...truth.t.map((t, i) => t < from ? 0 : Math.abs(formula[curve][i] - truth[curve][i])),
    );
  const peak = Math.max(...truth.density);
  return [
    fraction(
      `${name}: error of g over its peak, from t = ${TRANSIENT} on`,
      largest("density", TRANSIENT) / peak,
      { max: MODEST },
    ),
    fraction(`${name}: the same from t = 0 on`, largest("density", 0) / peak),
    number(`${name}: largest error of P`, largest("survival", 0), { max: MODEST }),
  ];
}

function peakExcess({ solutions }: MeasuredSet): number {
  const [formula, truth] = [solutions["erf-rate"], solutions.volterra].map(({ t, rate }) =>
    Math.max(...rate.filter((_, i) => t[i] >= TRANSIENT))
  );
  return formula / truth - 1;
}

function sinusoidFindings(set: MeasuredSet): Finding[] {
  const { relative } = erf(set);
  const mean = (f: (value: number, phase: number) => number): number =>
    sum(relative.map((value, i) => f(value, 2 * Math.PI * set.cycle[i]))) / relative.length;
  const offset = mean((value) => value);
  const [a, b] = [Math.cos, Math.sin].map((wave) =>
    2 * mean((value, phase) => value * wave(phase))
  );
  const share = (a * a + b * b) / 2 / mean((value) => (value - offset) ** 2);
  const lead = Math.atan2(-b, a) * 180 / Math.PI;
  return [
    fraction(`${set.name}: variance in the first harmonic`, share, { min: 1 - MODEST }),
    angle(`${set.name}: its lead on the drive`, lead, {
      min: 90 * (1 - MODEST),
      max: 90 * (1 + MODEST),
    }),
    fraction(`${set.name}: offset`, offset),
  ];
}

export const ACCURACY_CLAIMS: ClaimTest[] = [
  {
    id: "density-slow",
    source: "Figure 2, left",
    statement: "With a high barrier and slow driving the formula gives the density extremely well.",
    findings: ({ slow }) => densityFindings(slow),
  },
  {
    id: "density-fast",
    source: "Figure 2, right",
    statement: "It still works well with a low barrier and fast driving.",
    findings: ({ fast }) => densityFindings(fast),
  },
  {
    id: "overestimate",
    source: "Figure 3, top",
    statement: "The formula overestimates the rate at its maximum, so the density decays too fast.",
    findings: ({ slow, fast }) =>
      [slow, fast].flatMap((set) => [
        fraction(`${set.name}: error at the maximum`, erf(set).atMaximum, { min: 0 }),
        fraction(`${set.name}: excess of the formula's own maximum`, peakExcess(set)),
        fraction(`${set.name}: error of the decay rate`, erf(set).integrated, { min: 0 }),
      ]),
    note: "Here and below, the error at the maximum is taken at the time of the true maximum.",
  },
  {
    id: "time-shift",
    source: "Figure 3, top",
    statement: "The true maxima come later: negligibly so at ω = 0.05, and markedly at ω = 0.5.",
    findings: ({ slow, fast }) => [
      fraction(`${slow.name}: lag over the period`, erf(slow).lag, { min: 0, max: NEGLIGIBLE }),
      fraction(`${fast.name}: lag over the period`, erf(fast).lag, { min: NEGLIGIBLE }),
    ],
  },
  {
    id: "error-shape",
    source: "Figure 3, middle",
    statement: "The relative error is roughly a sinusoid, shifted by π/2 from the drive, plus an " +
      "offset.",
    findings: ({ slow, fast }) => [slow, fast].flatMap(sinusoidFindings),
  },
  {
    id: "errors-cancel",
    source: "Figure 3, middle right",
    statement: "The huge error under fast driving is much smaller at the maxima, and cancels in " +
      "the integral of the rate.",
    findings({ fast }) {
      const { largest, atMaximum, integrated, uncancelled } = erf(fast);
      return [
        fraction("largest error of the rate", largest),
        fraction("error at the maximum", Math.abs(atMaximum), { max: MOSTLY_GONE * largest }),
        fraction("error of ∫κ if nothing cancelled", uncancelled),
        fraction("error of ∫κ", Math.abs(integrated), { max: MOSTLY_GONE * uncancelled }),
      ];
    },
    note: "Each bound is half of the line above it.",
  },
  {
    id: "beyond-limits",
    source: "Sections 3 and 4",
    statement: "The formula is valid beyond linear response, at A/D = 1.5, and beyond weak noise.",
    findings({ slow }) {
      const { problem: { drive, noise }, errors } = slow;
      const largest = (name: keyof typeof errors, bounds: { min?: number; max?: number }) =>
        fraction(`${slow.name}: largest error of ${name}`, errors[name].largest, bounds);
      return [
        number(`${slow.name}: A/D`, drive.tones[0].amplitude / noise, PRINTED_RATIO),
        largest("erf-rate", { max: MODEST }),
        largest("linear-response", { min: erf(slow).largest }),
        largest("weak-noise", { min: erf(slow).largest }),
        largest("driven-weak-noise", { min: erf(slow).largest }),
      ];
    },
    note: "weak-noise is the limit D → 0 of the frozen rate, and driven-weak-noise that of the " +
      "true rate at a fixed frequency.",
  },
  {
    id: "non-adiabatic",
    source: "Section 3",
    statement: "The systematic error comes from the non-adiabatic terms that were left out.",
    findings: ({ slow, fast }) =>
      [slow, fast].flatMap(({ name, errors }) => [
        ...FORMULA_NAMES.map((formula) =>
          fraction(
            `${name}: largest error of ${formula}`,
            errors[formula].largest,
            formula === "corrected-rate"
              ? { max: MOSTLY_GONE * errors["frozen-rate"].largest }
              : undefined,
          )
        ),
        fraction(`${name}: corrected-rate at the maximum`, errors["corrected-rate"].atMaximum),
        fraction(`${name}: corrected-rate in the decay rate`, errors["corrected-rate"].integrated),
      ]),
    note: "corrected-rate is frozen-rate with the first of those terms, which should remove at " +
      "least half of the largest error. Being of first order in ω, it need not gain by every " +
      "measure when the drive is fast.",
  },
];
