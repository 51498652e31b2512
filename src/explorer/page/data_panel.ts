/** Checks or fits a file that is dropped or chosen. */
import { commandLine, dataCall, TIMING } from "../calls.ts";
import type { Call, Finding } from "../messages.ts";
import { type ModelName, MODELS, type State } from "../models.ts";
import { Background } from "./background.ts";
import { byId, element, messageOf, sentence, setText } from "./dom.ts";
import { Plot } from "./plot.ts";

export class DataPanel {
  private readonly background = new Background<Finding>(byId("data-progress"));
  private readonly plots: Plot[] = [];
  private file?: File;
  private state!: State;
  private isVerdictShown = false;
  private wasFit = false;

  /** `onApply` moves the sliders. */
  constructor(private readonly onApply: (state: State) => void) {
    const chooser = byId<HTMLInputElement>("file");
    chooser.onchange = (): void => {
      this.take([...chooser.files!]);
      // The same file may be chosen again after it was edited.
      chooser.value = "";
    };
    byId("choose").onclick = () => chooser.click();
    byId("check").onclick = () => this.run();
    byId("fit").onclick = () => this.run(this.ticked());
    byId("flags").onkeydown = ({ key }): void => {
      if (key === "Enter") this.run(this.wasFit ? this.ticked() : undefined);
    };
    byId("cancel").onclick = () => this.cancel("Cancelled.");
    document.ondragover = (event): void => event.preventDefault();
    document.ondrop = (event): void => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      this.take([...event.dataTransfer.files]);
      byId("data").scrollIntoView();
    };
  }

  /** Called whenever the sliders change. */
  follow(state: State): void {
    if (state.model !== this.state?.model) this.offerParameters(state.model);
    this.state = state;
    if (this.background.isBusy) this.cancel("Cancelled, because the sliders moved.");
    else if (this.isVerdictShown) this.report("The sliders have moved; check the file again.");
  }

  private offerParameters(model: ModelName): void {
    const boxes = [...MODELS[model].sliders, ...model === "decision" ? TIMING : []]
      .filter(({ isFree }) => isFree !== undefined)
      .map(({ name, label, isFree }) => {
        const box = element("input", { type: "checkbox", id: `free-${name}`, value: name });
        box.checked = isFree!;
        return element("label", {}, box, label);
      });
    byId("free").replaceChildren(...boxes);
  }

  private ticked(): string[] {
    return [...byId("free").querySelectorAll<HTMLInputElement>(":checked")].map((box) => box.value);
  }

  private take(files: File[]): void {
    if (files.length === 0) return;
    this.background.cancel();
    if (files.length > 1) return this.refuse(`${files.length} files are given; give one`);
    this.file = files[0];
    setText("file-name", this.file.name);
    byId<HTMLFieldSetElement>("actions").disabled = false;
    this.run();
  }

  /** Replaces whatever is shown by a status. */
  private report(status: string, fault = ""): void {
    this.isVerdictShown = false;
    byId("finding").hidden = true;
    byId("cancel").hidden = !this.background.isBusy;
    setText("data-status", status);
    setText("data-fault", fault);
  }

  private refuse(message: string): void {
    this.report("", sentence("No result", message));
  }

  private cancel(status: string): void {
    this.background.cancel();
    this.report(status);
  }

  private run(free?: string[]): void {
    const { state } = this;
    this.wasFit = free !== undefined;
    this.background.cancel();
    try {
      const call = dataCall(state, this.file!, byId<HTMLInputElement>("flags").value, free);
      this.background.run({
        call,
        onResult: (finding) => this.show(finding, call, state),
        onError: (message) => this.refuse(message),
      });
      this.report(free ? "Fitting…" : "Checking…");
    } catch (error) {
      this.refuse(messageOf(error));
    }
  }

  private show(finding: Finding, call: Call, { model, values }: State): void {
    const { headline, passed, text, chart, estimates } = finding;
    this.report("");
    this.isVerdictShown = !estimates;
    byId("finding").hidden = false;
    byId("headline").className = passed ? "passed" : "failed";
    setText("headline", headline);
    setText("subtitle", estimates ? "" : [chart.subtitle ?? []].flat().join(" "));
    setText("report", text);
    setText("data-command", commandLine(call));
    const figures = chart.panels.map((panel, i) => {
      (this.plots[i] ??= new Plot()).show(panel);
      return this.plots[i].figure;
    });
    byId("data-plots").replaceChildren(...figures);
    byId("apply").hidden = !estimates;
    byId("apply").onclick = (): void => {
      const fitted = Object.entries(estimates!).filter(([name]) => name in values);
      this.onApply({ model, values: { ...values, ...Object.fromEntries(fitted) } });
      const others = TIMING.filter(({ name }) => name in estimates!).map(({ label }) => label);
      const lack = others.length > 0 ? ` Not in their curves: ${others.join(", ")}.` : "";
      setText("data-status", `The sliders hold the estimates.${lack}`);
    };
    byId("headline").focus();
  }
}
