import { pathToFileURL } from "node:url";
import { fromNeuron, preset, simulateSpikes, solve, toPhysicalTime } from "../../mod.ts";
import { assert } from "../deps/assert.ts";
import { Browser, findChromium } from "../testing/browser.ts";
import { fpt, NEEDS_PERMISSIONS, scratchFolder, shell } from "../testing/command_line.ts";
import { fromAddress, toAddress } from "./address.ts";
import { commandLine, dataCall } from "./calls.ts";
import { converted, PRESETS } from "./presets.ts";

Deno.test("an address holds the whole state, and a bad one is refused", () => {
  for (const { model, values } of Object.values(PRESETS)) {
    assert.deepEqual(fromAddress(toAddress({ model, values })), { model, values });
  }
  assert.equal(fromAddress("#preset=regular&offset=20mV").values.offset, 20);
  for (
    const [address, message] of [
      ["#model=constructor", /model is "constructor"/],
      ["#preset=paper-fats", /paper-fast/],
      ["#noise=", /Noise D is ""/],
      ["#noise=0x10", /Noise D is "0x10"/],
      ["#noise=1e999", /give a number/],
      ["#noise=1&noise=2", /given twice/],
      ["#drift=1", /"drift"/],
      ["#model=neuron&tau=1s", /a number of ms/],
      ["#%E0%A4%A", /a name is/],
    ] as const
  ) assert.throws(() => fromAddress(address), message);
});

Deno.test("a change of units and back keeps the problem", () => {
  const { values } = PRESETS["paper-fast"];
  const back = converted(converted(PRESETS["paper-fast"], "neuron"), "paper");
  for (const name in values) assert.ok(Math.abs(back.values[name] - values[name]) < 1e-10, name);
});

Deno.test("a file's name and typed flags stay words of the command", () => {
  const call = (flags: string) => dataCall(PRESETS.regular, new File([], "-it's $x"), flags);
  const line = commandLine(call("--sheet 'day 1'  --time-unit=ms"));
  assert.ok(line.startsWith(`fpt check './-it'\\''s $x' --noise-sigma 2mV`), line);
  assert.ok(line.endsWith("--sheet 'day 1' --time-unit ms"), line);
  assert.throws(() => call("--tau 5ms"), /a flag is "--tau"/);
  assert.throws(() => call("ms"), /no flag with a value/);
});

Deno.test("explore writes only HTML", NEEDS_PERMISSIONS, async () => {
  using folder = scratchFolder();
  const { code, err } = await fpt("explore --out page.csv", folder.path);
  assert.deepEqual([code, folder.names()], [2, []]);
  assert.match(err, /ending in \.html/);
});

/** The columns of a CSV text. */
function columnsOf(csv: string): Record<string, number[]> {
  const [names, ...rows] = csv.trim().split("\n").map((line) => line.split(","));
  return Object.fromEntries(names.map((name, i) => [name, rows.map((row) => Number(row[i]))]));
}

/** Two engines may round a logarithm differently, so this is looser than equality. */
function assertClose(found: ArrayLike<number>, wanted: ArrayLike<number>): void {
  assert.ok(found.length > 100 && found.length === wanted.length);
  for (let i = 0; i < found.length; i++) assert.ok(Math.abs(found[i] - wanted[i]) < 1e-9, `${i}`);
}

const chromium = findChromium();

Deno.test("the explorer in Chromium (on PATH, or named by CHROMIUM)", {
  ignore: !chromium,
}, async ({ step }) => {
  using folder = scratchFolder();
  assert.equal((await fpt("explore --out page.html", folder.path)).code, 0);
  const url = pathToFileURL(`${folder.path}/page.html`).href;
  await using page = await Browser.open(chromium!);
  await page.send("Emulation.setFocusEmulationEnabled", { enabled: true });
  await page.send("Page.navigate", { url });

  const idle = () => page.until(`$("results")?.ariaBusy === "false"`);
  const text = (id: string) => page.evaluate(`$("${id}").textContent`);
  const click = (id: string) => page.evaluate(`$("${id}").click()`).then(idle);
  async function type(id: string, text: string) {
    await page.evaluate(`$("${id}").focus(); $("${id}").select()`);
    await page.send("Input.insertText", { text });
    await page.press("Enter", 13);
  }
  async function copied(name: string) {
    await click(`copy-${name}`);
    return await page.evaluate(`$("copied").value`);
  }
  async function runShown(id: string) {
    const program = `"${Deno.execPath()}" run -q -A "${import.meta.resolve("../../fpt.ts")}"`;
    return (await shell(`fpt() { ${program} "$@"; }; ${await text(id)}`, folder.path)).out;
  }
  async function drop(name: string, lines: (string | number)[]) {
    await Deno.writeTextFile(`${folder.path}/${name}`, lines.join("\n"));
    await page.drop(`${folder.path}/${name}`);
    await page.until(`$("file-name").textContent === ${JSON.stringify(name)}`);
  }
  const outcome = () =>
    page.until(
      `$("data-fault").textContent || (!$("finding").hidden && $("headline").textContent)`,
    );

  await step("it opens on paper-fast, with the library's numbers", async () => {
    await idle();
    const { density, survival } = await solve(preset("paper-fast"), { tMax: 60 });
    assertClose(columnsOf(await copied("curves")).density, density);
    assert.equal(Number(await text("survival")), Number(survival.at(-1)!.toPrecision(6)));
    assert.deepEqual(JSON.parse(await copied("problem")), preset("paper-fast"));
    const formula = await solve(preset("paper-fast"), { tMax: 60, method: "erf-rate" });
    const percent = Math.round(100 * formula.errorEstimate);
    assert.match(await text("formula-note"), new RegExp(`${percent}% from the start`));
    assert.equal(await text("barrier"), "3 to 8");
  });

  await step("a key moves a slider, the plot and the address", async () => {
    const picture = `document.querySelectorAll("canvas")[1].toDataURL()`;
    const before = await page.evaluate(`$("slide-offset").focus(); ${picture}`);
    await page.press("ArrowRight", 39);
    await page.until(`location.hash.includes("offset=0.01&")`).then(idle);
    assert.notEqual(await page.evaluate(picture), before);
    const problem = preset("paper-fast");
    problem.drive.offset = 0.01;
    const { survival } = await solve(problem, { tMax: 60 });
    assertClose(columnsOf(await copied("curves")).survival, survival);
    await click("model-neuron");
    assertClose(columnsOf(await copied("curves")).survival, survival);
  });

  await step("the command gives the same curves", async () => {
    for (const name of ["paper-fast", "locking", "collapse"]) {
      await click(`preset-${name}`);
      const [shown, run] = [await copied("curves"), await runShown("command")].map(columnsOf);
      assert.deepEqual(Object.keys(shown), Object.keys(run));
      for (const key in run) if (!key.startsWith("rate")) assertClose(shown[key], run[key]);
    }
    assert.match(await text("formula-note"), /with one threshold/);
  });

  await step("a bad value or address gives a message, as text", async () => {
    await click("preset-paper-fast");
    await type("type-noise", "<img src=x>");
    assert.match(await text("fault-noise"), /Noise D is "<img src=x>"; give a number/);
    await type("type-noise", "-1");
    assert.match(await page.until(`$("fault").textContent`), /noise is -1/);
    assert.ok(await page.evaluate(`$("offers").disabled`));
    await page.evaluate(`location.hash = "model=<img src=x>"`);
    assert.match(await page.until(`$("address-fault").textContent`), /model is "<img src=x>"/);
    assert.equal(await page.evaluate("document.images.length"), 0);
  });

  await step("a long solve shows progress, and gives way to the next", async () => {
    await page.evaluate(`location.hash = "noise=1e-5&amplitude=1.2&omega=40&start=0&t-max=1e5"`);
    await page.until(`!$("progress").hidden`);
    await click("preset-regular");
    assert.ok(await page.evaluate(`$("progress").hidden`));
    assert.match(await text("formula-note"), /It needs a barrier/);
  });

  await step("dropped spikes are checked and fitted, as by the commands", async () => {
    const neuron = fromNeuron({
      ...{ tau: "10ms", rest: "-65mV", threshold: "-50mV", reset: "-65mV", refractory: "2ms" },
      ...{ input: { offset: "17mV" }, noise: { sigma: "2mV" } },
    });
    const { problem, reset, refractory } = neuron;
    const { times } = await simulateSpikes(problem, { reset, refractory, tMax: 1000, seed: 1 });
    await drop("my <b>.csv", ["spike_time", ...times.map((t) => 10 * t)]);
    assert.match(await outcome(), /give --time-unit/);
    await type("flags", "--time-unit ms");
    assert.match(await outcome(), /^FAIL/);
    await click("fit");
    assert.match(await outcome(), /^Fitted. The model is not rejected/);
    assert.equal(await text("report"), await runShown("data-command"));
    await click("apply");
    const offset = Number(await page.evaluate(`$("type-offset").value`));
    assert.ok(Math.abs(offset - 17) < 0.3, `${offset}`);
    await click("check");
    assert.match(await outcome(), /^PASS/);
    assert.equal(await text("report"), await runShown("data-command"));
    await type("type-offset", "17");
    await idle();
    const exact = toPhysicalTime(
      await solve(JSON.parse(await copied("problem")), { tMax: 4 }),
      neuron,
      "ms",
    );
    assertClose(columnsOf(await copied("curves")).density_per_ms, exact.density);
    assert.match(await text("data-status"), /sliders have moved/);
  });

  await step("choices are fitted with a non-decision time and a lapse", async () => {
    const problem = { leak: 0, noise: 0.5, start: 0, drive: 1.2, threshold: 0.8, lower: -0.8 };
    const { sample } = await solve(problem, { method: "langevin", paths: 600, tMax: 20, seed: 1 });
    const rows = [sample!.lowerTimes!, sample!.times!]
      .flatMap((times, upper) => Array.from(times, (t) => `${t + 0.3},${upper}`));
    await click("preset-two-bounds");
    await page.evaluate(`$("flags").value = ""`);
    await drop("trials.csv", ["rt,upper", "0.01,1", ...rows]);
    await click("free-lapse");
    await click("fit");
    assert.match(await outcome(), /^Fitted. The model is not rejected/);
    assert.match(await text("report"), /delay +0\.(29|30)/);
    await click("apply");
    assert.ok(Math.abs(await page.evaluate(`$("type-bound").value`) - 0.8) < 0.06);
  });

  await step("it fits a phone, labels every input, and asks for nothing", async () => {
    await page.resize(320, 640);
    const overflow = "document.documentElement.scrollWidth - document.documentElement.clientWidth";
    assert.equal(await page.evaluate(overflow), 0);
    const inputs = `[...document.querySelectorAll("input, textarea, progress")]`;
    assert.ok(await page.evaluate(`${inputs}.every((x) => x.ariaLabel || x.labels.length)`));
    assert.deepEqual(page.requests.filter((asked) => !asked.startsWith("blob:")), [url]);
    assert.deepEqual(page.errors, []);
  });
});
