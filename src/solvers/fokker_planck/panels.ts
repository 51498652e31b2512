/** Writes steps as panels. One may take several, because the weight can change much faster than q. */
import { decayOver } from "../../numerics/fast_math.ts";
import { gaussRule, legendreSeries } from "../../numerics/legendre.ts";
import { seriesTail } from "../../numerics/series_tail.ts";
import type { CurveName, Panel } from "../panel.ts";
import { curvesOf } from "../trace.ts";
import type { Pass } from "./pass.ts";
import { read, type Reading, type Step, type Value } from "./reading.ts";
import { NODE_WORK } from "./work.ts";

/** A panel has this many more terms than q has in time, to hold the weight's share of g and P. */
const EXTRA_TERMS = 8;
/** What rounding leaves in the last terms of a series, relative to its size and to its exponent. */
const SERIES_ROUNDING = 16 * Number.EPSILON;
/** Below this, denormal numbers have too few digits to judge a series by. */
const SMALLEST_VALUE = 1e-315;
/** No step needs more halvings than this, except where rounding passes for structure. */
const MOST_SPLITS = 8;
/** Of these, so many are spent on the digits of a small value. */
const RELATIVE_SPLITS = { plain: 2, log: 6 };
/** A curve that spans more than this factor is given by its logarithm. */
const STEEP = 10;
/** P falls by at most e to this power in a panel, so that g/P does not underflow. */
const LARGEST_FALL = 300;
/** A panel's scale is 0 while ln P is above this. */
const UNSCALED = -30;
/** Under this part of the accuracy, a loss of probability is of no account for integrals. */
const NEGLIGIBLE_LOSS = 1e-3;

/** One curve on one panel. */
interface Fit {
  series: number[];
  logs?: number[];
  floor?: number;
  largest: number;
  /** Whether the plain series is right relative to its size. */
  isIntegrable: boolean;
  /** Whether every value that the steps resolve keeps its digits. */
  hasDigits: boolean;
  /** The relative error at each node, if the series misses the tolerance. A finer pass need not lessen it. */
  roughness?: number[];
}

function logOf({ value, logScale }: Value): number {
  return Math.log(value) + logScale;
}

function fitCurve(values: Value[], scale: number, tolerance: number): Fit {
  const factors = values.map(({ logScale }) => decayOver(scale - logScale));
  const plain = values.map(({ value }, i) => value * factors[i]);
  const series = legendreSeries(plain);
  let [least, largest, usual, noise, exponent, doubted] = [Infinity, 0, 0, 0, 0, 0];
  values.forEach(({ value, logScale, doubt, rounding, smallest }, i) => {
    least = Math.min(least, plain[i]);
    largest = Math.max(largest, plain[i]);
    usual = Math.max(usual, (tolerance * smallest + rounding) * factors[i]);
    noise = Math.max(noise, rounding / Math.abs(value));
    exponent = Math.max(exponent, Math.abs(logScale));
    if (!(value > doubt)) doubted++;
  });
  const allowed = tolerance + SERIES_ROUNDING * (1 + 2 * exponent);
  const tail = seriesTail(series);
  const isIntegrable = tail <= allowed * Math.abs(series[0]) + usual + SMALLEST_VALUE;
  const fit = { series, largest, isIntegrable };
  if (doubted === 0 && isIntegrable && largest < STEEP * least && least > 1e-290) {
    return { ...fit, hasDigits: true };
  }
  if (doubted === values.length) return { ...fit, floor: Infinity, hasDigits: true };

  const doubts = values.map(({ doubt, logScale }) => Math.log(doubt) + logScale - scale);
  const floor = Math.max(...doubts);
  const logs = legendreSeries(values.map((value) => logOf(value) - scale));
  const logTail = seriesTail(logs);
  if (logTail <= allowed + noise) {
    const roughness = logTail > allowed ? values.map(() => logTail) : undefined;
    if (doubted === 0) return { ...fit, logs, roughness, hasDigits: true };
    // One floor serves the panel, so it must not hide much that is known.
    const hidden = values.filter((value) => logOf(value) - scale < floor).length;
    return { ...fit, logs, roughness, floor, hasDigits: hidden <= doubted + 1 };
  }
  const roughness = plain.map((value) => (tail + SMALLEST_VALUE) / Math.abs(value));
  const logFloor = Math.log(tail + SMALLEST_VALUE);
  return { ...fit, roughness, floor: Math.max(floor, logFloor), hasDigits: false };
}

/** The panels from `from` to `to`, a stretch that each of the steps covers. */
export function toPanels(steps: readonly Step[], from: number, to: number, pass: Pass): Panel[] {
  const { accuracy, closest, isRelative, stages, work } = pass;
  const origin = Math.max(...steps.map(({ solution }) => solution.coordinates.patch.origin));
  const tolerance = Math.max(...steps.map((step) => step.tolerance));
  const points = steps.reduce((sum, { solution }) => sum + solution.rule.nodes.length, 0);
  const isEarly = steps[0].solution.coordinates.patch.shape === "layer";
  const { nodes } = gaussRule(stages + 1 + EXTRA_TERMS);
  const logNegligible = Math.log(NEGLIGIBLE_LOSS * accuracy) - closest ** 2 / 2;

  function cover(start: number, end: number, splits: number): Panel[] {
    work.spend(nodes.length * points * NODE_WORK, start);
    const rooted = start === origin;
    const readings: Reading[] = [];
    for (const x of nodes) {
      readings.push(read(steps, start, (end - start) * (rooted ? x * x : x), pass));
    }
    const [first, last] = [readings[0], readings[nodes.length - 1]].map((r) => logOf(r.survival));
    const logScale = first < UNSCALED ? first : 0;
    const panel: Panel = { start, end, rooted, logScale, density: [0], survival: [] };
    const isSpent = first < logNegligible && last < first - 1;
    const wantsDigits = splits < RELATIVE_SPLITS[isRelative ? "log" : "plain"];
    let isDone = !(last < first - LARGEST_FALL);
    for (const curve of curvesOf(readings[0] as Required<Reading>)) {
      const values = readings.map((reading) => reading[curve]!);
      const fit = fitCurve(values, logScale, tolerance);
      addCurve(panel, curve, fit);
      if (isRelative) panel.roundings = { ...panel.roundings, [curve]: roundingsOf(values, fit) };
      const isFaint = isEarly && curve !== "survival" &&
        Math.log(fit.largest * (end - start)) + logScale < logNegligible;
      const isSummed = pass.sumsLower && curve !== "density" && "lowerDensity" in readings[0];
      const needsNoSeries = (isSpent || isFaint) && !isSummed &&
        (fit.logs || fit.floor === Infinity);
      if (!(fit.isIntegrable || needsNoSeries) || (wantsDigits && !fit.hasDigits)) isDone = false;
    }
    const middle = origin + ((Math.sqrt(start - origin) + Math.sqrt(end - origin)) / 2) ** 2;
    if (isDone || splits === MOST_SPLITS || !(start < middle && middle < end)) return [panel];
    return [...cover(start, middle, splits + 1), ...cover(middle, end, splits + 1)];
  }

  return cover(from, to, 0);
}

function roundingsOf(values: Value[], { roughness }: Fit): number[] {
  return values.map(({ value, rounding, inherited }, i) =>
    (rounding + inherited) / Math.abs(value) + (roughness?.[i] ?? 0)
  );
}

function addCurve(panel: Panel, curve: CurveName, { series, logs, floor }: Fit): void {
  panel[curve] = series;
  if (logs) panel.logs = { ...panel.logs, [curve]: logs };
  if (floor !== undefined) panel.floors = { ...panel.floors, [curve]: floor };
}
