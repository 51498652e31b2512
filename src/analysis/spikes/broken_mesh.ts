/** The cells for a drive with jumps or kinks. They are heuristic: the passes measure what they give. */
import { breaksOf, Cells, edgesOf } from "./cells.ts";
import type { Task } from "./task.ts";

export interface BrokenMesh {
  /** The jumps and kinks after 0 and up to the period. */
  breaks: number[];
  /** Times of restart. They narrow before a break, which cuts ever earlier into the wait. */
  restarts: Cells;
  /** Times of spikes. They narrow after a break, where the density goes like a power of √t. */
  spikes: Cells;
  /** Lags between which the start of any wait is resolved. */
  lags: number[];
}

const FIRST_ORDER = 6;
const HIGHEST_ORDER = 14;
/** A cell of the first level is this many times as wide as its distance from a break. */
const FIRST_GROWTH = 2;
/** From level to level, graded cells narrow by the one factor and even cells by the other. */
const NARROWING = { graded: 1.2, even: 1.45 };
/** The first cell after a jump, as a part of the time that the density takes to respond. */
const FIRST_AFTER_JUMP = { part: 0.02, narrowing: 3 };
/** A first cell of width w errs like w^(3/2) after a jump, but only like w^(5/2) after a kink. */
const KINK_EXPONENT = 3 / 5;
/** A smaller step of the headroom, in deviations, is a kink but for rounding. */
const SMALLEST_JUMP = 1e-9;

/** 0, `first`, and then steps of `growth` times the distance so far, while they are under `widest`. */
function graded(first: number, growth: number, widest: number, reach: number): number[] {
  const distances = [0];
  for (let x = first; x < reach && x * growth / (1 + growth) < widest; x *= 1 + growth) {
    distances.push(x);
  }
  return distances;
}

/** Chebyshev's nodes with the left end, which ties a cell to the last even if waits are far shorter. */
function leftPattern(order: number): number[] {
  return Array.from({ length: order }, (_, j) => Math.sin(Math.PI * j / (2 * order - 1)) ** 2);
}

/** Each `level`, from 0 on, is finer than the one before in every respect. */
export function brokenMesh({ firing, period, leastGap }: Task, level: number): BrokenMesh {
  const { leak, noise, noiseScale, headroom, refractory } = firing;
  const breaks = breaksOf(firing, period);
  const omega = Math.max(headroom.fastestOmega, noiseScale?.fastestOmega ?? 0);
  const order = Math.min(FIRST_ORDER + 2 * level, HIGHEST_ORDER);
  const growth = FIRST_GROWTH / NARROWING.graded ** level;
  const widest = Math.min(period / 2, Math.PI / omega) / NARROWING.even ** level;
  // A wait sets in like exp(−onset/lag), unless the drift gets there first.
  const onset = Math.min(1 / leak, leastGap ** 2 / (4 * noise));
  const shortestLag = onset * growth / 8;

  const [restartCuts, spikeCuts]: number[][] = [[], []];
  breaks.forEach((t, i) => {
    const previous = breaks[i - 1] ?? breaks[breaks.length - 1] - period;
    const [before, after] = [t - previous, (breaks[i + 1] ?? breaks[0] + period) - t];
    const arriving = headroom.segment(t - before / 2).value(before / 2);
    const jump = Math.abs(headroom.segment(t + after / 2).value(-after / 2) - arriving);
    const part = FIRST_AFTER_JUMP.part / FIRST_AFTER_JUMP.narrowing ** Math.min(level, order);
    const first = Math.min(onset, after, noise / jump ** 2) *
      part ** (noiseScale || jump > SMALLEST_JUMP * Math.sqrt(noise) ? 1 : KINK_EXPONENT);
    restartCuts.push(...graded(shortestLag, growth, widest, before).map((x) => t - x));
    spikeCuts.push(...graded(first, growth, widest, after).map((x) => t + x));
    // The spikes that a break causes are followed by others, one refractory time later.
    const echo = graded(2 * shortestLag, growth, widest, Math.min(refractory, after));
    spikeCuts.push(...echo.map((x) => t + refractory + x));
  });
  return {
    breaks,
    restarts: Cells.gauss(edgesOf(period, restartCuts, widest), order),
    spikes: new Cells(edgesOf(period, spikeCuts, widest), leftPattern(order)),
    lags: graded(shortestLag / 4, growth / 2, Infinity, period),
  };
}
