/** Fits one mistake to a sample, together with what the steps of its simulator do. */
import { climb } from "../../fit/climb.ts";
import { dotProduct } from "../../fit/matrix.ts";
import type { Observations } from "../../fit/observations.ts";
import type { Axis, Point, Search, Terms } from "../../fit/surface.ts";
import { untestedSteps } from "../../mistakes/in_steps.ts";
import type { Setting } from "../../mistakes/mistake.ts";
import { InputError } from "../../model/errors.ts";
import { parseProblem } from "../../model/problem.ts";
import type { Sample } from "../evidence.ts";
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
}

export interface Fitted extends Candidate {
  size: number;
  /** How many steps of the grid later than the crossing a time is recorded. */
  lag: number;
  /** The log-likelihood. */
  height: number;
  fitter: Fitter;
}

/**
 * The recorded time of an untested step is a quarter step late on average. Simulators differ in which
 * end of a step they record and in how they round the refractory time, so a step more or less is free.
 */
const LAG = { start: 0.25, min: -1.25, max: 1.5 };
/** A large but sensible change, in the nudges of the table. */
const NUDGES_PER_SCALE = 20;
/** A fit ends once a step promises less than this, or less than this part of what it lacks to matter. */
const ENOUGH = { gain: 0.1, ofGap: 1 / 3 };

export class Fitter {
  private readonly merged: Observations;
  private readonly weights: Float64Array;

  constructor(readonly sample: Sample, readonly setting: Setting, readonly tau: number) {
    this.merged = condensed(sample.observations, setting);
    this.weights = Float64Array.from(this.merged.waits, ({ weight }) => weight);
  }

  /** @throws {InputError} if the mistake leaves no valid problem. */
  hypothesis({ suspect, stepping, droppedAt }: Candidate, size: number, lag: number): Hypothesis {
    const { gridStep, refractory, observations } = this.sample;
    const story: Story | undefined = suspect ? suspect.account(this.setting, size) : this.setting;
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
        ? { refractory: refractory * (suspect?.isUnit ? stretch : 1) + delay, lost: story.lost }
        : { delay, droppedAt: droppedAt && droppedAt + gridStep / 2 },
    };
  }

  /** The candidate at a given size, with nothing fitted. */
  at(candidate: Candidate, size: number, lag = LAG.start): Fitted {
    const terms = this.terms(chancesOf(this.merged), candidate, size, lag);
    const height = terms ? dotProduct(terms, this.weights) : NaN;
    return {
      ...candidate,
      size,
      lag,
      height: Number.isFinite(height) ? height : -Infinity,
      fitter: this,
    };
  }

  /** The χ² by which the data could tell this fit from the same with another stepping. */
  distance(fitted: Fitted, stepping: Stepping): number {
    const [own, other] = [fitted, { ...fitted, stepping }].map((candidate) =>
      this.terms(chancesOf(this.merged), candidate, fitted.size, fitted.lag)
    );
    return own && other
      ? dotProduct(own.map((term, i) => (term - other[i]) ** 2), this.weights)
      : 0;
  }

  /** Climbs from `from`, and gives up early on a fit that cannot reach the height `wanted`. */
  improve(from: Fitted, wanted: number, holdsSize = false): Fitted {
    const range = holdsSize ? undefined : from.suspect?.size;
    // A shift of the times takes in the lag.
    const hasLag = this.sample.gridStep > 0 && from.suspect?.name !== "time-shift";
    if (from.height === -Infinity || !(range || hasLag)) return from;
    const axes: Axis[] = [
      range
        ? { min: range.min, max: range.max, scale: NUDGES_PER_SCALE * range.nudge, isCheap: false }
        : { min: from.size, max: from.size, scale: 1, isCheap: true },
      { min: LAG.min, max: LAG.max, scale: LAG.max - LAG.min, isCheap: true },
    ];
    const held = [...range ? [] : [0], ...hasLag ? [] : [1]];
    const surface = { axes, weights: () => this.weights };
    const run = this.runner(from);
    let fitted = from;
    for (let last = Infinity;;) {
      const enough = Math.max(ENOUGH.gain, ENOUGH.ofGap * (wanted - fitted.height));
      if (enough > last / 2) return fitted;
      const { point: [size, lag], height } = run(
        climb(surface, [fitted.size, fitted.lag], { level: "rough", enough, held }),
      );
      // Far from the top a step promises too little, so a fit that still gains fast goes on.
      last = height - fitted.height > enough / 2 && enough > ENOUGH.gain ? Infinity : enough;
      fitted = { ...fitted, size, lag, height };
    }
  }

  private terms(
    chances: ReturnType<typeof chancesOf>,
    candidate: Candidate,
    size: number,
    lag: number,
  ): Terms {
    try {
      return chances(this.hypothesis(candidate, size, lag));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  /** Answers the requests of searches. Those about one point share its solves and meshes. */
  private runner(candidate: Candidate): <Result>(search: Search<Result>) => Result {
    const known = new Map<string, ReturnType<typeof chancesOf>>();
    const answer = (points: Point[]): Terms[] => {
      const key = String(points[0]);
      if (!known.has(key)) known.set(key, chancesOf(this.merged));
      return points.map(([size, lag]) => this.terms(known.get(key)!, candidate, size, lag));
    };
    return (search) => {
      let state = search.next();
      while (!state.done) state = search.next(state.value.map(({ points }) => answer(points)));
      return state.value;
    };
  }
}
