/** What the name of a column says about it. */
import type { TimeUnit } from "../../model/quantity.ts";

const DENSITY = "(density|dens|g|gt|pdf|fptd|fptpdf|fptdensity|probabilitydensity)";
const SURVIVAL = "(survival|surv|survivor|survival(probability|function)|p|pt|s|st|sf)";

/** For each role, the names that people give it, in lower case and without spaces or signs. */
const NAMES = {
  t: "t|ts|(first)?(passage|hitting|crossing|exit|escape)?times?|fpts?|timestamps?|" +
    "rts?|(reaction|response|decision)times?",
  spike: "spike(time|t|train)?s?|tspikes?",
  interval: "isis?|(interspike)?intervals?",
  step: "(time)?steps?",
  offset: "(time)?offsets?",
  sender: "senders?|(neuron|node|cell|unit|cluster|trial)(s|ids?|index|idx)?|g?ids?|i",
  event: "events?|status|observed|crossed|hit|fired|spiked|absorbed|escaped",
  censored: "(is)?censored|cens|survived|timeout|timedout",
  upper: "upper|bound(ary)?|choice|resp(onse)?|correct",
  lowerTimes: "lowertimes",
  density: `${DENSITY}|upper${DENSITY}|${DENSITY}upper|ft?`,
  survival: SURVIVAL,
  cdf: "cdf|cumulative",
  lowerDensity: `lower${DENSITY}|${DENSITY}lower`,
  logDensity: `(log|ln)${DENSITY}`,
  logSurvival: `(log|ln)${SURVIVAL}`,
  logLowerDensity: `(log|ln)lower${DENSITY}`,
  count: "(upper|bin)?counts?|n|freq(uency)?",
  lowerCount: "lowercounts?",
  from: "from|left|lower|(bin|t)(left|start|lo|low)|leftedge",
  to: "to|right|(bin|t)(right|end|hi|high)|rightedge",
  centre: "(bin)?(cent(re|er)|mid(dle|point)?)s?",
  edges: "(bin)?edges?|breaks",
};

/** What a column holds. A `spike` is a time in a spike train, and a `centre` the middle of a bin. */
export type Role = keyof typeof NAMES;
export const ROLES = Object.keys(NAMES) as Role[];
const PATTERNS = ROLES.map((role) => new RegExp(`^(${NAMES[role]})$`));

const RATE = /^((escape|hazard)?rate|hazard)$/;
/** Columns that come with a curve and never take a role. */
const BYSTANDER = new RegExp(
  "^((escape|hazard|firing)?rate|hazard|(\\w*err(or)?)|se|sem|std|drive|input|threshold)$",
);
/** Units of time that we do not convert. */
const FOREIGN_UNIT = /^(ns|ps|min|minutes?|h|hours?|samples?|frames?|ticks?)$/;
/** A longer label is a sentence. */
const LONGEST_NAME = 200;

export interface Heading {
  role?: Role;
  /** The name without its unit, in lower case and without spaces or signs. */
  stem: string;
  /** The unit of time that it is in, or that a density is per. */
  unit?: TimeUnit;
  /** A unit that is none of those: "tau", "%" or a foreign one. */
  otherUnit?: string;
}

const UNIT_WORDS: [RegExp, TimeUnit][] = [
  [/^(ms|msecs?|milliseconds?|khz)$/, "ms"],
  [/^(s|secs?|seconds?|hz)$/, "s"],
  [/^(us|µs|μs|usecs?|microseconds?)$/, "us"],
];

function roleOf(words: string[]): Role | undefined {
  return ROLES.find((_, i) => PATTERNS[i].test(words.join("")));
}

/** The words of a name in lower case, whether spaces, signs or capitals part them. */
export function wordsOf(name: string): string[] {
  // The capitals of "mV" and "kHz" part nothing.
  const spaced = name.slice(0, LONGEST_NAME).replace(/(\p{Ll}{2})(\p{Lu})/gu, "$1 $2");
  return spaced.toLowerCase().split(/[^\p{L}\d]+/u).filter((word) => !/^(|1|per|in)$/.test(word));
}

/** Understands such names as `Time (ms)`, `time_ms`, `g(t)`, `density [1/s]` and `t/tau`. */
export function parseHeading(name: string): Heading {
  const words = wordsOf(name);
  // A lone "s" is a survival, but a lone "ms" is a unit.
  const last = words.length > 1 || words[0]?.length > 1 ? words[words.length - 1] : "";
  const unit = UNIT_WORDS.find(([pattern]) => pattern.test(last))?.[1];
  const other = words.length > 1 &&
    (/^(tau|τ)$/.test(last) ? "tau" : FOREIGN_UNIT.test(last) && last);
  const named = unit || other ? words.slice(0, -1) : words;
  // A name may be followed by its symbol, as in "density g(t)".
  const isGlossed = named.slice(1).every((word) => /^[fgpst]$/.test(word));
  const role = roleOf(named) ?? (isGlossed ? roleOf(named.slice(0, 1)) : undefined);
  return {
    role,
    stem: named.join(""),
    unit,
    otherUnit: other || (name.includes("%") ? "%" : undefined),
  };
}

export function isRate({ stem }: Heading): boolean {
  return RATE.test(stem);
}

export function isBystander({ stem }: Heading): boolean {
  return BYSTANDER.test(stem);
}

/** Whether a program made the label up: R's V1, the 0 of pandas, MATLAB's Var1. */
export function isDefaultLabel(label: string): boolean {
  return /^((V|X|Var)?\d+)?$/.test(label);
}
