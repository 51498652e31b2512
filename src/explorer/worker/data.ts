/** `fpt check` and `fpt fit` on the file that the page sent. */
import { command as check } from "../../cli/check.ts";
import type { Arguments } from "../../cli/command.ts";
import { readFreeSubject } from "../../cli/fit/free_study.ts";
import { readModelSubject } from "../../cli/fit/model_study.ts";
import { chartOf } from "../../cli/fit/output.ts";
import { fitStudy } from "../../fit/fit_study.ts";
import { Runner } from "../../fit/runner.ts";
import { fitText, goodnessText } from "../../report/fit.ts";
import type { Finding } from "../messages.ts";
import { written } from "./outputs.ts";

export async function checkFile(args: Arguments): Promise<Finding> {
  const status = await check.run(args);
  const [text, chart] = [written.text!, written.chart!];
  return { headline: chart.title!, passed: status === 0, text, chart };
}

export async function fitFile(
  args: Arguments,
  onProgress: (fraction: number) => void,
): Promise<Finding> {
  const alpha = args.number("alpha", { above: 0, below: 1 });
  const subject = await (args.has("model") ? readModelSubject : readFreeSubject)(args, []);
  const { set, names, units } = subject;
  const notes = set.notes.map((note) => note.replace("Not checked:", "The others are"));
  const run = { by: [], names, units, notes };
  const study = subject.studyOf();
  const fitted = await fitStudy(study, { alpha, onProgress }, new Runner(1));
  const { result, result: { converged, goodness, estimates } } = fitted;
  return {
    headline: converged ? `Fitted. ${goodnessText(goodness)}` : "The fit did not converge",
    passed: converged && goodness.passed,
    text: fitText(run, [{ labels: [], result }]),
    chart: chartOf(run, [{ ...fitted, study, title: "" }], set.clock.unit),
    estimates,
  };
}
