import { vega } from "../../deps/vega.ts";
import type { Chart } from "./chart.ts";
import { chartSpec } from "./spec.ts";
import { textWidth } from "./text.ts";

interface TextItem {
  fontSize?: number;
  fontWeight?: string;
}

/** Exported by Vega, but missing from its types. */
const { textMetrics } = vega as unknown as {
  textMetrics: { width(item: TextItem, text: unknown): number };
};

// Without a canvas Vega takes every character as 0.8 em wide, which leaves wide empty margins.
textMetrics.width = ({ fontSize = 11, fontWeight }, text) =>
  textWidth(String(text ?? "")) * fontSize * (fontWeight === "bold" ? 1.08 : 1);

export async function draw(chart: Chart): Promise<string> {
  const view = new vega.View(vega.parse(chartSpec(chart)), { renderer: "none" });
  // Vega would log a failure and return half a picture.
  Object.assign(view, {
    error(error: unknown): never {
      throw error;
    },
  });
  try {
    vega.resetSVGDefIds();
    return `${await view.toSVG()}\n`;
  } finally {
    view.finalize();
  }
}
