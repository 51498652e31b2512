/** The state as the part of a URL after "#". */
import { InputError } from "../model/errors.ts";
import { splitQuantity } from "../model/quantity.ts";
import { requireChoice, show } from "../model/validate.ts";
import { type ModelName, MODELS, type Slider, type State } from "./models.ts";
import { defaultState, PRESETS } from "./presets.ts";

/** A typed value, with or without the slider's unit. The solver decides whether it makes sense. */
export function parseValue({ label, unit }: Slider, text: string): number {
  const typed = splitQuantity(text.replace("−", "-"));
  if (typed && Number.isFinite(typed.value) && ["", unit].includes(typed.unit)) return typed.value;
  const wanted = unit ? `a number of ${unit}` : "a number";
  throw new InputError(`${label} is ${show(text)}; give ${wanted}, with a point for decimals`);
}

export function toAddress({ model, values }: State): string {
  const pairs = MODELS[model].sliders.map(({ name }) => [name, String(values[name])]);
  return `#${new URLSearchParams([["model", model], ...pairs])}`;
}

/** What the address leaves out is taken from its `preset`, or from the default of its `model`. */
export function fromAddress(address: string): State {
  const given = new URLSearchParams(address.replace(/^#/, ""));
  const models = Object.keys(MODELS) as ModelName[];
  const { model, values: usual } = given.has("preset")
    ? PRESETS[requireChoice("preset", given.get("preset"), Object.keys(PRESETS))]
    : defaultState(requireChoice("model", given.get("model") ?? "paper", models));
  const { sliders } = MODELS[model];
  const names = [given.has("preset") ? "preset" : "model", ...sliders.map(({ name }) => name)];
  const values = { ...usual };
  for (const [name, text] of given) {
    requireChoice("a name", name, names);
    if (given.getAll(name).length > 1) throw new InputError(`${name} is given twice; give it once`);
    const slider = sliders.find((each) => each.name === name);
    if (slider) values[name] = parseValue(slider, text);
  }
  return { model, values };
}
