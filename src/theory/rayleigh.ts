import { InputError, UnsupportedError } from "../model/errors.ts";
import { requireNumber, show } from "../model/validate.ts";
import {
  gaussRule,
  legendreDerivative,
  legendreSeries,
  legendreSum,
} from "../numerics/legendre.ts";
import { seriesTail } from "../numerics/series_tail.ts";
import { type FrozenPotential, parsePotential } from "./spectrum.ts";

const POINTS = 24;
/** Above the rounding of most formulas, and low enough to give a derivative to about 1e-10. */
const FIT_TOLERANCE = 1e-13;
/** A kink is narrowed down to this fraction of a panel, where it no longer counts. */
const MAX_DEPTH = 30;
/** A kink takes some sixty fits; far more mean a noisy function. */
const MAX_FITS = 20_000;
/** The Gaussian weight has fallen by e^(−72) here, which leaves room for a growing trial function. */
const REACH = 12;
/** A trial function counts as 0 at the threshold below this fraction of its size next to it. */
const BOUNDARY_SLACK = 1e-9;

/** Panels from y = 0 over which the Gaussian weight falls by a few e-foldings at most. */
function panelEdges(height: number): number[] {
  const edges = [0];
  for (let y = 0; (y - height) ** 2 < Math.min(height, 0) ** 2 + REACH ** 2 || y < height;) {
    edges.push(y += 4 / Math.max(2, Math.abs(y - height)));
  }
  return edges;
}

/** ∫f'²·weight and ∫f²·weight, with f replaced by polynomials so that it can be differentiated. */
function quadraticForms(
  f: (y: number) => number,
  weight: (y: number) => number,
  edges: number[],
  jitter: number,
): { gradient: number; norm: number } {
  const { nodes, weights } = gaussRule(POINTS);
  const forms = { gradient: 0, norm: 0 };
  let fits = 0;
  const add = (from: number, width: number, depth: number, outerSize: number): void => {
    const values = nodes.map((x) => f(from + x * width));
    const series = legendreSeries(values);
    const size = Math.max(outerSize, ...values.map(Math.abs));
    const spread = Math.max(...values) - Math.min(...values);
    const allowed = FIT_TOLERANCE * size + jitter * spread / width;
    const misfit = Math.max(
      ...[0, 1].map((x) => Math.abs(legendreSum(series, x) - f(from + x * width))),
    );
    if (seriesTail(series) > allowed || misfit > POINTS * allowed) {
      if (++fits > MAX_FITS || (depth === MAX_DEPTH && spread > 1e-4 * size)) {
        throw new InputError("the trial function jumps or is noisy; give a continuous one");
      }
      if (depth < MAX_DEPTH) {
        for (const half of [0, 0.5]) add(from + half * width, width / 2, depth + 1, size);
        return;
      }
    }
    // Terms at rounding level would only add noise to the slope.
    const kept = series.findLastIndex((c) => Math.abs(c) > 32 * Number.EPSILON * size);
    const slopes = legendreDerivative(series.slice(0, kept + 1));
    nodes.forEach((x, i) => {
      const mass = weights[i] * width * weight(from + x * width);
      forms.gradient += mass * (legendreSum(slopes, x) / width) ** 2;
      forms.norm += mass * values[i] ** 2;
    });
  };
  edges.slice(1).forEach((edge, i) => add(edges[i], edge - edges[i], 0, 0));
  return forms;
}

/**
 * The paper's Rayleigh quotient, eq. (19), as −D·∫φ'²ρ₀ / ∫φ²ρ₀ for a trial function φ(x).
 * It never exceeds λ₁, and equals it for φ₁. φ must be continuous and vanish at the threshold, and
 * must grow far more slowly than 1/√ρ₀.
 *
 * The derivative is numerical. Over a barrier above about 35, φ must reach its plateau smoothly to
 * the last digit, because the quotient is then smaller than the square of that digit.
 *
 * @example The paper's trial function gives the erf rate
 * ```ts
 * import assert from "node:assert/strict";
 * import { erfRate, rayleighQuotient } from "../../mod.ts";
 *
 * const noise = 0.1; // a barrier of 5
 * const quotient = rayleighQuotient({ noise }, (x) => 1 - Math.exp((x - 1) / noise));
 * assert.ok(Math.abs(-quotient / erfRate(5) - 1) < 1e-6);
 * ```
 *
 * @throws {InputError} if φ is not finite, jumps, is 0 throughout or is not 0 at the threshold.
 */
export function rayleighQuotient(potential: FrozenPotential, trial: (x: number) => number): number {
  const { threshold, unit, height } = parsePotential(potential);
  if (typeof trial !== "function") {
    throw new InputError(`the trial function is ${show(trial)}; give a function of x`);
  }
  const f = (y: number): number => {
    const x = threshold - unit * y;
    return requireNumber(`trial(${x})`, trial(x));
  };
  const edges = panelEdges(height);
  if (Math.abs(f(0)) > BOUNDARY_SLACK * Math.abs(f(edges[1]))) {
    throw new InputError(`the trial function is ${f(0)} at the threshold; it must be 0 there`);
  }
  const crest = Math.max(height, 0);
  const weight = (y: number): number => Math.exp((crest - y) * (y + crest - 2 * height) / 2);
  // The rounding of x, in units of √D.
  const jitter = 16 * Number.EPSILON * (Math.abs(threshold) / unit + edges[edges.length - 1]);
  const { gradient, norm } = quadraticForms(f, weight, edges, jitter);
  if (norm > 0 && norm + gradient < Infinity) return -gradient / norm;
  throw new UnsupportedError(
    `the trial function has the squared norm ${norm}; scale it to about 1`,
  );
}
