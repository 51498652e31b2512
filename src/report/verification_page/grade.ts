/** The section of the page that says how good a solver is. */
import type { Accuracy, Convergence, Trend } from "../../verify/accuracy.ts";
import { type Markup, markup } from "../markup.ts";
import {
  convergenceChart,
  distributionChart,
  parameterChart,
  worstCaseChart,
} from "../plot/accuracy_charts.ts";
import { decimal, scientific } from "../plot/text.ts";
import { figure, percent, table } from "./parts.ts";

function size(error: number): string {
  return scientific(error, 2);
}

function figureRows(accuracy: Accuracy): string[][] {
  const { worst, median, tol, passingTol, answers, sampling, convergence } = accuracy;
  const rows = [
    ["worst error", size(worst), `of ${answers} answers`],
    ["median error", size(median), "on the evenly spread problems"],
    ["claimed", scientific(tol, 6), "the value of --tol"],
    [
      "would pass",
      passingTol === undefined ? "none" : scientific(passingTol, 6),
      "a --tol that all these answers meet",
    ],
  ];
  if (sampling) {
    const { medianNoise, worstNoise, leastBias } = sampling;
    const noise = `an exact sampler's median; its worst stays under ${size(worstNoise)}`;
    rows.push(["sampling noise", size(medianNoise), noise]);
    rows.push(["least bias", size(leastBias), "the part of the error that noise does not explain"]);
  }
  if (convergence?.order !== undefined) {
    rows.push([
      "order",
      decimal(convergence.order, 2),
      "of convergence, as the resolution is refined",
    ]);
  }
  return rows;
}

function trendItem({ axis, from, to, share, inside, outside }: Trend): Markup {
  const stretch = `${axis} from ${decimal(from, 3)} to ${decimal(to, 3)}`;
  return markup`<li>With <strong>${stretch}</strong> (${percent(share)} of the problems) the mean
error is ${size(inside)}, against ${size(outside)} elsewhere.</li>\n`;
}

async function parameterFigure(accuracy: Accuracy): Promise<Markup | undefined> {
  const chart = parameterChart(accuracy);
  if (!chart) return;
  const { trends, sampling, floor } = accuracy;
  const caption = `A point is one answer. The horizontal ${
    sampling ? "lines are tol and the sampling noise" : "line is tol"
  }. Errors under the reference's own, ${size(floor)}, are drawn at that level.`;
  const pattern = trends.length > 0
    ? markup`<p>Vertical lines mark where the error grows:</p>\n<ul>${trends.map(trendItem)}</ul>`
    : markup`<p>The error shows no clear pattern in any parameter.</p>`;
  return markup`${await figure("Error against each parameter", chart, caption)}${pattern}\n`;
}

function distributionFigure(accuracy: Accuracy): Promise<Markup> {
  const { cases, answers } = accuracy;
  const thinning = cases.length < answers
    ? ` The curves hold ${cases.length} of the ${answers} answers, the worst among them.`
    : "";
  const caption = "The evenly spread problems show what is typical. The others were aimed at " +
    `corners and at large errors.${thinning}`;
  return figure("Distribution of the error", distributionChart(accuracy), caption);
}

async function worstFigure({ worstCase }: Accuracy): Promise<Markup> {
  const { quantity, t, request } = worstCase;
  const caption = `The ${quantity} errs most at t = ${decimal(t, 4)}. The request, as it was sent:`;
  return markup`${await figure("The worst problem", worstCaseChart(worstCase), caption)}
<pre>${JSON.stringify(request)}</pre>\n`;
}

async function convergenceFigure(accuracy: Accuracy, convergence: Convergence): Promise<Markup> {
  const { problems, levels, order } = convergence;
  const finding = order === undefined
    ? "These errors show no order of convergence."
    : `The error falls with order ${decimal(order, 2)}.`;
  const caption = `The same ${problems} problems at each resolution. ${finding}`;
  const rows = levels.map((
    { resolution, worst, median },
  ) => [resolution, size(worst), size(median)]);
  return markup`${await figure("Convergence", convergenceChart(accuracy, convergence), caption)}
${table(["resolution", "worst error", "median error"], rows)}`;
}

export async function gradeSection(accuracy: Accuracy): Promise<Markup> {
  const { solver, sampling, convergence } = accuracy;
  const measure = sampling
    ? "The error of a sample is its largest distance from the true survival P."
    : "The error of an answer is that of the density as a fraction of its peak, or the absolute " +
      "error of the survival if that is larger.";
  const figures = [
    await parameterFigure(accuracy),
    await distributionFigure(accuracy),
    await worstFigure(accuracy),
    convergence && await convergenceFigure(accuracy, convergence),
  ];
  return markup`<h2>Grade of <code>${solver}</code></h2>
<p>${measure}</p>
${table(["figure", "value", "meaning"], figureRows(accuracy))}${figures}`;
}
