/** The density of spikes over a long common period of two tones, from the cycles of a section. */
import { addScaled, dot } from "../../../numerics/vectors.ts";
import { wrap } from "../cells.ts";
import type { OpenDensity } from "./open_density.ts";
import type { Orbit } from "./orbit.ts";
import type { SectionRule } from "./section_waits.ts";
import type { Phases } from "./spike_density.ts";

export function sectionPhases(
  { period, refractory }: Orbit,
  { section, points, length, origin }: SectionRule,
  spikes: OpenDensity,
): Phases {
  const [start, count] = [origin - refractory, Math.round(period / length)];
  /** This far into each cycle of the section. */
  const across = (part: number): Float64Array =>
    Float64Array.from(section.cycles, (cycle) => spikes.at(start + (cycle + part) * length));

  // The weights of the section's cycles in the first harmonic over all cycles of the period.
  const [cosines, sines] = [0, 1].map(() => new Float64Array(section.cycles.length));
  for (let cycle = 0; cycle < count; cycle++) {
    const cardinals = section.cardinalsFor(cycle);
    addScaled(cosines, Math.cos(2 * Math.PI * cycle / count) / count, cardinals);
    addScaled(sines, Math.sin(2 * Math.PI * cycle / count) / count, cardinals);
  }
  let [total, cos, sin] = [0, 0, 0];
  for (let j = 0; j < points; j++) {
    const part = (j + 0.5) / points;
    const values = across(part);
    const [real, imaginary] = [dot(cosines, values), dot(sines, values)];
    const angle = 2 * Math.PI * (start + part * length) / period;
    total += dot(section.weights, values);
    cos += real * Math.cos(angle) - imaginary * Math.sin(angle);
    sin += real * Math.sin(angle) + imaginary * Math.cos(angle);
  }
  return {
    resultant: [cos / total, sin / total],
    at(t: number): number {
      const place = wrap(t - start, period) / length;
      const cycle = Math.floor(place);
      return dot(section.cardinalsFor(cycle), across(place - cycle)) * points / total;
    },
  };
}
