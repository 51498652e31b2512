/** What the name of a column says about it. */
import type { TimeUnit } from "../../model/quantity.ts";

/** For each role, the names that people give it, in lower case and without spaces or signs. */
const NAMES = {
  t: /^(t|ts|(first)?(passage|hitting|crossing|exit|escape)?times?|fpts?)$/,
  spike: /^(spike(time|t)?s?|tspikes?)$/,
  centre: /^(bin)?(cent(re|er)|mid(dle|point)?)s?$/,
  density: /^(density|dens|g|gt|pdf|fptd|fptpdf|fptdensity|probabilitydensity)$/,
  survival: /^(survival|surv|survivor|survival(probability|function)|p|pt|s|st|sf)$/,
  cdf: /^(cdf|cumulative)$/,
  count: /^(counts?|n|frequency)$/,
  from: /^(from|left|lower|(bin|t)(left|start|lo|low)|leftedge)$/,
  to: /^(to|right|upper|(bin|t)(right|end|hi|high)|rightedge)$/,
  sender: /^(senders?|neurons?|neuron(id|index)|gid|i|cell|unit|trial)$/,
};

/** What a column holds. A `spike` is a time in a spike train, and a `centre` the middle of a bin. */
export type Role = keyof typeof NAMES;
export const ROLES = Object.keys(NAMES) as Role[];

/** A column's role, and the unit of time that it is in, or that a density is per. */
export interface Heading {
  role?: Role;
  unit?: TimeUnit;
}

const UNIT_WORDS: [RegExp, TimeUnit][] = [
  [/^(ms|msec|milliseconds?|khz)$/, "ms"],
  [/^(s|sec|seconds?|hz)$/, "s"],
  [/^(us|µs|μs|microseconds?)$/, "us"],
];

function roleOf(words: string[]): Role | undefined {
  return ROLES.find((role) => NAMES[role].test(words.join("")));
}

/** Understands such names as `Time (ms)`, `time_ms`, `g(t)`, `density [1/s]` and `t/tau`. */
export function parseHeading(name: string): Heading {
  const words = name.toLowerCase().split(/[^\p{L}\d]+/u).filter((word) =>
    !/^(|1|per|in)$/.test(word)
  );
  const last = words.length > 1 ? words[words.length - 1] : "";
  const unit = UNIT_WORDS.find(([pattern]) => pattern.test(last))?.[1];
  const named = unit || /^(tau|τ)$/.test(last) ? words.slice(0, -1) : words;
  // A name may be followed by its symbol, as in "density g(t)".
  const isGlossed = named.slice(1).every((word) => /^[gpst]$/.test(word));
  const role = roleOf(named) ?? (isGlossed ? roleOf(named.slice(0, 1)) : undefined);
  return role ? { role, unit } : {};
}
