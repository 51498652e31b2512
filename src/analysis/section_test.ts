import { assert } from "../deps/assert.ts";
import { dot } from "../numerics/vectors.ts";
import { assertClose } from "../testing/assert_close.ts";
import { Section } from "./section.ts";
import { cyclesNearGrid } from "./section_cycles.ts";

const TURN = Math.SQRT2 - 1;
/** Its mean is the Bessel function I₀(3). */
const bump = (turns: number) => Math.exp(3 * Math.cos(2 * Math.PI * turns + 1));
const MEAN = 4.880792585865024;
const earliest = (count: number, turn: number) =>
  new Section(cyclesNearGrid(count, turn, Infinity, 0.25)!, turn);
const valuesOn = ({ cycles }: Section, turn = TURN) =>
  Float64Array.from(cycles, (cycle) => bump(cycle * turn));

Deno.test("a section of any count gives the mean, and the value in any other cycle", () => {
  for (const count of [35, 36]) {
    const section = earliest(count, TURN);
    assertClose(dot(section.weights, valuesOn(section)), MEAN, 1e-11);
    assertClose(dot(section.cardinalsFor(1001), valuesOn(section)), bump(1001 * TURN), 1e-9);
  }
});

Deno.test("a section knows about how far its mean is off", () => {
  for (const [count, most] of [[11, 0.1], [14, 1e-2], [18, 1e-3], [25, 1e-6]]) {
    const section = earliest(count, TURN);
    const error = Math.abs(dot(section.weights, valuesOn(section)) / MEAN - 1);
    const estimate = section.errorOfMean(valuesOn(section));
    assert.ok(error < estimate && estimate < most, `${error}, ${estimate}`);
  }
});

Deno.test("tones that nearly repeat get a section in a few unbroken runs", () => {
  const turn = 3 / 16 + 1e-6;
  const runsOf = (cycles: readonly number[]) =>
    cycles.filter((cycle, i) => cycle - 1 !== cycles[i - 1]).length;
  const section = Section.cheapest(45, turn, Infinity, runsOf)!;
  assert.ok(runsOf(section.cycles) <= 3 && runsOf(earliest(45, turn).cycles) > 10);
  assertClose(dot(section.weights, valuesOn(section, turn)), MEAN, 1e-11);
});

Deno.test("a section has no more cycles than a common period", () => {
  const { cycles } = Section.cheapest(45, 3 / 16, 16, (cycles) => cycles.length)!;
  assert.deepEqual(cycles, Array.from({ length: 16 }, (_, i) => i));
});
