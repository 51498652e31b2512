/** What the paper says of its derivation and its numerical methods. */
import { type ClaimTest, fraction, NEGLIGIBLE, number, ORDER_OF_MAGNITUDE } from "./claim.ts";
import { PHASE_NAMES } from "./grid_figures.ts";
import type { MeasuredSet } from "./measure.ts";

/** An identity should hold to rounding, or to the accuracy of a numerical derivative. */
const IDENTITY = 1e-9;

export const METHOD_CLAIMS: ClaimTest[] = [
  {
    id: "floquet-gap",
    source: "Section 2",
    statement: "A large gap parts the first Floquet exponent from the others, which are of " +
      "order −1 or below.",
    findings: ({ slow, fast }) =>
      [slow, fast].flatMap(({ name, floquet: { mu1, mu2 } }) => [
        number(`${name}: μ₁`, mu1),
        number(`${name}: μ₂`, mu2, { max: -1 }),
        number(`${name}: μ₂/μ₁`, mu2 / mu1, { min: ORDER_OF_MAGNITUDE }),
      ]),
  },
  {
    id: "adiabatic-exponent",
    source: "Section 2",
    statement: "For slow driving, μ₁ is the mean of the instantaneous eigenvalue λ₁ over a period.",
    findings({ slow, fast }) {
      const error = (set: MeasuredSet): number => Math.abs(set.errors["frozen-rate"].integrated);
      return [
        fraction(`${slow.name}: error of that mean`, error(slow), { max: NEGLIGIBLE }),
        fraction(`${fast.name}: error of that mean`, error(fast)),
      ];
    },
  },
  {
    id: "erf-formula",
    source: "Section 2",
    statement: "The trial function of the linearised potential gives the erf formula for λ₁.",
    findings: ({ quotientGap }) => [
      number("largest relative difference from the quotient by quadrature", quotientGap, {
        max: IDENTITY,
      }),
    ],
  },
  {
    id: "crossing-probability",
    source: "Figure 1",
    statement: "The chance of an unseen crossing, N₂/N₁, is exp(−(a − x)(a − x′)/(D δt)).",
    findings({ step }) {
      const gaps = step.filter(({ x }) => x <= 1).map(({ free, image, absorbed }) =>
        Math.abs(free - image - absorbed) / free
      );
      return [number("largest difference of the two", Math.max(...gaps), { max: IDENTITY })];
    },
  },
  {
    id: "moving-boundary",
    source: "Section 3",
    statement: "The driven process is an undriven one under the boundary " +
      "S(t) = a − A/(1 + ω²)·[cos(ωt + φ) + ω sin(ωt + φ) − exp(−t)].",
    findings: ({ boundary }) =>
      boundary.map(({ error, allowed }, i) =>
        fraction(`paper-fast, φ = ${PHASE_NAMES[i]}: error of g over its peak`, error, {
          max: allowed,
        })
      ),
    note: "The bound is the error estimate of the solvers. Integrating the drive gives exp(−t) " +
      "the factor cos φ + ω sin φ, which is 1 at φ = 0. The term dies out, so it has no bearing " +
      "on figures 4 and 5.",
  },
  {
    id: "methods-agree",
    source: "Figures 2 and 3",
    statement: "The three numerical methods give practically identical results.",
    findings: ({ slow, fast }) =>
      [slow, fast].flatMap(({ name, comparison: { methods }, solutions }) => {
        const report = (wanted: string) => methods.find(({ method }) => method === wanted)!;
        const isRejected = report("langevin").status !== "agrees";
        return [
          number(
            `${name}: fokker-planck from volterra, in g over its peak`,
            report("fokker-planck").difference!.density,
            { max: solutions["fokker-planck"].errorEstimate + solutions.volterra.errorEstimate },
          ),
          number(`${name}: langevin from volterra, in P`, report("langevin").difference!.survival),
          number(`${name}: failed tests of langevin's times`, +isRejected, { min: 0, max: 0 }),
        ];
      }),
    note: "The bounds are the error estimates of the solvers, and the test is that of fpt compare.",
  },
];
