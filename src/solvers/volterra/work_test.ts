import { assert } from "../../deps/assert.ts";
import { parseProblem } from "../../model/problem.ts";
import { reduce } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";
import { assertClose } from "../../testing/assert_close.ts";
import { PassageLaw } from "./passage_law.ts";
import { priorBounds } from "./prior_bounds.ts";
import { Probe, REST } from "./probe.ts";
import { resolutionFor } from "./resolution.ts";
import { Stepper } from "./stepper.ts";

Deno.test("a slow tone is continued after little more than one cycle, even from a far start", () => {
  const period = 100;
  const tones = [{ amplitude: 0.3, omega: 2 * Math.PI / period }];
  for (const start of [0, -1e6]) {
    const problem = parseProblem({ noise: 0.05, start, drive: { offset: 0.2, tones } });
    const law = new PassageLaw(problem, { horizon: 330, log: true });
    const solved = new PassageLaw(problem, { horizon: 330, log: true, extrapolate: false });
    assert.ok(law.cycle && law.end < 1.8 * period);
    for (let t = 100; t < 330; t += 3.7) {
      assert.ok(Math.abs(law.logDensity(t) - solved.logDensity(t)) < 1e-8, `ln g(${t})`);
    }
  }
});

Deno.test("a long history keeps few panels, and is still right 40 deviations from the bound", () => {
  const noise = 0.01;
  const problem = reduce(parseProblem({ noise, start: 0.6, drive: 0.6 }), 100);
  const stepper = new Stepper(problem, resolutionFor(1e-9), priorBounds(problem, 100));
  const logDensityAt = (distance: number) => {
    const probe = new Probe(REST, 0, distance, Infinity, 1, 0, 1);
    stepper.population.history.exactSum()(probe);
    return probe.logSum;
  };
  for (let step = stepper.firstStep; stepper.t < 60;) {
    const { accept } = stepper.attempt(new Transition(problem, stepper.t), stepper.t + step, false);
    accept?.();
    step = accept ? Math.min(0.25, 1.5 * step) : step / 2;
  }
  const { steps, keptPanels } = stepper.population.history;
  assert.ok(steps > 240 && keptPanels < 100);
  // Far from the bound the slowest mode is Weber's: z^rate·e^(−z²/2), with the escape rate.
  const rate = new PassageLaw(problem, { horizon: 60 }).density(60) / stepper.population.left;
  const weber = (z: number) => rate * Math.log(z) - z * z / 2 - rate * (rate - 1) / (2 * z * z);
  const [near, far] = [20, 40].map((z) => logDensityAt(0.4 + z * Math.sqrt(noise)));
  assertClose(far - near, weber(40) - weber(20), 1e-10);
});

Deno.test("the rise of g from e^(−1,500) takes few panels at any accuracy", () => {
  for (const accuracy of [1e-5, 1e-6, 1e-7, 1e-9]) {
    for (const start of [0, 0.3, 0.5, 0.8]) {
      const problem = parseProblem({ noise: 0.1, start, drive: 0.6 });
      const { mesh } = new PassageLaw(problem, { horizon: 1, log: true, accuracy });
      assert.ok(mesh.length < 50, `${mesh.length} panels from ${start} at ${accuracy}`);
    }
  }
});

Deno.test("a law for masses has P under a fast strong tone, without restarting in its troughs", () => {
  const drive = { offset: 0.97, tones: [{ amplitude: 0.8, omega: 15 }] };
  const problem = parseProblem({ noise: 1e-4, start: 0.97, drive });
  const [masses, log] = [{ masses: true }, { log: true }].map((demand) =>
    new PassageLaw(problem, { horizon: 3, extrapolate: false, ...demand })
  );
  assert.ok(log.logSurvival(3) < -15);
  assertClose(masses.logSurvival(3), log.logSurvival(3), 1e-9);
  const scales = ({ panels }: PassageLaw) => new Set(panels.map(({ logScale }) => logScale)).size;
  assert.ok(2 * scales(masses) < scales(log));
});
