/** The requests of a run, read without solving them. */
import { assert } from "../deps/assert.ts";
import { parseProblem } from "../model/problem.ts";
import { type Feature, FEATURES, makeDomain, USUAL_BOUNDS } from "../suite/domain.ts";
import { Ledger } from "../suite/ledger.ts";
import type { SolverRequest } from "../suite/protocol.ts";
import { Space } from "../suite/space.ts";
import { Explorer } from "./explorer.ts";
import { foreignFixture } from "./fixtures.ts";
import { differingFields } from "./history.ts";

function explore(count: number, features: readonly Feature[] = []) {
  const domain = makeDomain(USUAL_BOUNDS, {}, features);
  const [space, ledger] = [
    new Space(domain),
    new Ledger(foreignFixture(() => ({ unsupported: "" }), 1e-6, domain)),
  ];
  const explorer = new Explorer(space, ledger, 1);
  for (let index = 0; index < count; index++) {
    const { scenario, purpose } = explorer.next(index);
    const summary = { count: 1, mean: 0, allowed: 0 };
    ledger.entries.push({ question: scenario as SolverRequest, purpose, summary });
  }
  const requests = ledger.entries.map(({ question }) => question as SolverRequest);
  const changes = requests.slice(1).flatMap((request, i) => {
    if (ledger.entries[i + 1].purpose !== "neighbour") return [];
    return [{ fields: differingFields(requests[i], request), from: requests[i], to: request }];
  });
  return { space, requests, changes };
}

Deno.test("requests keep to the protocol and to the default ranges", () => {
  for (const { problem, tMax, step, seed, paths } of explore(600).requests) {
    const { noise, start, threshold, drive: { slope, table, tones } } = problem;
    assert.deepEqual([threshold, slope, table, tones.length <= 1], [1, 0, undefined, true]);
    assert.deepEqual(Object.keys(problem), ["noise", "start", "threshold", "drive"]);
    const gap = (1 - start) / Math.sqrt(noise);
    assert.ok(noise >= 0.02 && noise <= 0.5 && gap > 1.4999999 && gap < 8.0000001);
    assert.ok(tMax >= 2 && tMax <= 30 && Number.isInteger(tMax / step));
    assert.equal(Math.ceil((tMax + step) / step), tMax / step + 1);
    assert.ok(Number.isInteger(seed) && seed >= 1 && seed < 2 ** 31);
    assert.ok(Number.isInteger(paths) && paths >= 100 && paths <= 1e4);
  }
  for (const { problem } of explore(300, FEATURES).requests) parseProblem(problem);
});

Deno.test("requests look like people's", () => {
  const { requests } = explore(600);
  const steps = ({ tMax, step }: SolverRequest) => Math.round(tMax / step);
  const tone = ({ problem }: SolverRequest) => problem.drive.tones[0];
  const kinds: Record<string, (request: SolverRequest) => boolean> = {
    "full precision": ({ problem }) => `${problem.noise}`.length > 15,
    "few digits": ({ problem }) => `${problem.noise}`.length < 6,
    "a step of 0.1": ({ step }) => step === 0.1,
    "a power of two": ({ step }) => step === 0.0625,
    "a step of 0.3": ({ step }) => step === 0.3,
    "an odd count": (x) => steps(x) % 2 === 1,
    "a tiny count": (x) => steps(x) < 5,
    "a large count": (x) => steps(x) > 2048,
    "no offset": ({ problem }) => problem.drive.offset === 0,
    "a start at 0": ({ problem }) => problem.start === 0,
    "no tone": (x) => !tone(x),
    "a silent tone": (x) => tone(x)?.amplitude === 0,
    "a negative amplitude": (x) => tone(x)?.amplitude < 0,
    "the last seed": ({ seed }) => seed === 2 ** 31 - 1,
  };
  assert.deepEqual(Object.keys(kinds).filter((name) => !requests.some(kinds[name])), []);
});

Deno.test("every pair of edges is met", () => {
  const { space, requests } = explore(600);
  const points = requests.map((request) => space.coordinates(request));
  const edges = (["noise", "barrier", "omega", "tMax", "swing", "gap"] as const).flatMap((name) =>
    USUAL_BOUNDS[name].map((edge) => ({ name, edge }))
  );
  const isAt = (point: Record<string, number>, { name, edge }: typeof edges[0]) =>
    Math.abs(point[name] - edge) <= 0.02 * Math.abs(edge);
  for (const a of edges) {
    for (const b of edges.filter(({ name }) => name !== a.name)) {
      assert.ok(points.some((point) => isAt(point, a) && isAt(point, b)), JSON.stringify([a, b]));
    }
  }
});

Deno.test("each field has a neighbour within 40 cases, and near ones later", () => {
  const alone = (count: number) =>
    explore(count).changes.filter(({ fields }) => fields.length === 1);
  const tone = ["amplitude", "omega", "phase"].map((name) => `drive.tones.0.${name}`);
  const all = ["drive.offset", ...tone, "noise", "paths", "seed", "start", "step", "tMax"];
  assert.deepEqual([...new Set(alone(40).map(({ fields }) => fields[0]))].sort(), all);
  assert.ok(
    alone(600).some(({ from, to }) => {
      const change = Math.abs(to.problem.noise / from.problem.noise - 1);
      return change > 0 && change < 1e-4;
    }),
  );
  const longer = alone(600).filter(({ fields }) => fields[0] === "tMax");
  const near = longer.filter(({ from, to }) => Math.abs(to.tMax - from.tMax) < 2.5 * from.step);
  assert.ok(near.length > longer.length / 3, `${near.length} of ${longer.length}`);
});
