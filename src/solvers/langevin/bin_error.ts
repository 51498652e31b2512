/**
 * How far the average of the density over a bin may be from its value at the centre. This is a
 * heuristic from three signs, each of which sees what the others miss.
 */
import type { Forcing } from "../../numerics/forcing.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import type { Histogram } from "./histogram.ts";
import { densitySensitivity } from "./step_accuracy.ts";

/** A smooth density errs by 1/24 of its second difference; twice that covers the next terms. */
const PER_SECOND_DIFFERENCE = 1 / 12;
/** A narrow window counts as evidence beyond this many standard errors. */
const SIGNIFICANCE = 4;
/** The narrow window is itself an average, so the centre may lie further off than it does. */
const PER_WINDOW_DIFFERENCE = 1.5;

/** Curvature that the grid resolves. The last bin borrows that of its neighbour. */
function fromNeighbours(histogram: Histogram, point: number): number {
  const i = Math.min(point, histogram.bins.points - 2);
  const count = (j: number): number => j > 0 ? histogram.around(j) : 0;
  if (i === 0) return count(1) * PER_SECOND_DIFFERENCE;
  return Math.abs(count(i - 1) - 2 * count(i) + count(i + 1)) * PER_SECOND_DIFFERENCE;
}

/** Peaks and gaps narrower than the bin: windows around the centre hold the wrong share of it. */
function fromWindows(histogram: Histogram, point: number, count: number): number {
  let largest = 0;
  for (let depth = 1; depth < histogram.bins.shells; depth++) {
    const scale = 2 ** depth;
    const scaled = histogram.around(point, depth) * scale;
    const noise = Math.sqrt(Math.max(count, scaled) * (scale - 1));
    largest = Math.max(largest, Math.abs(scaled - count) - SIGNIFICANCE * noise);
  }
  return largest * PER_WINDOW_DIFFERENCE;
}

/** How far a forcing departs from its chord, at the breaks between two times and between them. */
function departureAtBreaks(forcing: Forcing, from: number, to: number): number {
  let segment = forcing.segment(from);
  if (segment.end >= to) return 0;
  const first = segment.value(0);
  const slope = (forcing.at(to) - first) / (to - from);
  let largest = 0;
  for (let t = from; t < to; t = segment.end, segment = forcing.segment(t)) {
    const length = Math.min(segment.end, to) - t;
    for (const elapsed of [0, length / 2, length]) {
      const chord = first + slope * (t - from + elapsed);
      largest = Math.max(largest, Math.abs(segment.value(elapsed) - chord));
    }
  }
  return largest;
}

/** The share of a tone's amplitude by which it departs from its chord over a bin. */
function toneDeparture(omega: number, step: number): number {
  return Math.min(2, (omega * step) ** 2 / 8);
}

/** The relative ripple from jumps and fast tones, which may be too fine to show in the counts. */
function fromDrive(noise: number, headroom: Forcing, time: number, step: number): number {
  const b = headroom.at(time);
  let ripple = departureAtBreaks(headroom, time - step / 2, time + step / 2) *
    densitySensitivity(noise, b, step);
  for (const { amplitude, omega } of headroom.parts.tones) {
    const departure = Math.abs(amplitude) * toneDeparture(omega, step);
    ripple += departure * densitySensitivity(noise, b, Math.min(step, 2 / omega));
  }
  // Without departure there is none, even where the noise has faded to 0.
  return Math.min(ripple || 0, 1);
}

/** The same from the noise, to which the density is proportional over short times. */
function fromNoise(scale: Forcing, time: number, step: number): number {
  const [from, to] = [time - step / 2, time + step / 2];
  let departure = departureAtBreaks(scale, from, to);
  for (const { amplitude, omega } of scale.parts.tones) {
    departure += Math.abs(amplitude) * toneDeparture(omega, step);
  }
  if (departure === 0) return 0;
  // A pulse of noise on the grid time can lift the density there to many times its average.
  const centre = scale.at(time);
  const typical = Math.min(centre, (scale.at(from) + scale.at(to)) / 2);
  return Math.min(departure, centre) / typical;
}

/** The error of the bin around a grid time after 0 at the bound with this headroom, as a number of passages. */
export function binError(
  { noise, noiseScale }: ReducedProblem,
  headroom: Forcing,
  histogram: Histogram,
  point: number,
): number {
  const { step } = histogram.bins;
  const count = histogram.around(point);
  const resolved = fromNeighbours(histogram, point);
  if (count === 0) return resolved;
  const time = point * step;
  const ripple = fromDrive(noise * (noiseScale?.at(time) ?? 1), headroom, time, step) +
    (noiseScale ? fromNoise(noiseScale, time, step) : 0);
  return Math.max(resolved + count * ripple, fromWindows(histogram, point, count));
}
