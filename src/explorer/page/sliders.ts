/** The sliders, each with a box for a typed value. */
import { roundToDigits } from "../../model/digits.ts";
import { parseValue } from "../address.ts";
import { MODELS, type Slider, type State } from "../models.ts";
import { byId, element, messageOf } from "./dom.ts";

const LOG_POSITIONS = 200;
const LOG_DIGITS = 3;
/** Of a value that was not typed. The state keeps them all. */
const SHOWN_DIGITS = 5;

function positionOf({ min, max, step }: Slider, value: number): number {
  if (step) return value;
  return LOG_POSITIONS * Math.log(Math.max(min, value) / min) / Math.log(max / min);
}

function valueAt({ min, max, step }: Slider, position: number): number {
  if (step) return position;
  return roundToDigits(min * (max / min) ** (position / LOG_POSITIONS), LOG_DIGITS);
}

function row(slider: Slider, initial: number, onChange: (value: number) => void): HTMLElement {
  const { name, label, unit = "", min, max, step } = slider;
  const reach = step
    ? { min: `${min}`, max: `${max}`, step: `${step}` }
    : { min: "0", max: `${LOG_POSITIONS}`, step: "1" };
  const range = element("input", {
    type: "range",
    id: `slide-${name}`,
    "aria-label": label,
    ...reach,
  });
  const box = element("input", {
    type: "text",
    id: `type-${name}`,
    autocomplete: "off",
    spellcheck: "false",
    "aria-describedby": `unit-${name} fault-${name}`,
  });
  const fault = element("p", { id: `fault-${name}`, class: "fault", role: "alert" });
  function show(value: number, text: string): void {
    range.valueAsNumber = positionOf(slider, value);
    range.setAttribute("aria-valuetext", `${text} ${unit}`.trim());
    box.value = text;
    box.removeAttribute("aria-invalid");
    fault.textContent = "";
  }
  range.oninput = (): void => {
    const value = valueAt(slider, range.valueAsNumber);
    show(value, String(value));
    onChange(value);
  };
  box.onchange = (): void => {
    try {
      const value = parseValue(slider, box.value);
      show(value, String(value));
      onChange(value);
    } catch (error) {
      box.setAttribute("aria-invalid", "true");
      fault.textContent = `${messageOf(error)}. The plots keep the last value.`;
    }
  };
  show(initial, String(roundToDigits(initial, SHOWN_DIGITS)));
  const caption = element("label", { for: box.id }, label);
  const suffix = element("span", { id: `unit-${name}` }, unit);
  return element("div", { class: "slider" }, caption, box, suffix, range, fault);
}

export function showSliders(
  { model, values }: State,
  onChange: (name: string, value: number) => void,
): void {
  const rows = MODELS[model].sliders.map((slider) =>
    row(slider, values[slider.name], (value) => onChange(slider.name, value))
  );
  byId("sliders").replaceChildren(...rows);
}
