/** A start, a range and a step for each free flag, in the flag's own unit. */
import type { Account } from "../../fit/account.ts";
import { arrivalsOf, lockedOmegas, lockingOf, responseOf, sizesOf } from "../../fit/first_guess.ts";
import { endedWaits, momentsOf, type Observations } from "../../fit/observations.ts";
import type { Parameter, Study } from "../../fit/study.ts";
import { InputError } from "../../model/errors.ts";
import type { FullSignal } from "../../model/signal.ts";
import { type FreeFlag, isNoise } from "./free_flags.ts";

type Measure = (account: Account) => number;

const driveOf = ({ problem }: Account): FullSignal => problem.drive as FullSignal;
const offsetOf: Measure = (account) => driveOf(account).offset;
const amplitudeOf: Measure = (account) => driveOf(account).tones[0]?.amplitude ?? 0;
const omegaOf: Measure = (account) => driveOf(account).tones[0]?.omega ?? 0;
const phaseOf: Measure = (account) => driveOf(account).tones[0]?.phase ?? 0;

/** The relative change by which a flag's effect is probed. */
const PROBE = 1e-3;
/** Parts of the lag of a neuron's strongest response that are tried as its latency. */
const LATENCY_SHARES = [0.9, 0.75, 0.5];

/** Sets the free flags one by one, each so that a quantity of the account gets a wanted value. */
class Guess {
  readonly values: number[];
  readonly shapes = new Map<string, Partial<Parameter>>();

  constructor(
    private readonly free: readonly FreeFlag[],
    private readonly accountAt: (values: readonly number[]) => Account,
  ) {
    this.values = free.map(({ standIn }) => standIn);
  }

  get account(): Account {
    return this.accountAt(this.values);
  }

  has(flag: string): boolean {
    return this.free.some((each) => each.flag === flag);
  }

  valueOf(flag: string): number {
    return this.values[this.free.findIndex((each) => each.flag === flag)];
  }

  /** For a measure that is linear in the flag. `shape` is in the measure's unit. */
  aim(
    flag: string,
    measure: Measure,
    shape: Pick<Parameter, "start" | "scale" | "min" | "max">,
  ): void {
    const i = this.free.findIndex((each) => each.flag === flag);
    if (i < 0) return;
    const [value, now] = [this.values[i], measure(this.account)];
    const step = PROBE * (Math.abs(value) || 1);
    const slope = (measure(this.accountAt(this.values.with(i, value + step))) - now) / step;
    if (slope === 0) return;
    const inUnit = (x: number): number => value + (x - now) / slope;
    const max = shape.max === undefined ? undefined : inUnit(shape.max);
    this.shapes.set(flag, { scale: Math.abs(shape.scale / slope), min: shape.min, max });
    // A value that makes no problem, such as a start past the threshold, is approached by halves.
    let wanted = inUnit(shape.start);
    for (let tries = 0; tries < 5 && !this.set(i, wanted); tries++) wanted = (wanted + value) / 2;
  }

  /** For a positive measure that is a power of the flag. */
  aimPower(flag: string, measure: Measure, wanted: number): void {
    const i = this.free.findIndex((each) => each.flag === flag);
    if (i < 0) return;
    const [value, now] = [this.values[i], measure(this.account)];
    const power = Math.log2(measure(this.accountAt(this.values.with(i, 2 * value))) / now);
    this.shapes.set(flag, { scale: 1 / power, isLogarithmic: true });
    this.set(i, value * (wanted / now) ** (1 / power));
  }

  private set(i: number, value: number): boolean {
    try {
      this.accountAt(this.values.with(i, value));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
    this.values[i] = value;
    return true;
  }
}

/** The choices that tell one guess from another. */
interface Choice {
  omega?: number;
  latency?: number;
}

function guessTiming(guess: Guess, observations: Observations, { latency = 0 }: Choice): void {
  const ended = endedWaits(observations);
  const { mean, deviation } = momentsOf(ended);
  const shortest = ended.reduce(
    (least, wait) => Math.min(least, wait.length + wait.width / 2),
    mean,
  );
  // With lapses, or on a grid, a time may come before the dead time is over.
  const dead = guess.account.lapse
    ? { start: Math.max(0, mean - 2 * deviation, mean / 4), scale: mean / 4, min: 0 }
    : { start: shortest / 2, scale: shortest / 2, min: 0, max: shortest + ended[0].width / 2 };
  const lag = { start: latency, scale: latency / 4 || deviation / 4, min: 0 };
  guess.aim("refractory", ({ refractory = 0 }) => refractory, dead);
  guess.aim("delay", ({ delay = 0 }) => delay, observations.kind === "spikes" ? lag : dead);
}

function guessTone(guess: Guess, observations: Observations, { omega }: Choice): void {
  const arrivals = arrivalsOf(observations, guess.account);
  const last = arrivals.reduce((most, t) => Math.max(most, t));
  for (const flag of ["omega", "frequency"]) {
    const start = omega ?? omegaOf(guess.account);
    guess.aim(flag, omegaOf, { start, scale: Math.min(Math.abs(start) / 2, 2 / last), min: 0 });
  }
  const { account } = guess;
  const { leak = 1 } = account.problem;
  const { noise, time } = sizesOf(observations, account);
  const { strength, phase } = lockingOf(arrivals, omegaOf(account));
  // The membrane damps and delays a tone, and spikes lock once it moves x by a deviation or so.
  const pace = Math.max(leak, 1 / time);
  const deviation = Math.hypot(pace, omegaOf(account)) * Math.sqrt(noise / pace);
  const lead = Math.atan2(omegaOf(account), pace) / 2;
  const sign = guess.has("phase") ? 1 : Math.sign(Math.cos(phaseOf(account) + phase - lead));
  const start = sign * deviation * Math.max(0.1, 2 * strength);
  guess.aim("amplitude", amplitudeOf, { start, scale: deviation });
  const flip = amplitudeOf(guess.account) < 0 ? Math.PI : 0;
  guess.aim("phase", phaseOf, { start: lead - phase + flip, scale: Math.PI / 2 });
}

function guessAll(
  guess: Guess,
  free: readonly FreeFlag[],
  observations: Observations,
  choice: Choice,
): void {
  const tau = free.find(({ flag }) => flag === "tau");
  const { mean } = momentsOf(endedWaits(observations));
  guess.aimPower("tau", (account) => account.tau!, tau?.given ? guess.account.tau! : mean / 2);
  guessTiming(guess, observations, choice);
  const { noise, input, inputStep, time } = sizesOf(observations, guess.account);
  guess.shapes.set("leak", { scale: Math.max(1, 1 / time) });
  for (const { flag } of free.filter(({ flag }) => isNoise(flag))) {
    guess.aimPower(flag, ({ problem }) => problem.noise, noise);
  }
  const responseIn = (account: Account): ReturnType<typeof responseOf> =>
    responseOf(driveOf(account).table!, arrivalsOf(observations, account), time / 10);
  if (guess.has("gain")) {
    const { deviation, sign } = responseIn(guess.account);
    const gain = guess.valueOf("gain") * sign * inputStep / (deviation || 1);
    guess.values[free.findIndex(({ flag }) => flag === "gain")] = gain;
    guess.shapes.set("gain", { scale: Math.abs(gain) });
  }
  if (driveOf(guess.account).tones.length > 0) guessTone(guess, observations, choice);
  const stimulus = driveOf(guess.account).table ? responseIn(guess.account).mean : 0;
  const level = guess.has("offset") ? "offset" : "rest";
  guess.aim(level, offsetOf, { start: input - stimulus, scale: inputStep });
}

function choicesOf(guess: Guess, free: readonly FreeFlag[], observations: Observations): Choice[] {
  const { account } = guess;
  const { table, tones } = driveOf(account);
  const arrivals = arrivalsOf(observations, { ...account, delay: 0 });
  const { time } = sizesOf(observations, account);
  const frequency = free.find(({ flag }) => flag === "omega" || flag === "frequency");
  if (frequency && tones.length > 0) {
    const near = frequency.given === undefined ? undefined : Math.abs(omegaOf(account));
    const omegas = lockedOmegas(arrivals, time, near);
    // Regular spikes lock best to their own rate, and a weak tone shows only in their intervals.
    const ended = endedWaits(observations);
    const { mean } = momentsOf(ended);
    const swings = lockedOmegas(arrivals, time, near, ended.map(({ length }) => length - mean));
    // Sharp locking is as strong at a harmonic.
    return [...omegas, ...near ? [] : [omegas[0] / 2], ...swings].map((omega) => ({ omega }));
  }
  if (!guess.has("delay") || observations.kind !== "spikes" || !table) return [{}];
  const { lag } = responseOf(table, arrivals, 2 * time);
  return LATENCY_SHARES.map((share) => ({ latency: share * lag * (account.tau ?? 1) }));
}

/** The range and step of a flag that the data give no start for. */
function usualShape({ flag, unit }: FreeFlag, span: number): Partial<Parameter> {
  if (flag === "threshold-tau") return { scale: 1, isLogarithmic: true };
  if (flag === "lapse") return { scale: 0.05, min: 0, max: 0.5 };
  if (flag === "noise-modulation") return { scale: 0.25, min: 0, max: 0.99 };
  if (flag.endsWith("phase")) return { scale: unit === "deg" ? 90 : Math.PI / 2 };
  const perVolt = unit === "V" ? 1e-3 : unit === "uV" ? 1e3 : 1;
  return { scale: span * perVolt / 2, min: flag === "start-width" ? 0 : undefined };
}

/** `span` is the distance from the start to the threshold, in mV for a neuron. */
export function startsOf(
  free: readonly FreeFlag[],
  accountAt: (values: readonly number[]) => Account,
  observations: Observations,
  span: number,
): Pick<Study, "parameters" | "guesses"> {
  const guesses = choicesOf(new Guess(free, accountAt), free, observations).map((choice) => {
    const guess = new Guess(free, accountAt);
    guessAll(guess, free, observations, choice);
    return guess;
  });
  const [{ values, shapes }] = guesses;
  const parameters = free.map((each, i) => (
    { name: each.name, start: values[i], ...shapes.get(each.flag) ?? usualShape(each, span) }
  )) as Parameter[];
  const others = guesses.slice(1).map(({ values }) => values);
  const isStarted = free.some(({ given }) => given !== undefined);
  const started = free.map(({ given }, i) => given ?? values[i]);
  return { parameters, guesses: isStarted ? [started, ...others] : others };
}
