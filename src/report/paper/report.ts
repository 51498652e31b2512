/** From the measurements to the claims and the text of every file. */
import { Papa } from "../../deps/csv.ts";
import { renderSvg } from "../plot/render.ts";
import { ACCURACY_CLAIMS } from "./accuracy_claims.ts";
import { type Claim, judge } from "./claim.ts";
import { correctionFigure, errorFigure } from "./error_figure.ts";
import { curveFigure } from "./curve_figure.ts";
import type { Figure } from "./figure.ts";
import { GRID_CLAIMS } from "./grid_claims.ts";
import { barrierFigure, frequencyFigure } from "./grid_figures.ts";
import type { Measurements } from "./measure.ts";
import { METHOD_CLAIMS } from "./method_claims.ts";
import { type DrawnFigure, paperPage } from "./page.ts";
import { stepFigure } from "./step_figure.ts";

export const PAGE_NAME = "index.html";

/** By the name of their files. */
const FIGURES: Record<string, (measurements: Measurements) => Figure> = {
  "figure-1": ({ step }) => stepFigure(step),
  "figure-2": ({ slow, fast }) => curveFigure([slow, fast]),
  "figure-3": ({ slow, fast }) => errorFigure([slow, fast]),
  "figure-4": ({ barrierGrid }) => barrierFigure(barrierGrid),
  "figure-5": ({ frequencyGrid }) => frequencyFigure(frequencyGrid),
  "corrected-rate": ({ slow, fast }) => correctionFigure([slow, fast]),
};

/** The names of all that {@link paperFiles} makes. */
export const FILE_NAMES: readonly string[] = [
  PAGE_NAME,
  ...Object.keys(FIGURES).flatMap((name) => [`${name}.svg`, `${name}.csv`]),
];

export function judgeClaims(measurements: Measurements): Claim[] {
  return [...METHOD_CLAIMS, ...ACCURACY_CLAIMS, ...GRID_CLAIMS].map((claim) =>
    judge({ ...claim, findings: claim.findings(measurements) })
  );
}

function describeSampling({ slow }: Measurements): string {
  const { sample, seed } = slow.solutions.langevin;
  return `Langevin ran ${sample!.paths.toLocaleString("en")} paths for each parameter set, from ` +
    `seed ${seed}. It took the paper's crossing correction with exact Ornstein–Uhlenbeck steps, ` +
    "because Euler's would need a far shorter δt to bring their bias under this noise.";
}

/** The text of each file, by name. */
export async function paperFiles(
  measurements: Measurements,
  claims: Claim[],
): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  const figures: DrawnFigure[] = [];
  for (const [name, make] of Object.entries(FIGURES)) {
    const { chart, caption, rows } = make(measurements);
    const svg = await renderSvg(chart);
    files.set(`${name}.svg`, svg).set(`${name}.csv`, `${Papa.unparse(rows, { newline: "\n" })}\n`);
    figures.push({ name, title: chart.title, caption, svg });
  }
  const page = paperPage({ claims, figures, sampling: describeSampling(measurements) });
  return new Map([[PAGE_NAME, page], ...files]);
}
