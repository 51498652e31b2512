import { assert } from "../deps/assert.ts";
import { levelAt, parseProblem } from "../model/problem.ts";
import { retime } from "../model/transform.ts";
import { solve } from "../solvers/methods.ts";
import { assertClose } from "../testing/assert_close.ts";
import { spectralGap } from "./long_run.ts";
import { reduce, restartAt } from "./reduce.ts";
import { Transition, varianceBetween } from "./transition.ts";

const signal = (offset: number, size: number) => ({
  offset,
  slope: 0.02 * size,
  tones: [{ amplitude: 0.3 * size, omega: 2.3, phase: 0.4 }],
  decays: [{ amplitude: 0.4 * size, rate: 0.7 }, { amplitude: 0.01 * size, rate: -0.3 }],
  table: { t: [0, 0.5, 1.25], value: [0, 0.2 * size, -0.1 * size] },
});
const general = (leak: number) =>
  parseProblem({
    noise: 0.3,
    leak,
    start: 0.1,
    startWidth: 0.2,
    drive: signal(0.2, 1),
    threshold: signal(1, 0.5),
    lower: signal(-1, -0.7),
    noiseScale: signal(2, 0.9),
  });

/** dy/dt = f(t, y) by Runge–Kutta steps that end on the tables' points. */
function integrate(f: (t: number, y: number) => number, y: number, tMax: number) {
  const h = 1 / 2048;
  for (let t = 0; t < tMax; t += h) {
    const a = f(t, y);
    const b = f(t + h / 2, y + a * h / 2);
    const c = f(t + h / 2, y + b * h / 2);
    y += h * (a + 2 * b + 2 * c + f(t + h, y + c * h)) / 6;
  }
  return y;
}

Deno.test("the reduced problem has the free mean and variance of the stated one, for any leak", () => {
  for (const leak of [1, 0, 1e-9, 0.7, -0.3, -0.8, 6]) {
    const problem = general(leak);
    const reduced = reduce(problem, 2);
    const mean = integrate((t, x) => levelAt(problem.drive, t) - leak * x, 0.1, 2);
    const variance = integrate(
      (t, v) => 0.6 * levelAt(problem.noiseScale!, t) - 2 * leak * v,
      0,
      2,
    );
    assertClose(
      reduced.headroom.evolve(reduced.distance, 0, 2),
      levelAt(problem.threshold, 2) - mean,
      1e-10,
    );
    assertClose(
      reduced.lower!.headroom.evolve(reduced.lower!.distance, 0, 2),
      mean - levelAt(problem.lower!, 2),
      1e-10,
    );
    assertClose(varianceBetween(reduced, 0, 2), variance, 1e-10);
    const transition = new Transition(reduced, 0.6);
    assert.equal(transition.end, 1.25);
    assertClose(transition.variance(0.5, 0.3), varianceBetween(reduced, 0.8, 1.1), 1e-14);
  }
});

Deno.test("a restart is the problem on a later clock", () => {
  const problem = general(0.4);
  const later = reduce({ ...retime(problem, 0.8), start: 0 }, 1);
  const restarted = restartAt(reduce(problem, 2), 0.8, later.distance);
  assertClose(restarted.lower!.distance, later.lower!.distance, 1e-14);
  assertClose(restarted.headroom.evolve(1, 0, 1), later.headroom.evolve(1, 0, 1), 1e-14);
  assertClose(varianceBetween(restarted, 0, 1), varianceBetween(later, 0, 1), 1e-14);
});

Deno.test("the start defaults to I(0)/leak for a positive leak, and to 0 otherwise", () => {
  const starts = [2, 0, -1].map((leak) => parseProblem({ noise: 1, drive: 0.6, leak }).start);
  assert.deepEqual(starts, [0.3, 0, 0]);
  assert.deepEqual(Object.keys(parseProblem({ noise: 1 })), [
    "noise",
    "start",
    "threshold",
    "drive",
  ]);
});

Deno.test("the meeting of the bounds is found, however brief", () => {
  const meeting = (threshold: object, lower: unknown) =>
    reduce(parseProblem({ noise: 1, leak: 0, threshold, lower }), 50).lower!.meeting;
  assertClose(meeting({ offset: 1, slope: -0.5 }, -1), 4, 1e-13);
  const touching = { offset: 1, tones: [{ amplitude: 2 + 2e-10, omega: 1 }] };
  assertClose(meeting(touching, -1), Math.PI - Math.acos(1 / (1 + 1e-10)), 1e-9);
  const collapsing = (amplitude: number) => ({ decays: [{ amplitude, rate: 3 }] });
  assert.equal(meeting(collapsing(1), collapsing(-1)), Infinity);
});

Deno.test("the gap is that of the leak or of the box", () => {
  const gap = (keys: object) => spectralGap(reduce(parseProblem({ noise: 0.5, ...keys }), 1));
  assert.deepEqual([gap({}), gap({ leak: 0 }), gap({ leak: -2 })], [1, 0, 0]);
  assertClose(gap({ leak: 0, lower: -1 }), 3 * Math.PI ** 2 / 8, 1e-14);
});

Deno.test("an impossible start, bound or noise is refused by name", () => {
  const cases: [object, RegExp][] = [
    [{ lower: 1 }, /lower is 1 at t = 0; give a value below/],
    [{ lower: 0 }, /start is 0 .*give a start above 0/],
    [{ lower: -0.2, startWidth: 0.4 }, /startWidth is 0.4.*less than 0.4/],
    [{ noiseScale: 0 }, /noiseScale is 0/],
    [{ noiseScale: { offset: 1, slope: -0.5 } }, /noiseScale falls to 0 at t = 2;/],
    [{ lower: { table: { t: [0, 1, 1], value: [-1, -1, -2] } } }, /lower.table jumps at t = 1/],
    [{ drive: { decays: [{ amplitude: 0.1, rate: -100 }] } }, /drive.decays has the rate -100/],
    [{ breaks: [1] }, /breaks is for a drive given as a function/],
  ];
  for (const [keys, message] of cases) {
    assert.throws(() => reduce(parseProblem({ noise: 1, ...keys }), 5), message);
  }
});

Deno.test("a pulse between the samples of a function is seen once its ends are named", async () => {
  const [from, to] = [123.4561, 123.4611];
  const table = { t: [0, from, from, to, to], value: [0, 0, 100, 100, 0] };
  const [problem, grid] = [{ noise: 0.05, start: 0 }, { tMax: 500, step: 1 }];
  const drive = (t: number) => t >= from && t < to ? 100 : 0;
  const named = await solve({ ...problem, drive, breaks: [from, to] }, grid);
  const exact = await solve({ ...problem, drive: { table } }, grid);
  assertClose(named.survival.at(-1)!, exact.survival.at(-1)!, 1e-8);
  assert.ok(named.driveSpacing! > to - from && named.driveSpacing! <= 1 / 128);
});

Deno.test("a rate formula refuses what the paper's model does not have", async () => {
  const method = "erf-rate";
  await assert.rejects(
    solve({ noise: 0.1, leak: 2 }, { method }),
    /erf-rate needs the paper's model.*leak 2/,
  );
});
