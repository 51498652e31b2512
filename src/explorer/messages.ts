/** What the page and its worker say to each other. */
import type { Chart, Series } from "../report/plot/chart.ts";

/** A run of `fpt`. The worker reads it as the command line does, so both give the same numbers. */
export interface Call {
  command: "solve" | "check" | "fit";
  flags: Record<string, string>;
  /** The JSON of a flag whose value is "-". */
  stdin?: string;
  file?: File;
}

/** The curves of one method, in the unit of time of the sliders. */
export interface Curves {
  t: Float64Array;
  density: Float64Array;
  lowerDensity?: Float64Array;
  survival: Float64Array;
  rate: Float64Array;
  warnings: string[];
}

export interface Formula extends Curves {
  /** The largest errors: of g as a fraction of its peak, and of P. */
  errors: { density: number; survival: number };
  /** That of g once the start is forgotten, if the horizon is so long. */
  late?: { from: number; density: number };
}

export type Line = Pick<Series, "x" | "y">;

/** Sample paths and what confines them. */
export interface Scene {
  paths: (Line & { hasEnded: boolean })[];
  bounds: Line[];
  /** The minimum of the potential, if it has one. */
  minimum?: Line;
}

export interface Solved {
  exact: Curves & { errorEstimate: number; converged: boolean };
  /** Or why it does not apply. */
  formula: Formula | string;
  scene: Scene;
  /** The lowest and the highest ΔU/D in a cycle of the drive. Not for two bounds. */
  barrier?: number[];
  /** The dimensionless problem, as JSON. */
  problem: string;
}

/** A verdict or a fit. */
export interface Finding {
  headline: string;
  passed: boolean;
  /** What the command prints. */
  text: string;
  chart: Chart;
  estimates?: Record<string, number>;
}

export type Reply<Result> = { progress: number } | { result: Result } | { error: string };
