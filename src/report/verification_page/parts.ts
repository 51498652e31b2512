/** What the sections of the page are made of. */
import { type Markup, markup } from "../markup.ts";
import type { Chart } from "../plot/chart.ts";
import { renderSvg } from "../plot/render.ts";

type Cell = Markup | string | number;

export function table(titles: string[], rows: Cell[][]): Markup {
  const head = titles.map((title) => markup`<th scope="col">${title}</th>`);
  const body = rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  return markup`<div class="scroll"><table>\n<tr>${head}</tr>\n${body}</table></div>\n`;
}

/** As an image, a chart keeps its ids and styles to itself. */
export async function figure(title: string, chart: Chart, caption: string): Promise<Markup> {
  const source = `data:image/svg+xml,${encodeURIComponent(await renderSvg(chart))}`;
  return markup`<h3>${title}</h3>
<figure><img alt="${title}" src="${source}"><figcaption>${caption}</figcaption></figure>\n`;
}
