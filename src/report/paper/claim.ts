/** A statement of the paper, what we measured, and the verdict that follows. */
import { decimal, scientific } from "../plot/text.ts";
import type { Measurements } from "./measure.ts";

/** The paper judges in words. We read "good", "modest" and "small" as within this fraction… */
export const MODEST = 0.1;
/** …"negligible" as within this one… */
export const NEGLIGIBLE = 0.01;
/** …and "much larger" or another "order of magnitude" as beyond this factor. */
export const ORDER_OF_MAGNITUDE = 10;

/** One measured number. Without bounds it is only for information. */
export interface Finding {
  what: string;
  value: number;
  /** How it is shown: `percent` is a fraction times 100. */
  unit: "percent" | "degrees" | "number";
  min?: number;
  max?: number;
  /** Whether the value is within its bounds; absent if it has none. */
  met?: boolean;
}

export interface Claim {
  id: string;
  /** Where the paper makes it. */
  source: string;
  statement: string;
  verdict: "holds" | "holds in part" | "does not hold";
  findings: Finding[];
  /** What a reader needs to follow the findings. It never depends on how they came out. */
  note?: string;
}

/** A claim before it is measured. */
export type ClaimTest = Omit<Claim, "verdict" | "findings"> & {
  findings(measurements: Measurements): Finding[];
};

type Bounds = Pick<Finding, "min" | "max">;

function finder(unit: Finding["unit"]): (what: string, value: number, bounds?: Bounds) => Finding {
  return (what, value, bounds) => {
    if (!bounds) return { what, value, unit };
    const met = value >= (bounds.min ?? -Infinity) && value <= (bounds.max ?? Infinity);
    return { what, value, unit, ...bounds, met };
  };
}

export const fraction = finder("percent");
export const angle = finder("degrees");
export const number = finder("number");

/** A claim holds if every bound is met. A value that is NaN meets none. */
export function judge(claim: Omit<Claim, "verdict">): Claim {
  const outcomes = claim.findings.flatMap(({ met }) => met ?? []);
  if (!outcomes.includes(true)) return { ...claim, verdict: "does not hold" };
  return { ...claim, verdict: outcomes.includes(false) ? "holds in part" : "holds" };
}

/** Anything smaller is shown as a power of ten, and never as a percentage. */
const SMALLEST_PLAIN = 1e-4;

export function showValue(value: number, unit: Finding["unit"]): string {
  if (value !== 0 && Math.abs(value) < SMALLEST_PLAIN) return scientific(value, 2);
  if (unit === "percent") return `${decimal(100 * value, 3)}%`;
  return decimal(value, 3) + (unit === "degrees" ? "°" : "");
}

/** The bounds of a finding in words; empty if it has none. */
export function showBounds({ min, max, unit }: Finding): string {
  const [low, high] = [min, max].map((end) => end === undefined ? "" : showValue(end, unit));
  if (low && high) return low === high ? `= ${low}` : `${low} to ${high}`;
  return low ? `≥ ${low}` : high && `≤ ${high}`;
}
