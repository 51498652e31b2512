import { assert } from "../deps/assert.ts";
import { assertClose } from "../testing/assert_close.ts";
import { InputError } from "./errors.ts";
import { makeGrid } from "./grid.ts";
import { fromParameters } from "./parameters.ts";
import { preset } from "./presets.ts";
import { levelAt, parseProblem } from "./problem.ts";
import { tableLine } from "./table.ts";

Deno.test("defaults are filled in, and a full problem parses to itself", () => {
  const problem = parseProblem({
    noise: 0.1,
    drive: { offset: 0.2, tones: [{ amplitude: 0.3, omega: 2 }] },
  });
  const drive = { offset: 0.2, slope: 0, tones: [{ amplitude: 0.3, omega: 2, phase: 0 }] };
  assert.deepEqual(problem, { noise: 0.1, start: 0.5, threshold: 1, drive });
  assert.deepEqual(parseProblem(JSON.parse(JSON.stringify(problem))), problem);
  assert.equal(parseProblem({ noise: 1, drive: (t: number) => t - 2 }).start, -2);
});

Deno.test("bad problems throw a typed error that names the value", () => {
  const table = (t: number[], value: number[], period?: number) => ({
    table: { t, value, period },
  });
  const cases: [object, RegExp][] = [
    [{ noise: undefined }, /noise is missing/],
    [{ noise: -1 }, /noise is -1/],
    [{ noise: "0.1" }, /noise is "0.1"/],
    [{ start: NaN }, /start is NaN/],
    [{ start: null }, /start is null/],
    [{ drive: 1.5 }, /start is 1.5 \(by default/],
    [{ drive: { tone: [] } }, /unknown key "tone"/],
    [{ drive: { tones: [{ amplitude: 1 }] } }, /drive.tones\[0\].omega is missing/],
    [{ drive: () => NaN }, /drive\(0\) is NaN/],
    [{ drive: table([0, 2, 1], [0, 0, 0]) }, /t\[2\] is 1, after 2/],
    [{ drive: table([0, 1], [0]) }, /2 times and 1 values/],
    [{ drive: table([1, 1, 1], [0, 0, 0]) }, /three times/],
    [{ drive: table([0, 3], [0, 0], 2) }, /period is 2 but its times span 3/],
    [{ threshold: table([0, 1, 1], [1, 1, 2]) }, /jumps at t = 1/],
    [{ threshold: table([0, 2], [1, 2], 2) }, /jumps at t = 2/],
    [{ threshold: () => 1 }, /threshold is a function/],
  ];
  for (const [fields, message] of cases) {
    assert.throws(
      () => parseProblem({ noise: 0.1, ...fields }),
      (e) => e instanceof InputError && message.test(e.message),
      `${message}`,
    );
  }
});

Deno.test("a table holds its ends, jumps at a repeated time, and wraps with a period", () => {
  const at = (table: object, times: number[]) =>
    times.map((t) => levelAt(parseProblem({ noise: 1, start: 0, drive: { table } }).drive, t));
  assert.deepEqual(at({ t: [1, 2, 2, 4], value: [1, 3, 7, 5] }, [0, 1.5, 2, 3, 9]), [
    1,
    2,
    7,
    6,
    5,
  ]);
  assert.deepEqual(at({ t: [1, 2], value: [0, 2], period: 3 }, [0, 1, 3, 4.5]), [1, 0, 1, 1]);
  assert.deepEqual(at({ t: [0, 2], value: [0, 2], period: 2 }, [1, 2, 3.5]), [1, 0, 1.5]);
});

Deno.test("walking a periodic table meets every jump once, whatever the rounding", () => {
  const table = { t: [0, 0.1, 0.1, 0.1 + 0.2], value: [1, 1, -1, -1], period: 0.3 };
  let t = 0;
  for (let k = 0; k < 20_000; k++) {
    const line = tableLine(table, t);
    assert.equal(line.value, k % 2 === 0 ? 1 : -1);
    t = line.end;
  }
  assertClose(t, 3000, 1e-15);
});

Deno.test("the presets have the paper's barriers, and flags override them", () => {
  const { noise, start, drive: { tones: [{ amplitude }] } } = preset("paper-slow");
  assertClose((1 - amplitude) ** 2 / (2 * noise), 5, 1e-15);
  assertClose((1 + amplitude) ** 2 / (2 * noise), 8, 1e-15);
  assertClose(amplitude / noise, 1.5, 1e-14);
  assert.equal(start, amplitude);
  assert.deepEqual(fromParameters({ barrier: [3, 8], omega: 0.5 }), preset("paper-fast"));
  assert.equal(fromParameters({ preset: "paper-slow", phase: Math.PI }).start, -amplitude);
  assert.throws(() => fromParameters({ barrier: [3, 3], noise: 1 }), /already fixes noise/);
});

Deno.test("a grid has round times, reaches its horizon and has a limit", () => {
  assert.deepEqual([...makeGrid(0.3, 0.1).t], [0, 0.1, 0.2, 0.3]);
  assert.equal(makeGrid(1, 0.3).tMax, 0.9);
  assert.throws(() => makeGrid(1, 2), /at most tMax/);
  assert.throws(() => makeGrid(1, 1e-12), /1\.0e\+12 points/);
});
