/** Chooses the common problem of each round. It looks back, never ahead, so any run is a prefix of a longer one. */
import { randomStream } from "../numerics/random.ts";
import { coordinateAt, corePlaces, type FieldAxis, placeOf } from "../suite/axis.ts";
import { clamp } from "../suite/draws.ts";
import { LARGEST_SEED } from "../suite/fields.ts";
import type { Judgement } from "../suite/judge.ts";
import type { Entry, Ledger } from "../suite/ledger.ts";
import type { Purpose } from "../suite/protocol.ts";
import { type Scenario, scenarioOf } from "../suite/scenarios.ts";
import {
  coordinateOf,
  type Dimension,
  pick,
  type Random,
  type Space,
  valueAt,
  written,
} from "../suite/space.ts";
import { LARGE_SAMPLE_FACTOR } from "../suite/test_case.ts";
import { HaltonSequence } from "./halton.ts";

type Move = Exclude<Purpose, "property" | "inquiry">;

const MOVES: Record<string, Move> = {
  s: "spread",
  c: "corner",
  n: "neighbour",
  a: "again",
  t: "steered",
};
/** A short run tries a neighbour in each field; a long one then repeats the cycle. */
const OPENING = "sscsnnsnncsnnsnncsnnsnnasnnstc";
const CYCLE = "snsctssstcssnasnstcs";

/** Steering starts from one of this many largest errors, and goes this share of the ranges. */
const LEADERS = 6;
const STEERING_REACH = [0.01, 0.3] as const;
/** A far neighbour lies up to this share of its range away. */
const FARTHEST = 0.5;
/** Distances are drawn down to this, and then raised to the least that can show. */
const NEAREST = 1e-9;
/** A sample cannot tell a neighbour that is nearer than this. */
const NEAREST_FOR_SAMPLES = 0.05;
/** A move that is too short to change a whole number grows by this factor, so it ends near the least. */
const WIDENING = 3;
const NEIGHBOUR_TRIES = 24;
/** Half of the corners lie not on their edges, but within this share of them. */
const NEAR_EDGE = 0.08;
/** Over √paths. An exact sample is further than this from P at most once in a hundred times. */
const RARE_DISTANCE = 1.63;

/** The part of an error that neither the reference nor sampling noise is likely to explain. */
function ownError({ error, floor, sample }: Judgement): number {
  return error - (sample ? RARE_DISTANCE / Math.sqrt(sample.paths) : floor);
}

function between([low, high]: readonly [number, number], share: number): number {
  return low * (high / low) ** share;
}

export class Explorer {
  private readonly even: HaltonSequence;
  private spreadCount = 0;
  /** How often each field has been varied alone. */
  private readonly probes = new Map<Dimension, number>();
  private readonly answered: Entry[] = [];
  private leaders: Entry[] = [];
  /** A sample that errs by more than its tolerance, but is too small to prove it. */
  private doubted?: Entry;
  private entriesRead = 0;

  constructor(
    private readonly space: Space,
    private readonly ledger: Ledger,
    private readonly seed: number,
  ) {
    this.even = new HaltonSequence(space.drawn.length, seed);
  }

  next(index: number): { scenario: Scenario; purpose: Move } {
    this.readLedger();
    const random = randomStream(this.seed, "move", index).uniform;
    const larger = this.enlarged(random);
    if (larger) return { scenario: larger, purpose: "steered" };
    const purpose = MOVES[OPENING[index] ?? CYCLE[index % CYCLE.length]];
    const scenario = this[purpose](random);
    return scenario ? { scenario, purpose } : { scenario: this.spread(random), purpose: "spread" };
  }

  private readLedger(): void {
    for (const entry of this.ledger.entries.slice(this.entriesRead)) {
      if (!entry.summary || entry.purpose === "property" || this.isLarge(entry)) continue;
      this.answered.push(entry);
      if (!this.ledger.isGraded(entry) || entry.purpose === "again") continue;
      const excess = ownError(entry.judgement!);
      if (entry.judgement!.sample && excess > this.ledger.fixture.subject.tol) this.doubted = entry;
      // Where there is no error to climb, a fresh problem finds more.
      if (excess <= 0) continue;
      // Neighbours depend on the tolerance, and a run at another should ask the same.
      if (entry.purpose === "neighbour") continue;
      // A grid that misses the peak magnifies any error, and steering would find nothing else.
      if (!this.space.isUsual(scenarioOf(entry.question)!)) continue;
      this.leaders = [...this.leaders, entry]
        .sort((a, b) => b.judgement!.error - a.judgement!.error).slice(0, LEADERS);
    }
    this.entriesRead = this.ledger.entries.length;
  }

  /** A large sample is too dear to be asked again, or to have neighbours. */
  private isLarge({ question }: Entry): boolean {
    return question.paths > this.ledger.fixture.domain.paths;
  }

  /** The doubted sample again, with more paths and a new seed, unless the solver has failed already. */
  private enlarged(random: Random): Scenario | undefined {
    const from = this.doubted && scenarioOf(this.doubted.question);
    this.doubted = undefined;
    if (!from || this.ledger.firstOffence) return;
    const seed = 1 + Math.floor(random() * LARGEST_SEED);
    return { ...from, seed, paths: LARGE_SAMPLE_FACTOR * from.paths! };
  }

  private draw(random: Random, placeAt: (axis: FieldAxis, k: number) => number): Scenario {
    return this.space.draw(random, placeAt, { seed: 1, paths: 1 });
  }

  spread(random: Random): Scenario {
    const count = this.spreadCount++;
    return this.draw(random, (_, k) => this.even.at(count, k));
  }

  /** All fields, or about half, are at an edge. So any two edges meet in one corner of eight or so. */
  private corner(random: Random): Scenario {
    const [edgeShare, depth] = [pick([1, 0.5], random), pick([0, NEAR_EDGE], random)];
    return this.draw(random, (axis) => {
      if (axis.choices || random() >= edgeShare) return random();
      // The far ends of a wide range are dear, so its core's ends stand in for them at times.
      const [low, high] = random() < 0.5 ? corePlaces(axis) : [0, 1];
      return random() < 0.5 ? low + depth * random() : high - depth * random();
    });
  }

  /** One of the first requests, one of the last, or any. */
  private again(random: Random): Scenario | undefined {
    const earlier = this.answered.slice(0, -1);
    const entry = pick(pick([earlier.slice(0, 3), earlier.slice(-8), earlier], random), random);
    return entry && scenarioOf(entry.question);
  }

  private steered(random: Random): Scenario | undefined {
    const leader = pick(this.leaders, () => random() ** 2);
    if (!leader) return;
    const from = scenarioOf(leader.question)!;
    const reach = between(STEERING_REACH, random());
    const moved = this.space.move(from, ({ axis, kind }, now) => {
      // With the same seed, a sample that was unlucky would be so again, and fail too often.
      if (kind === "label") return coordinateAt(axis, random());
      if (axis.choices || (axis.plainShare && now === axis.plain) || random() < 0.4) return now;
      const place = placeOf(axis, now) + reach * (2 * random() - 1);
      return coordinateAt(axis, clamp(place, corePlaces(axis)));
    });
    return this.space.admits(moved, from) ? moved : undefined;
  }

  /** The last request, changed in the field that has had the fewest neighbours. */
  private neighbour(random: Random): Scenario | undefined {
    const last = this.ledger.entries.at(-1);
    const from = last?.summary && !this.isLarge(last) && scenarioOf(last.question);
    if (!from) return;
    const probesOf = (dimension: Dimension): number => this.probes.get(dimension) ?? 0;
    const hasCurves = this.ledger.fixture.samples === false;
    const fields = this.space.dimensions.filter(({ isForSamples }) => !(isForSamples && hasCurves));
    for (const dimension of fields.sort((a, b) => probesOf(a) - probesOf(b))) {
      const found = this.changeAlone(from, dimension, probesOf(dimension), random);
      if (!found) continue;
      this.probes.set(dimension, probesOf(dimension) + 1);
      return found;
    }
  }

  /** A field's first neighbour is far. Later ones come as near as can show, to meet rounded keys. */
  private changeAlone(
    from: Scenario,
    dimension: Dimension,
    probes: number,
    random: Random,
  ): Scenario | undefined {
    const { axis, read, write, writeAlone = write } = dimension;
    const now = coordinateOf(dimension, from);
    if (now === undefined) return;
    const { samples, subject } = this.ledger.fixture;
    const nearest = samples ? NEAREST_FOR_SAMPLES : Math.min(subject.tol, NEAREST_FOR_SAMPLES);
    let distance = Math.max(nearest, between([NEAREST, FARTHEST], probes === 0 ? 1 : random()));
    for (let tries = 0; tries < NEIGHBOUR_TRIES; tries++) {
      const shift = pick([-1, 1], random) * distance * (1 - random() / 3);
      const place = axis.choices ? random() : placeOf(axis, now) + shift;
      const changed = written(
        from,
        writeAlone,
        valueAt(dimension, coordinateAt(axis, place), from),
      );
      // A whole number may not have moved, and a far move may take other coordinates out of range.
      if (read(changed) === read(from)) distance = Math.min(WIDENING * distance, FARTHEST);
      else if (this.space.admits(changed, from)) return changed;
      else distance /= 2;
    }
  }
}
