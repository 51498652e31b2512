/** The log-likelihood of each wait under an account. */
import { type Account, periodOf } from "./account.ts";
import { momentsOf, type Observations, type Wait } from "./observations.ts";
import { phaseReader } from "./phase_reader.ts";
import { commonReader, directReader, type Reader, type SharedLaws } from "./readers.ts";
import { tangentReader } from "./tangent_reader.ts";
import { logSum, type Query } from "./wait_law.ts";

/**
 * "rough" is for a search far from the optimum, and is never reported: its solves are coarser, and
 * it gives every wait a small chance, so that a bad account still shows the way to a better one.
 * "sketch" is rougher still, for choosing where to start: for spike trains it solves nothing.
 */
export type Level = "sketch" | "rough" | "exact";

/**
 * What the solves aim at. They do about a hundred times better. The error of a law that all waits share
 * adds up over them, so on the exact level that one is finer.
 */
const ACCURACY = { usual: 1e-5, shared: 1e-6 };
/**
 * Over √n, the estimated error that interpolation may leave in a term. An error of ε in each of n
 * terms moves an estimate by at most ε√n standard errors, and the true errors are mostly far smaller.
 */
const INTERPOLATION = { rough: 1, exact: 0.03 };
/** The share of waits that each level puts down to chance. */
const STRAY_SHARE: Record<Level, number> = { sketch: 0.01, rough: 1e-5, exact: 0 };
/** Lapses at least this common hide what a solve to absolute accuracy leaves open. */
const COVERING_SHARE = 1e-4;

/** How the waits are best solved. */
export function methodOf(
  { kind }: Observations,
  { problem }: Account,
): "common" | "phase" | "direct" {
  const period = kind === "spikes" ? periodOf(problem) : 0;
  return period === 0 ? "common" : period === undefined ? "direct" : "phase";
}

/** What lapses add to a wait's density, or to its chance of surviving. */
function lapsePart({ length, width, outcome }: Wait, { lapse, problem }: Account): number {
  if (!lapse) return 0;
  const { share, tMax } = lapse;
  if (outcome === "survived") return share * Math.max(0, 1 - length / tMax);
  const inside = width === 0
    ? Number(length <= tMax)
    : Math.min(1, Math.max(0, (tMax - length) / width + 0.5));
  return share * inside / tMax / (problem.lower === undefined ? 1 : 2);
}

/** The likelihood at one account, and at others near it. */
export class Likelihood {
  private readonly readers = new Map<string, Reader>();
  private readonly typicalLength: number;

  /** `shared` lets lists of waits with equal problems share a solve. */
  constructor(
    private readonly observations: Observations,
    private readonly level: Level = "exact",
    private readonly shared: SharedLaws = new Map(),
  ) {
    this.typicalLength = momentsOf(observations.waits).mean;
  }

  /**
   * For each wait, before its weight: ln of its density per unit of the data's time, or of its
   * probability if it survived or is a bin. −Infinity is impossible, and NaN is too small to resolve.
   * The first call fixes the meshes, so later ones must be for accounts near the first.
   *
   * @throws {InputError} if the problem cannot be solved.
   */
  terms(account: Account): Float64Array {
    const { waits, kind, begin } = this.observations;
    const { tau = 1, lapse } = account;
    // The paths that a histogram lacks may have crossed before its first edge.
    const opening: Wait[] = begin > 0
      ? [{ origin: 0, length: begin, width: 0, outcome: "survived", weight: 0 }]
      : [];
    const all = begin > 0 ? waits.concat(opening) : waits;
    const queries = all.map((wait) => this.queryOf(wait, account));
    const logs = this.readerFor(account)(account.problem, queries);
    const [logTau, logKept] = [Math.log(tau), Math.log1p(-(lapse?.share ?? 0))];
    for (let i = 0; i < all.length; i++) {
      const wait = all[i];
      const hasEnded = wait.outcome !== "survived";
      let log = logs[i] + logKept - (hasEnded ? logTau : 0);
      const other = lapsePart(wait, account) + this.strayPart(wait);
      if (Number.isNaN(log) && !queries[i].needsTails) log = -Infinity;
      if (other > 0) log = logSum(log, Math.log(other));
      logs[i] = kind === "histogram" && hasEnded ? log + Math.log(wait.width) : log;
    }
    if (begin === 0) return logs;
    const early = Math.log(Math.max(0, -Math.expm1(logs[waits.length])));
    return logs.subarray(0, waits.length).map((log, i) =>
      waits[i].outcome === "survived" ? logSum(log, early) : log
    );
  }

  private strayPart({ length, outcome }: Wait): number {
    if (this.level === "exact") return 0;
    const survival = 1 / (1 + length / this.typicalLength);
    return STRAY_SHARE[this.level] *
      (outcome === "survived" ? survival : survival ** 2 / this.typicalLength);
  }

  private queryOf(wait: Wait, account: Account): Query {
    const { tau = 1, delay = 0, refractory = 0, lapse } = account;
    const isTrain = this.observations.kind === "spikes";
    const isCovered = lapse !== undefined && lapse.share >= COVERING_SHARE &&
      wait.length < lapse.tMax;
    return {
      start: isTrain ? (wait.origin - delay + refractory) / tau : 0,
      lag: (wait.length - (isTrain ? refractory : delay)) / tau,
      reach: wait.width / tau / (isTrain ? 1 : 2),
      isTriangular: isTrain,
      outcome: wait.outcome,
      needsTails: this.level === "exact" && !isCovered,
    };
  }

  private readerFor(account: Account): Reader {
    const { level, observations, readers } = this;
    // Under a constant drive too, or the sketch would jump where an amplitude reaches 0.
    if (level === "sketch" && observations.kind === "spikes") return tangentReader;
    const method = methodOf(observations, account);
    if (!readers.has(method)) {
      const isExact = level === "exact";
      const tol = INTERPOLATION[isExact ? "exact" : "rough"] /
        Math.sqrt(Math.max(1000, observations.waits.length));
      const make = {
        common: () => commonReader(isExact ? ACCURACY.shared : ACCURACY.usual, this.shared),
        phase: () => phaseReader(ACCURACY.usual, tol),
        direct: () => directReader(ACCURACY.usual),
      };
      readers.set(method, make[method]());
    }
    return readers.get(method)!;
  }
}
