/** Shows a solution: its plots, its errors and its warnings. */
import { percent } from "../../model/percent.ts";
import type { Solved } from "../messages.ts";
import { MODELS, type State } from "../models.ts";
import { byId, element, sentence, setText } from "./dom.ts";
import { panelsOf } from "./panels.ts";
import { Plot } from "./plot.ts";
import { numberText } from "./scale.ts";

const MOST_DIGITS = 6;

const plots: Plot[] = [];

function setFact(id: string, value: string, note: string): void {
  setText(id, value);
  setText(`${id}-note`, note);
}

function errorText(error: number): string {
  return Number.isFinite(error) ? numberText(error, 2) : "unknown";
}

function relativeErrorText(error: number): string {
  return Number.isFinite(error) ? percent(error, error < 1 ? 2 : 3) : "unknown";
}

/** No more digits than the error leaves. */
function knownDigits(value: number, error: number): string {
  if (!Number.isFinite(value + error)) return "unknown";
  const digits = Math.min(MOST_DIGITS, Math.floor(Math.log10(value / error)));
  return digits >= 1 ? numberText(value, digits) : `under ${numberText(1.1 * (value + error), 2)}`;
}

function showBarrier({ barrier }: Solved): void {
  byId("barrier").parentElement!.hidden = !barrier;
  if (!barrier) return;
  const [low, high] = barrier.map((height) => numberText(height, 3));
  const note = barrier[0] > 0
    ? "from the input up to the threshold"
    : "the input reaches the threshold";
  setFact("barrier", low === high ? low : `${low} to ${high}`, note);
}

function showFormula({ formula }: Solved, unit: string): void {
  if (typeof formula === "string") {
    return setFact("formula", "does not apply", formula);
  }
  const { errors, late } = formula;
  const [headline, scope] = late
    ? [
      late.density,
      ` after t = ${numberText(late.from, 4)}${unit} (${
        relativeErrorText(errors.density)
      } from the start)`,
    ]
    : [errors.density, ""];
  const note = `of the peak of g${scope}; P is off by up to ${errorText(errors.survival)}`;
  setFact("formula", relativeErrorText(headline), note);
}

export function showResults(solved: Solved, state: State): void {
  const model = MODELS[state.model];
  for (const [i, panel] of panelsOf(solved, model).entries()) {
    if (!plots[i]) byId("plots").append((plots[i] = new Plot()).figure);
    plots[i].show(panel);
  }
  const { exact, formula } = solved;
  const unit = model.timeUnit ? ` ${model.timeUnit}` : "";
  const [end, survival] = [exact.t.at(-1)!, exact.survival.at(-1)!];
  const note = `P at t = ${numberText(end, 6)}${unit}`;
  setFact("survival", knownDigits(survival, exact.errorEstimate), note);
  showBarrier(solved);
  setFact(
    "estimate",
    errorText(exact.errorEstimate),
    exact.converged ? "estimated, of P and of g over its peak" : "The tolerance is NOT reached.",
  );
  showFormula(solved, unit);
  const scope = model.timeUnit ? " (in the paper’s units)" : "";
  const warnings = [
    ...exact.warnings.map((text) => sentence("Exact method", text)),
    ...typeof formula === "string"
      ? []
      : formula.warnings.map((text) => sentence(`Formula${scope}`, text)),
  ];
  byId("warnings").replaceChildren(...warnings.map((text) => element("li", {}, text)));
}
