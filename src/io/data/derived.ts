/** The columns of a curve that follow from the others: its rate, and logarithms beside plain values. */
import { accuracyFor, DEFAULT_CURVE_TOLERANCE } from "../../check/curve_evidence.ts";
import type { CurveData } from "../../check/data.ts";
import { brief, lawFor } from "../../check/evidence.ts";
import { parseProblem } from "../../model/problem.ts";
import { LOG_NAMES } from "../../solvers/solver.ts";
import type { Column } from "./column.ts";
import { scaleOf, valueRounding } from "./curves.ts";
import type { Audit } from "./doubts.ts";
import { columnsFlag, recast } from "./roles.ts";
import type { Rows } from "./rows.ts";
import { largest } from "./shape.ts";

/** `solve` vouches for no finer a rate than this, and writes 0 for one under this many tolerances. */
const RATE = { finest: 1e-5, zeroBelow: 100 };
/** Far in a tail, a plain value may have no more than its first digit right. */
const TAIL_FACTOR = 2;
/** What a survival loses if it is computed as 1 − F. */
const CANCELLATION = 4 * Number.EPSILON;

/** A value of a curve, and how far it may be off. */
type Estimate = [value: number, slack: number];

/** The rate must be g/P. The reference supplies whichever of the two the file lacks. */
function rateAudit(rows: Rows, column: Column, data: CurveData): Audit {
  return (problem, { tol = DEFAULT_CURVE_TOLERANCE, tau = 1 }) => {
    const t = Float64Array.from(data.t);
    const [scale, rounding] = [scaleOf(rows, column), valueRounding(rows.cut(column))];
    const law = lawFor(parseProblem(problem), accuracyFor(tol), largest(t) / tau);
    const reference = {
      density: (time: number): number => law.density(time / tau) / tau,
      survival: (time: number): number => law.survival(time / tau),
    };
    const peak = largest(data.density ? Float64Array.from(data.density) : t.map(reference.density));
    const estimate = (key: "density" | "survival", row: number): Estimate => {
      const allowed = key === "density" ? tol * peak : tol;
      const own = data[key]?.[row];
      if (own !== undefined) {
        // A solver writes 0 for what is under its error.
        const unknown = own <= 0 ? allowed : key === "survival" ? CANCELLATION : 0;
        return [own, (data.rounding?.[key]?.[row] ?? 0) + unknown];
      }
      const [value, moved] = [0, data.rounding?.t?.[row] ?? 0].map((blur) =>
        reference[key](t[row] + blur)
      );
      return [value, allowed + Math.abs(moved - value)];
    };
    for (const [row, written] of column.values.entries()) {
      if (Number.isNaN(written)) continue;
      const rate = written * scale;
      const share = Math.max(RATE.finest, rate === 0 ? RATE.zeroBelow * tol : tol);
      const allowed = share * (peak + Math.abs(rate)) + rounding[row] * scale;
      const [[g, gSlack], [p, pSlack]] = [estimate("density", row), estimate("survival", row)];
      const slack = allowed * Math.abs(p) + gSlack + (Math.abs(rate) + allowed) * pSlack;
      if (Math.abs(rate * p - g) <= slack) continue;
      // Where few paths are left, a rate may be better than the two values that it comes from.
      const expected = reference.density(t[row]) / reference.survival(t[row]);
      if (Math.abs(rate - expected) <= allowed) continue;
      return `${column.place(row)}: ${column.name} is ${brief(written, 6)}, but the density over ` +
        `the survival is ${brief((p > 0 ? g / p : expected) / scale, 6)}; correct it, or give ` +
        `${columnsFlag(rows.reading.roles)} to leave it out`;
    }
  };
}

/** A logarithm must agree with the plain value, also in the tails that the tolerance does not reach. */
function logAudit(rows: Rows, column: Column, key: keyof typeof LOG_NAMES, data: CurveData): Audit {
  const { roles } = rows.reading;
  const plain = rows.column(key) ?? rows.column("cdf")!;
  return (_, { tol = DEFAULT_CURVE_TOLERANCE }) => {
    const values = Float64Array.from(data[key]!);
    const [scale, rounding] = [scaleOf(rows, column), valueRounding(column)];
    const allowed = key === "survival" ? tol : tol * largest(values);
    for (const [row, value] of values.entries()) {
      const log = /^-inf/i.test(column.text(row)) ? -Infinity : column.values[row];
      if (Number.isNaN(log)) continue;
      const implied = scale * Math.exp(log);
      const inTail = value > 0 ? (TAIL_FACTOR - 1) * Math.min(value, implied) : Infinity;
      const slack = Math.min(allowed, inTail) + (data.rounding?.[key]?.[row] ?? 0) +
        (implied && implied * Math.expm1(rounding[row])) +
        (roles[plain.index] === "cdf" ? CANCELLATION : 0);
      if (implied < Infinity && Math.abs(implied - value) <= slack) continue;
      return `${column.place(row)}: ${plain.name} passes but ${column.name} disagrees with it; ` +
        `give ${columnsFlag(recast(roles, plain))} to check the logarithm instead, or ` +
        `${columnsFlag(recast(roles, column))} to leave it out`;
    }
  };
}

export function* derivedAudits(rows: Rows, data: CurveData): Generator<Audit> {
  const { rate } = rows.reading;
  if (rate) yield rateAudit(rows, rate, data);
  for (const key of Object.keys(LOG_NAMES) as (keyof typeof LOG_NAMES)[]) {
    const column = rows.column(LOG_NAMES[key]);
    const hasPlain = rows.column(key) ?? (key === "survival" && rows.column("cdf"));
    if (column && hasPlain) yield logAudit(rows, column, key, data);
  }
}
