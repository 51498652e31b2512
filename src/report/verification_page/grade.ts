/** The section of the page that says how good a solver is. */
import type { Accuracy, Convergence, Tails } from "../../verify/accuracy.ts";
import { describeTrend, size, tailRows } from "../accuracy_text.ts";
import { type Markup, markup } from "../markup.ts";
import {
  convergenceChart,
  distributionChart,
  parameterChart,
  worstCaseChart,
} from "../plot/accuracy_charts.ts";
import { decimal } from "../plot/text.ts";
import { figure, table } from "./parts.ts";

const DERIVED_PARAMETERS = "The barrier is ΔU/D at the crest of the free mean. The swing of that " +
  "mean, and the gap from the start to the threshold, are in units of √D.";

function figureRows(accuracy: Accuracy): string[][] {
  const { worst, median, tol, passingTol, answers, sampling, convergence } = accuracy;
  const rows = [
    ["worst error", size(worst), `of ${answers} answers`],
    ...median === undefined
      ? []
      : [["median error", size(median), `of ${accuracy.evenProblems} evenly spread problems`]],
    ["claimed", tol.toExponential(), "the value of --tol"],
    [
      "would pass",
      passingTol?.toExponential() ?? "none",
      "a --tol that all these answers meet",
    ],
  ];
  if (sampling?.hasDependentPaths) {
    rows.push(["sampling noise", "unknown", "the paths are not independent"]);
  } else if (sampling) {
    const { medianNoise, worstNoise, leastBias } = sampling;
    const noise = `an exact sampler's median; its worst stays under ${size(worstNoise)}`;
    rows.push(["sampling noise", size(medianNoise), noise]);
    rows.push(["least bias", size(leastBias), "the part of the error that noise does not explain"]);
  }
  if (convergence?.order !== undefined) {
    rows.push([
      "order",
      convergence.order.toFixed(2),
      "of convergence, as the resolution is refined",
    ]);
  }
  return rows;
}

async function parameterFigure(accuracy: Accuracy): Promise<Markup | undefined> {
  const chart = parameterChart(accuracy);
  if (!chart) return;
  const { trends, sampling, floor } = accuracy;
  const lines = sampling ? "lines are tol and the sampling noise" : "line is tol";
  const caption = `A point is one answer, and the horizontal ${lines}. Errors under ` +
    `${size(floor)} may be the reference's own. ${DERIVED_PARAMETERS}`;
  const items = trends.map((trend) => markup`<li>${describeTrend(trend)}</li>\n`);
  const pattern = trends.length > 0 &&
    markup`<p>Vertical lines mark these stretches:</p>\n<ul>${items}</ul>`;
  return markup`${await figure("Error against each parameter", chart, caption)}${pattern}\n`;
}

function distributionFigure(accuracy: Accuracy): Promise<Markup> {
  const { cases, answers } = accuracy;
  const thinning = cases.length < answers
    ? ` The curves hold ${cases.length} of the ${answers} answers, the worst among them.`
    : "";
  const caption = "The evenly spread problems show what is typical. The others were aimed at " +
    `corners or large errors, or served a property or the shrinking of a failure.${thinning}`;
  return figure("Distribution of the error", distributionChart(accuracy), caption);
}

async function worstFigure({ worstCase }: Accuracy): Promise<Markup> {
  const { quantity, t, request } = worstCase;
  const caption = `The ${quantity} errs most at t = ${decimal(t, 4)}. The request, as it was sent:`;
  return markup`${await figure("The worst problem", worstCaseChart(worstCase), caption)}
<pre>${JSON.stringify(request)}</pre>\n`;
}

async function convergenceFigure(convergence: Convergence): Promise<Markup> {
  const { problems, levels, order } = convergence;
  const finding = order === undefined
    ? "These errors show no order of convergence."
    : `The error falls with order ${order.toFixed(2)}.`;
  const caption = `The same ${problems} problems at each resolution. ${finding}`;
  const rows = levels.map((
    { resolution, worst, median },
  ) => [resolution, size(worst), size(median)]);
  return markup`${await figure("Convergence", convergenceChart(convergence), caption)}
${table(["resolution", "worst error", "median error"], rows)}`;
}

function tailTable(tails: Tails): Markup | undefined {
  const [headings, ...rows] = tailRows(tails);
  if (rows.length === 0) return;
  return markup`<h3>Digits of ln g in the tails</h3>
<p>A likelihood needs ln g also where g is small. These are −log₁₀ of its error, on ${tails.problems}
evenly spread problems, before g rises and after it falls. They are no part of the verdict.</p>
${table(headings, rows)}`;
}

export async function gradeSection(accuracy: Accuracy): Promise<Markup> {
  const { solver, sampling, convergence } = accuracy;
  const measure = sampling
    ? "The error of a sample is its largest distance from the true survival P."
    : "The error of an answer is that of the density as a fraction of its peak, or the absolute " +
      "error of the survival if that is larger.";
  const figures = [
    accuracy.tails && tailTable(accuracy.tails),
    await parameterFigure(accuracy),
    await distributionFigure(accuracy),
    await worstFigure(accuracy),
    convergence && await convergenceFigure(convergence),
  ];
  return markup`<h2>Grade of <code>${solver}</code></h2>
<p>${measure}</p>
${table(["figure", "value", "meaning"], figureRows(accuracy))}${figures}`;
}
