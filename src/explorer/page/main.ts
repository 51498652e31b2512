/** Ties the controls, the address and the worker together. */
import { fromAddress, toAddress } from "../address.ts";
import { solveCall } from "../calls.ts";
import type { Solved } from "../messages.ts";
import { type ModelName, MODELS, type State } from "../models.ts";
import { converted, defaultState, PRESETS } from "../presets.ts";
import { Background } from "./background.ts";
import { DataPanel } from "./data_panel.ts";
import { byId, element, messageOf, sentence, setText } from "./dom.ts";
import { showResults } from "./results.ts";
import { showSliders } from "./sliders.ts";
import { offer, setUpTakeAway } from "./take_away.ts";

/** Browsers limit how often a page may change its address. */
const ADDRESS_DELAY_MS = 300;

const background = new Background<Solved>(byId("progress"));
const dataPanel = new DataPanel(load);
let state: State;
let addressTimer: number | undefined;

function present(asked: State, solved?: Solved, fault = ""): void {
  if (solved) showResults(solved, asked);
  offer(solved, asked);
  setText("fault", fault);
  byId("results").classList.toggle("stale", !solved);
  byId("results").setAttribute("aria-busy", String(asked !== state));
}

function update(next: State): void {
  state = { model: next.model, values: next.values };
  const asked = state;
  background.run({
    call: solveCall(asked),
    onResult: (solved) => present(asked, solved),
    onError: (message) => present(asked, undefined, sentence("No curves", message)),
  });
  byId("results").setAttribute("aria-busy", "true");
  setText("address-fault", "");
  dataPanel.follow(asked);
  const address = toAddress(asked);
  for (const [name, preset] of Object.entries(PRESETS)) {
    byId(`preset-${name}`).setAttribute("aria-pressed", String(toAddress(preset) === address));
  }
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", address), ADDRESS_DELAY_MS);
}

/** Takes a state that does not come from the sliders. */
function load(next: State): void {
  byId<HTMLInputElement>(`model-${next.model}`).checked = true;
  setText("equation", MODELS[next.model].equation);
  showSliders(
    next,
    (name, value) => update({ ...state, values: { ...state.values, [name]: value } }),
  );
  update(next);
}

function readAddress(): void {
  try {
    load(fromAddress(location.hash));
  } catch (error) {
    load(state ?? defaultState("paper"));
    // The address stays as it was typed, so that it can be corrected.
    clearTimeout(addressTimer);
    setText("address-fault", sentence("The address is not used", messageOf(error)));
  }
}

for (const [name, preset] of Object.entries(PRESETS)) {
  const button = element("button", { id: `preset-${name}` }, preset.label);
  button.onclick = () => load(preset);
  byId("presets").append(button);
}
for (const [name, { label }] of Object.entries(MODELS)) {
  const radio = element("input", { type: "radio", name: "model", id: `model-${name}` });
  radio.onchange = () => load(converted(state, name as ModelName));
  byId("models").append(element("label", {}, radio, label));
}
setUpTakeAway();
addEventListener("hashchange", readAddress);
readAddress();
