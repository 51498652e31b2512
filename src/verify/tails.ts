/** Grades ln g where g is small, against the reference's logarithms. */
import { InputError } from "../model/errors.ts";
import { spread } from "../numerics/spread.ts";
import { jumpsAt } from "../suite/jumps.ts";
import type { Exchange } from "../suite/ledger.ts";
import type { Fixture } from "../suite/test_case.ts";
import type { TailBand, Tails } from "./accuracy.ts";
import { largestOf, median } from "./grade.ts";
import type { SubjectTrial } from "./trial.ts";

/** The edges of the bands, as fractions of the peak. */
const DEPTHS = [1e-2, 1e-5, 1e-10, 1e-30, 1e-300];
/** Under this a double loses digits, so a solver without `logDensity` cannot be blamed. */
const SMALLEST_LOG = -700;
const MOST_DIGITS = 8;
const TOLERANCE = 10 ** -MOST_DIGITS;
/** The early tail is over within a few steps, so all of the first are read. */
const TIMES = { first: 20, spread: 60 };

interface TailPoint {
  tail: "early" | "late";
  /** ln(g/peak). */
  depth: number;
  error: number;
}

/** Undefined if the reference cannot give the logarithms. */
async function tailPoints(
  { subject, referenceSolver }: Fixture,
  { entry: { question: { problem } }, seen }: Exchange,
): Promise<TailPoint[] | undefined> {
  const { t, density, logDensity } = seen!;
  const first = t.slice(0, TIMES.first).keys();
  const read = [...new Set([...first, ...spread(t.length, TIMES.spread)])].slice(1)
    .filter((i) => !jumpsAt(problem, t[i])).sort((a, b) => a - b);
  const at = read.map((i) => t[i]);
  const truth = await referenceSolver.logs?.(problem, at, TOLERANCE);
  if (!truth?.logDensity || !(truth.errorEstimate <= TOLERANCE)) return;
  const own = (await subject.logs?.(problem, at, TOLERANCE))?.logDensity ??
    read.map((i) => logDensity?.[i] || Math.log(density![i]));
  const expected = [...truth.logDensity];
  const peak = Math.max(...expected.filter(Number.isFinite));
  const isBulk = (value: number): boolean => value > peak + Math.log(DEPTHS[0]);
  const [rise, fall] = [expected.findIndex(isBulk), expected.findLastIndex(isBulk)];
  return expected.flatMap((value, k): TailPoint[] => {
    if (!(value > SMALLEST_LOG) || (k >= rise && k <= fall)) return [];
    const error = Math.abs(own[k] - value);
    const tail = k < rise ? "early" : "late";
    return [{ tail, depth: value - peak, error: error < 1 ? error : 1 }];
  });
}

/** Rounded down to a tenth. */
function digitsOf(error: number): number {
  return Math.min(MOST_DIGITS, Math.floor(Math.abs(10 * Math.log10(error))) / 10);
}

function bandsOf(points: TailPoint[]): TailBand[] {
  return DEPTHS.slice(1).flatMap((to, k) => {
    const from = DEPTHS[k];
    const errors = points.filter(({ depth }) => depth <= Math.log(from) && depth > Math.log(to))
      .map(({ error }) => error);
    if (errors.length === 0) return [];
    const [digits, medianDigits] = [largestOf(errors), median(errors)].map(digitsOf);
    return [{ from, to, points: errors.length, digits, medianDigits }];
  });
}

/** Reads the answers to the first evenly spread problems, for as long as it `hasTime`. */
export async function gradeTails(
  { ledger, fixture }: SubjectTrial,
  hasTime: () => boolean,
): Promise<Tails | undefined> {
  const found: TailPoint[][] = [];
  for (const exchange of ledger.firstEven) {
    if (!exchange.seen?.density || !exchange.entry.judgement || !hasTime()) continue;
    const points = await tailPoints(fixture, exchange).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
    if (points) found.push(points);
  }
  if (found.length === 0) return;
  const { early = [], late = [] } = Object.groupBy(found.flat(), ({ tail }) => tail);
  const problems = found.length;
  return { problems, mostDigits: MOST_DIGITS, early: bandsOf(early), late: bandsOf(late) };
}
