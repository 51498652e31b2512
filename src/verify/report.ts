/** What a run of the property suite found. */
import type { Cause } from "../check/verdict.ts";
import type { SolverRequest } from "../suite/protocol.ts";
import { describeListed } from "./expected_failures.ts";
import { describeLimit } from "./scope.ts";
import type { Accuracy, Coverage } from "./accuracy.ts";

/** The smallest failing input that was found, and how it fails. */
export interface Failure {
  /** The quantity that is out of bounds, or how the solver broke the protocol. */
  message: string;
  /** Its value. Absent if the solver gave no usable answer. */
  observed?: number;
  /** Its bound. */
  allowed?: number;
  /** The time at which it is worst. */
  t?: number;
  /** The requests of the shrunk case: two if the property compares two answers. */
  requests: SolverRequest[];
  /** The shrunk case itself, if it made no request. */
  input?: unknown;
  /** Present if the failure depends on what was asked before. */
  history?: {
    /** How that is known, and what the replay sends first. */
    message: string;
    /** The earlier requests that bring it on. Empty if the replay repeats the whole run. */
    requests: SolverRequest[];
  };
  /** The value of the option `replay` that runs this case alone, given the same other options. */
  token: string;
  /** A command or call that does so. */
  replay: string;
}

/** How one solver fared on one property. */
export interface PropertyResult {
  /** The solver's name. */
  solver: string;
  /** The property's name. */
  property: string;
  /** The property in words. */
  statement: string;
  /**
   * `unsupported`: the solver declined every case. `skipped`: no case was put to it, because the
   * property does not suit its kind of reply, its ranges or its features, or the run ended first.
   */
  status: "passed" | "failed" | "unsupported" | "skipped";
  /** The number of cases that held. */
  cases: number;
  /** The number of cases that the solver declined. */
  declined: number;
  /** Why nothing was checked. */
  reason?: string;
  /** Present if the status is `failed`. */
  failure?: Failure;
  /** Present if the property is listed as an expected failure: the reason given, or "". */
  expectedFailure?: string;
}

/** Why a solver gives wrong numbers, as far as the evidence tells. */
export interface Diagnosis {
  /** The solver's name. */
  solver: string;
  /** The known mistakes that reproduce its output, best first. Empty if none does. */
  causes: Cause[];
  /** Without a cause: how one might be found. */
  advice?: string;
  /** True if the search ran out of time, so that a known mistake may yet be the cause. */
  timedOut?: boolean;
}

/** The outcome of a run. */
export interface Report {
  /** True if enough was checked and nothing failed, other than as expected. */
  passed: boolean;
  /** The seed of all cases. */
  seed: number;
  /** The most that the probability of failing a correct sampler may be. */
  falseAlarm: number;
  /** The number of different problems that were answered and checked. */
  problems: number;
  /** True if the time limit ended the run before all cases were tried. */
  timedOut: boolean;
  /** The duration of the run. */
  seconds: number;
  /** One entry for each solver and property. */
  results: PropertyResult[];
  /** One entry for each solver that gave a wrong number. */
  diagnoses: Diagnosis[];
  /** For each sampler, what size of error its samples could have shown. */
  notes: string[];
  /** The grade of the solver. Absent if it gave no answer that could be graded. */
  accuracy?: Accuracy;
  /** In a run on several of our own solvers, the grades of those after the first. */
  otherAccuracies?: Accuracy[];
  /** One entry for each solver that claims the true curves. */
  coverage?: Coverage[];
  /** The value of the option `cases` that repeats this run, given the same other options. */
  cases?: number;
  /** A command or call that does so. */
  repeat?: string;
}

/** A failure in a few lines: the property, the error, the shrunk input and how to replay it. */
export function describeFailure({ solver, property, statement, failure }: PropertyResult): string {
  const { message, observed, allowed, t, requests, input, history, replay } = failure!;
  const place = t === undefined ? "" : ` at t = ${Number(t.toPrecision(6))}`;
  // A shrunk case fails only just, and three digits may show a tie.
  const digits = [3, 5, 9].find((n) => observed?.toPrecision(n) !== allowed?.toPrecision(n)) ?? 17;
  const sizes = observed === undefined
    ? ""
    : `${place}: observed ${observed.toPrecision(digits)}, allowed ${allowed?.toPrecision(digits)}`;
  return [
    `FAILED ${property} (${solver}): ${statement}`,
    `  ${message.replaceAll("\n", "\n    ")}${sizes}`,
    ...history ? [`  It depends on history: ${history.message}`] : [],
    ...history?.requests.map((request) => `  earlier: ${JSON.stringify(request)}`) ?? [],
    ...requests.map((request) => `  request: ${JSON.stringify(request)}`),
    ...requests.length === 0 ? [`  case: ${JSON.stringify(input)}`] : [],
    `  replay: ${replay}`,
  ].join("\n");
}

export function describeDiagnosis({ solver, causes, advice, timedOut }: Diagnosis): string {
  if (timedOut) return `Likely cause (${solver}): the search ran out of time.`;
  if (causes.length === 0) {
    const finding = `Likely cause (${solver}): none of the known mistakes fits.`;
    return advice ? `${finding}\n  ${advice}` : finding;
  }
  const doubt = causes.length > 1 ? ["The evidence cannot tell these apart."] : [];
  const listed = causes.map(({ message }) => message).join("\n  Or: ");
  return [`Likely cause (${solver}): ${listed}`, ...doubt].join("\n  ");
}

/** The verdict with its counts, and what it does not cover. */
export function describeVerdict(report: Report): string {
  const counts = (["passed", "failed", "unsupported", "skipped"] as const).map((status) =>
    `${report.results.filter((result) => result.status === status).length} ${status}` +
    describeListed(report, status)
  );
  const hasFailure = report.results.some(({ status }) => status === "failed");
  const hasPass = report.results.some(({ status }) => status === "passed");
  const lack = hasPass ? "too much was declined" : "nothing was checked";
  const verdict = report.passed ? "PASS" : hasFailure ? "FAIL" : `FAIL (${lack})`;
  const problems = `${report.problems} problem${report.problems === 1 ? "" : "s"}`;
  return [
    `${verdict}: ${counts.join(", ")}`,
    `${problems}, seed ${report.seed}, ${report.seconds.toFixed(1)} s`,
    report.timedOut && "stopped at the time limit",
    describeLimit(report),
  ].filter(Boolean).join("; ");
}
