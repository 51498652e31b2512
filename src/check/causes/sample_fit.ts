/** Fits one mistake to a sample, together with what the steps of its simulator do. */
import { climb, type Summit } from "../../fit/climb.ts";
import { dotProduct } from "../../fit/matrix.ts";
import type { Observations } from "../../fit/observations.ts";
import { type Axis, heightOf, type Point, type Terms } from "../../fit/surface.ts";
import { ROUGHNESS, untestedSteps } from "../../mistakes/in_steps.ts";
import type { Setting, SizeRange } from "../../mistakes/mistake.ts";
import { InputError } from "../../model/errors.ts";
import { parseProblem } from "../../model/problem.ts";
import type { FittableSample } from "../evidence.ts";
import { chancesOf, condensed, type Hypothesis } from "./chances.ts";
import type { Story, Suspect } from "./suspects.ts";

/** What a simulator does in a step of the data's grid. Only `tested` misses no crossing. */
export type Stepping = "Euler" | "exact" | "tested";

/** One explanation of the data. Without a suspect, the steps alone are to blame. */
export interface Candidate {
  suspect?: Suspect;
  stepping: Stepping;
  /** Paths that survived past this time were left out. */
  droppedAt?: number;
  /** Further mistakes, made on top of the suspect's. */
  others?: Suspect[];
}

export interface Fitted extends Candidate {
  size: number;
  /** How many steps of the grid later than the crossing a time is recorded. */
  lag: number;
  /** The log-likelihood. */
  height: number;
  /** In χ²: what speaks for it besides that. */
  support?: number;
  fitter: Fitter;
}

/**
 * The recorded time of an untested step is a quarter step late on average. Simulators differ in which
 * end of a step they record and in how they round the refractory time, so a step more or less is free.
 */
const LAG = { start: 0.25, nudge: 0.125, min: -1.25, max: 1.5 };
/** A large but sensible change, in the nudges of the table. */
const NUDGES_PER_SCALE = 20;
/**
 * A fit ends once a step promises less than this, or less than this part of what it lacks to matter.
 * A wider model matters only if it gains over 6.
 */
const ENOUGH = { gain: 0.1, wideGain: 3, ofGap: 1 / 3 };

function joined(first: Story, second: Story | undefined): Story | undefined {
  return second && {
    problem: second.problem,
    stretch: (first.stretch ?? 1) * (second.stretch ?? 1),
    delay: (first.delay ?? 0) + (second.delay ?? 0),
    lost: first.lost ?? second.lost,
  };
}

function axisOf({ min, max, nudge }: Omit<SizeRange, "starts">): Axis {
  return { min, max, scale: NUDGES_PER_SCALE * nudge, isCheap: false };
}

/** Its points are the suspect's size, the lag, and the sizes of any other mistakes. */
export class Fitter {
  private readonly merged: Observations;
  private readonly weights: Float64Array;

  constructor(readonly sample: FittableSample, readonly setting: Setting, readonly tau: number) {
    this.merged = condensed(sample.observations, setting);
    this.weights = Float64Array.from(this.merged.waits, ({ weight }) => weight);
  }

  /** @throws {InputError} if the mistakes leave no valid problem. */
  hypothesis(candidate: Candidate, [size, lag, ...sizes]: Point): Hypothesis {
    const { suspect, stepping, droppedAt, others = [] } = candidate;
    const { setting, sample: { gridStep, refractory, observations } } = this;
    const own: Story | undefined = suspect ? suspect.account(setting, size) : setting;
    const story = others.reduce(
      (first, other, i) =>
        first && joined(first, other.account({ ...setting, problem: first.problem }, sizes[i])),
      own,
    );
    const stretch = story?.stretch ?? 1;
    const stepped = story && stepping !== "tested"
      ? untestedSteps(story.problem, gridStep / this.tau / stretch, stepping === "Euler")
      : story && { problem: story.problem, stretch: 1 };
    if (!story || !stepped) throw new InputError("the mistake cannot have been made here");
    const delay = (story.delay ?? 0) * this.tau + lag * gridStep;
    return {
      problem: parseProblem(stepped.problem),
      tau: this.tau * stretch * (stepped.stretch ?? 1),
      ...observations.kind === "spikes"
        ? { refractory: refractory * (suspect?.isUnit ? size : 1) + delay, lost: story.lost }
        : { delay, droppedAt: droppedAt && droppedAt + gridStep / 2 },
    };
  }

  /** The candidate at a given size, with nothing fitted. */
  at(candidate: Candidate, size: number, lag = LAG.start): Fitted {
    const terms = this.terms(chancesOf(this.merged), candidate, [size, lag]);
    return { ...candidate, size, lag, height: heightOf(terms, this.weights), fitter: this };
  }

  /** The χ² by which a fit beats the stated problem with the same steps. */
  gain({ stepping, droppedAt, lag, height }: Fitted): number {
    return 2 * Math.max(0, height - this.at({ stepping, droppedAt }, 0, lag).height);
  }

  /** The χ² that an expansion in the time step or correlation time may leave. */
  roughness(fitted: Fitted): number {
    if (fitted.stepping !== "tested") return ROUGHNESS ** 2 * this.distance(fitted, "tested");
    const name = fitted.suspect?.name;
    const isExpansion = name === "missed-crossings" || name === "coloured-noise";
    return isExpansion ? ROUGHNESS ** 2 * this.gain(fitted) : 0;
  }

  /** The χ² by which the data could tell this fit from the same with another stepping. */
  distance(fitted: Fitted, stepping: Stepping): number {
    const [own, other] = [fitted, { ...fitted, stepping }].map((candidate) =>
      this.terms(chancesOf(this.merged), candidate, [fitted.size, fitted.lag])
    );
    return own && other
      ? dotProduct(own.map((term, i) => (term - other[i]) ** 2), this.weights)
      : 0;
  }

  /** Climbs from `from`, and gives up early on a fit that cannot reach the height `wanted`. */
  improve(from: Fitted, wanted: number, holdsSize = false): Fitted {
    let fitted = from;
    for (let last = Infinity; fitted.height > -Infinity;) {
      const enough = Math.max(ENOUGH.gain, ENOUGH.ofGap * (wanted - fitted.height));
      if (enough > last / 2) break;
      const { point: [size, lag], height } = this.climb(fitted, enough, holdsSize);
      // Far from the top a step promises too little, so a fit that still gains fast goes on.
      last = height - fitted.height > enough / 2 && enough > ENOUGH.gain ? Infinity : enough;
      fitted = { ...fitted, size, lag, height };
    }
    return fitted;
  }

  /** The χ² that a fit gains if other mistakes are fitted along with its own. */
  gainWith(fitted: Fitted, others: Suspect[]): number {
    return 2 * (this.climb({ ...fitted, others }, ENOUGH.wideGain).height - fitted.height);
  }

  private climb(from: Fitted, enough: number, holdsSize = false): Pick<Summit, "point" | "height"> {
    const { suspect, size, lag, height, others = [] } = from;
    const range = holdsSize ? undefined : suspect?.size;
    // A shift of the times takes in the lag.
    const hasLag = this.sample.gridStep > 0 &&
      [suspect, ...others].every((each) => each?.name !== "time-shift");
    const start = [size, lag, ...others.map((other) => other.size!.starts[0])];
    const held = [...range ? [] : [0], ...hasLag ? [] : [1]];
    if (held.length === start.length) return { point: start, height };
    const axes = [
      range ?? { min: size, max: size, nudge: 1 },
      LAG,
      ...others.map((other) => other.size!),
    ].map(axisOf);
    // Points that are asked for together share their solves and meshes.
    const known = new Map<string, ReturnType<typeof chancesOf>>();
    const answer = ({ points }: { points: Point[] }): Terms[] => {
      const key = String(points[0]);
      if (!known.has(key)) known.set(key, chancesOf(this.merged));
      return points.map((point) => this.terms(known.get(key)!, from, point));
    };
    const surface = { axes, weights: () => this.weights };
    const search = climb(surface, start, { level: "rough", enough, held });
    let state = search.next();
    while (!state.done) state = search.next(state.value.map(answer));
    return state.value;
  }

  private terms(chances: ReturnType<typeof chancesOf>, candidate: Candidate, point: Point): Terms {
    try {
      return chances(this.hypothesis(candidate, point));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
}
