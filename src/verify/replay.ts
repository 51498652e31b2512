/** Runs the case of a token, with as much of its history as it needs. */
import { describeHistory, type History, longHistory, prepare } from "./history.ts";
import { failureOf } from "./inquiry.ts";
import type { Clock } from "./schedule.ts";
import type { Replay } from "./token.ts";
import type { PropertyRun } from "./property_run.ts";
import type { SubjectTrial } from "./trial.ts";

/** Returns a trial whose only run is the token's property. `start` makes one with all of the run's. */
export async function replayCase(
  start: () => SubjectTrial,
  { property, index, input, before = [], rerun, token }: Replay & { token: string },
  clock: Clock,
  replayText: (solver: string, token: string) => string,
): Promise<SubjectTrial> {
  const runOf = ({ runs }: SubjectTrial): PropertyRun | undefined =>
    runs.find((run) => run.property.name === property);
  let trial = start();
  let run = runOf(trial);
  let history: History | undefined;
  if (run && input !== undefined) {
    await prepare(trial, before, index);
    // The requests that set the scene are not on trial.
    trial.ledger.firstOffence = undefined;
    await trial.runCase(run, index, input, "inquiry");
    const failed = run.finding?.attempt.test.exchanges[0]?.entry.question;
    if (failed && before.length > 0) history = describeHistory(before, failed);
  }
  if (run && !run.finding && rerun) {
    trial = start();
    run = runOf(trial)!;
    await trial.ledger.restart();
    for (let round = 0; round <= index && !run.finding && !clock.isPastLimit; round++) {
      await trial.round(round, () => clock.isPastLimit);
    }
    if (input !== undefined) history = longHistory("it passes on its own, and fails in its run");
  }
  trial.keepOnly(run);
  if (run?.finding) {
    const failure = failureOf({ attempt: run.finding.attempt, history, isIsolated: false });
    run.result.failure = { ...failure, token, replay: replayText(run.result.solver, token) };
  }
  return trial;
}
