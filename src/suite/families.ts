/** The models that people run, each as a set of features and ranges. */
import { requireChoice } from "../model/validate.ts";
import { type Bounds, type Domain, type Feature, makeDomain, type Ranges } from "./domain.ts";

/**
 * `neuron`: the leaky neuron under one tone. `wiener`: constant drift without leak, between two
 * constant bounds. `decision`: two bounds that may collapse, with a leak and a spread start.
 */
export type Family = "neuron" | "wiener" | "decision";

interface Preset {
  features: Feature[];
  /** Where problems are drawn. A property may go a little beyond. */
  bounds: Partial<Bounds>;
  /** What defines the model, so that no request leaves it. */
  ranges: Ranges;
}

/** With unit variance, these are bounds 0.7 to 4.2 apart and drifts up to 4, for up to 8 seconds. */
const TWO_CHOICES = {
  bounds: { threshold: [0.3, 3], gap: [0.5, 3], barrier: [-16, 16], tMax: [0.5, 8] },
  ranges: { lowerGap: [0.5, 3], amplitude: [0, 0] },
} as const;

const PRESETS: Record<Family, Preset> = {
  neuron: { features: [], bounds: {}, ranges: {} },
  wiener: {
    features: ["threshold"],
    bounds: TWO_CHOICES.bounds,
    ranges: { ...TWO_CHOICES.ranges, leak: [0, 0] },
  },
  decision: {
    features: ["threshold", "moving-threshold", "decays", "leak", "startWidth"],
    bounds: { ...TWO_CHOICES.bounds, leak: [-2, 4] },
    ranges: TWO_CHOICES.ranges,
  },
};

export const FAMILIES = Object.keys(PRESETS) as Family[];

/** The family's domain, with the user's features added and the user's ranges laid over it. */
export function withFamily(own: Domain, family: Family): Domain {
  const { features, bounds, ranges } = PRESETS[requireChoice("family", family, FAMILIES)];
  const usual = { ...ranges };
  if (own.ranges.lower) delete usual.lowerGap;
  if (own.features.includes("tones")) delete usual.amplitude;
  return makeDomain(
    { ...own.bounds, ...bounds },
    { ...usual, ...own.ranges },
    [...features, ...own.features],
    own.paths,
  );
}
