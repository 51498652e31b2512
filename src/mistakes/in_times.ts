/** Mistakes in how passages are timed and counted. The problem that is solved is the right one. */
import { factorFigure, figure, type Mistake, SHIFT, type SizeRange, tooMuch } from "./mistake.ts";

/** Factors between units, and the usual membrane times in them. */
const ROUND_FACTORS = [-3, -2, -1, 0, 1, 2, 3].flatMap((power) =>
  [1, 2, 5].map((digit) => Number(`${digit}e${power}`))
).filter((factor) => factor !== 1);

const STRETCH: SizeRange = {
  starts: [1],
  nudge: 0.01,
  min: 1e-4,
  max: 1e4,
  landmarks: ROUND_FACTORS.map((factor) => [factor, "Another unit than the membrane time?"]),
};

const IN_STEPS: SizeRange = { starts: [0], nudge: 0.25, min: -4, max: 4 };

const stretchMessage = (factor: number): string =>
  `The times are ${factorFigure(factor)} times what they should be.`;

const CLOCK: Mistake[] = [
  {
    name: "time-shift",
    size: SHIFT,
    account: ({ problem }, delay) => ({ problem, delay }),
    message: (delay) =>
      `The times are ${tooMuch(delay, "late", "early")}. Does the clock start at 0, and is each ` +
      "value labelled with the right end of the solver's own step?",
    value: (delay) => delay,
  },
  {
    name: "time-shift",
    followsStep: true,
    size: {
      ...IN_STEPS,
      landmarks: [
        [-1, "An index that is off by one?"],
        [1, "An index that is off by one?"],
        [-1 / 2, "Is each value labelled with the start of its bin?"],
        [1 / 2, "Is each value labelled with the end of its bin?"],
      ],
    },
    account: ({ problem, step }, steps) => ({ problem, delay: steps * step }),
    message: (steps) => `The times are ${tooMuch(steps, "late", "early", " × the output step")}.`,
    value: (steps, { step }) => steps * step,
  },
  {
    name: "time-unit",
    size: STRETCH,
    account: ({ problem, tMax, timeGrid }, stretch) => ({
      problem,
      stretch,
      // A simulator that only converts its times wrongly still stops at the horizon.
      end: timeGrid !== undefined && stretch < 1 ? tMax : undefined,
    }),
    message: stretchMessage,
    value: (factor) => factor,
  },
  {
    name: "time-unit",
    only: "curves",
    size: STRETCH,
    account: ({ problem }, stretch) => ({ problem, stretch, keepsHeight: true }),
    message: (factor) => `${stretchMessage(factor)} The density is still per membrane time.`,
    value: (factor) => factor,
  },
  {
    name: "time-unit",
    only: "curves",
    followsStep: true,
    size: IN_STEPS,
    account: ({ problem, tMax, step }, steps) => ({
      problem,
      stretch: 1 + steps * step / tMax,
      keepsHeight: true,
    }),
    message: (steps) =>
      `The grid is stretched, so that its end is ${
        tooMuch(steps, "late", "early", " × the output step")
      }. It has tMax/step + 1 points, both ends included.`,
    value: (steps, { tMax, step }) => 1 + steps * step / tMax,
  },
];

const COUNTING: Mistake[] = [
  ...(["density", "both"] as const).map((renormalised): Mistake => ({
    name: "dropped-survivors",
    only: "curves",
    account: ({ problem }) => ({ problem, renormalised }),
    message: () => "The density is renormalised to its window, as if no path survived past tMax.",
  })),
  {
    name: "dropped-survivors",
    only: "times",
    account: ({ problem }) => ({ problem, renormalised: "both" }),
    message: () => 'Paths that survived past tMax are missing. Count them in "paths".',
  },
  {
    name: "short-run",
    size: { starts: [0.25, 0.5, 0.75, 0.95], nudge: 0.01, min: 0.01, max: 1 },
    only: "times",
    account: ({ problem, tMax }, part) => ({ problem, end: part * tMax }),
    message: (part) => `The run ends at ${figure(part, 2)} times the stated tMax.`,
  },
];

export const MISTAKES_IN_TIMES: Mistake[] = [...CLOCK, ...COUNTING];
