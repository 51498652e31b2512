/** The claims and the figures as one HTML page that needs no other file. */
import { escapeMarkup } from "../markup.ts";
import {
  type Claim,
  type Finding,
  MODEST,
  NEGLIGIBLE,
  ORDER_OF_MAGNITUDE,
  showBounds,
  showValue,
} from "./claim.ts";

/** Tells our page from a user's own index.html. */
export const GENERATOR_TAG = `<meta name="generator" content="fpt paper">`;

export interface DrawnFigure {
  name: string;
  title: string;
  caption: string;
  svg: string;
}

interface PageContent {
  claims: Claim[];
  figures: DrawnFigure[];
  /** How the Langevin paths were run. */
  sampling: string;
}

const STYLE = `
body { font: 16px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff;
  max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; line-height: 1.2; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-size: 0.9rem; }
th, td { text-align: left; vertical-align: top; padding: 0.15rem 0.5rem; }
tbody { border-top: 1px solid #bbb; }
tbody tr:first-child > * { padding-top: 0.6rem; }
tbody tr:last-child > * { padding-bottom: 0.6rem; }
tbody th { font-weight: normal; width: 32%; padding-bottom: 0.6rem; }
small, figcaption, .plain { color: #555; }
small { display: block; }
.value { white-space: nowrap; font-variant-numeric: tabular-nums; }
.met { color: #00598c; }
.missed { color: #a84400; font-weight: bold; }
figure { margin: 2.5rem 0; }
img { max-width: 100%; }`;

function findingCells(finding: Finding): string {
  const { what, value, unit, met } = finding;
  const [kind, sign] = met === undefined ? ["plain", ""] : met ? ["met", "✓"] : ["missed", "✗"];
  return `<td${met === undefined ? ` class="plain"` : ""}>${escapeMarkup(what)}</td>` +
    `<td class="value ${kind}">${showValue(value, unit)}</td>` +
    `<td class="value ${kind}">${sign} ${showBounds(finding)}</td>`;
}

function claimRows({ id, source, statement, verdict, findings, note }: Claim): string {
  // The last, empty row takes up the height that a long statement needs.
  const span = `rowspan="${findings.length + 1}"`;
  const aside = `<small>${escapeMarkup(note ? `${source}. ${note}` : source)}</small>`;
  const head = `<th scope="rowgroup" ${span}>${escapeMarkup(statement)}${aside}</th>` +
    `<td ${span} class="value ${verdict === "holds" ? "met" : "missed"}">${verdict}</td>`;
  const rows = findings.map((finding, i) =>
    `<tr style="height: 1px">${i === 0 ? head : ""}${findingCells(finding)}</tr>`
  );
  return `<tbody id="${escapeMarkup(id)}">\n${
    rows.join("\n")
  }\n<tr><td colspan="3"></td></tr></tbody>`;
}

/** As images, the figures keep their ids and styles to themselves. */
function figureBlock({ name, title, caption, svg }: DrawnFigure): string {
  const links = ["svg", "csv"].map((ending) => {
    const file = escapeMarkup(`${name}.${ending}`);
    return `<a href="${file}">${file}</a>`;
  });
  return `<figure id="${escapeMarkup(name)}">
<img alt="${escapeMarkup(title)}" src="data:image/svg+xml,${encodeURIComponent(svg)}">
<figcaption>${escapeMarkup(caption)} ${links.join(", ")}</figcaption>
</figure>`;
}

/** How many claims got each verdict, in words. */
export function tally(claims: Claim[]): string {
  const counts = [...Map.groupBy(claims, ({ verdict }) => verdict)];
  return `${claims.length} claims. ` +
    counts.map(([verdict, { length }]) =>
      `${verdict[0].toUpperCase()}${verdict.slice(1)}: ${length}.`
    )
      .join(" ");
}

export function paperPage({ claims, figures, sampling }: PageContent): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${GENERATOR_TAG}
<title>Escape rates in periodically driven Markov processes, recomputed</title>
<style>${STYLE}
</style>
</head>
<body>
<h1>Escape rates in periodically driven Markov processes, recomputed</h1>
<p>The <a href="#claims">claims</a> and <a href="#figures">figures</a> of the paper by Michael
Schindler, Peter Talkner and Peter Hänggi, as <code>fpt paper</code> computed them. The model is
dx = (−x + A cos(ωt + φ)) dt + √(2D) dW, absorbed at a = 1, with the barrier
ΔU(t) = (1 − A cos(ωt + φ))²/2, the first-passage density g, the survival P and the rate κ = g/P.
The paper's formula, erf-rate, is κ = B erfc(√B)/(1 − exp(−B)) with B = ΔU/D. Its two parameter sets
are paper-slow (B from 5 to 8, ω = 0.05) and paper-fast (B from 3 to 8, ω = 0.5).</p>
<h2 id="claims">Claims</h2>
<p><strong>${tally(claims)}</strong> A claim holds if every value is within its bound. The paper
judges in words, so the bounds are our reading: “well”, “modest” and “roughly” mean within
${showValue(MODEST, "percent")}, “negligible” within ${showValue(NEGLIGIBLE, "percent")}, and an
order of magnitude is a factor of ${ORDER_OF_MAGNITUDE}. Grey values have no bound. What the paper
says of residence times and of drives that do not repeat is not tested here.</p>
<div class="scroll"><table>
<thead><tr><th>The paper says</th><th>Verdict</th><th>We measure</th><th>Value</th><th>Bound</th></tr></thead>
${claims.map(claimRows).join("\n")}
</table></div>
<h2 id="figures">Figures</h2>
<p>${escapeMarkup(sampling)}</p>
${figures.map(figureBlock).join("\n")}
</body>
</html>
`;
}
