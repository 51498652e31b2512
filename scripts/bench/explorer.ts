/**
 * Times a slider of the explorer on paper-fast, from its input event to the redrawn plots.
 *
 *     deno run -A scripts/bench/explorer.ts
 */
import { pathToFileURL } from "node:url";
import { Browser, findChromium } from "../../src/testing/browser.ts";
import { fpt, scratchFolder } from "../../src/testing/command_line.ts";

const [WARM_UP, MOVES] = [20, 100];

/** Reading a pixel makes the browser finish the drawing that it would put off. */
const SWEEP = `(async () => {
  const times = [];
  for (let i = 0; i < ${WARM_UP + MOVES}; i++) {
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    const began = performance.now();
    $("slide-amplitude").value = 0.2 + 0.01 * (i % 9);
    $("slide-amplitude").dispatchEvent(new Event("input"));
    await new Promise((resolve) => {
      const watch = new MutationObserver(() => resolve(watch.disconnect()));
      watch.observe($("results"), { attributeFilter: ["aria-busy"] });
    });
    for (const canvas of $("plots").querySelectorAll("canvas")) {
      canvas.getContext("2d").getImageData(0, 0, 1, 1);
    }
    times.push(performance.now() - began);
  }
  return times;
})()`;

/** The times of the moves in ms, in rising order; undefined without Chromium. */
export async function redrawTimes(): Promise<number[] | undefined> {
  const chromium = findChromium();
  if (!chromium) return;
  using folder = scratchFolder();
  await fpt("explore --out page.html", folder.path);
  await using page = await Browser.open(chromium);
  await page.resize(1366, 900);
  await page.send("Page.navigate", { url: pathToFileURL(`${folder.path}/page.html`).href });
  await page.until(`$("results")?.ariaBusy === "false"`);
  const times: number[] = await page.evaluate(SWEEP);
  return times.slice(WARM_UP).sort((a, b) => a - b);
}

if (import.meta.main) {
  const times = await redrawTimes();
  const at = (share: number): string => `${times![Math.floor(share * MOVES)].toFixed(1)} ms`;
  console.log(times ? `least ${at(0)}, median ${at(0.5)}, 90% ${at(0.9)}` : "no Chromium is found");
}
