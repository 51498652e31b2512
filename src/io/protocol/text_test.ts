import { assert } from "../../deps/assert.ts";
import { InputError } from "../../model/errors.ts";
import { parseProblem } from "../../model/problem.ts";
import { SolverFault, type SolverReply, type SolverRequest } from "../../suite/protocol.ts";
import { PROTOCOL_FORMS } from "./forms.ts";
import { textReplyReader, writeTextReply } from "./text_reply.ts";
import { textRequestReader, writeTextRequest } from "./text_request.ts";

/** Feeds the lines to a reader, which must be done on the last and no sooner. */
function read<T>(take: (line: string) => T | undefined, text: string): T {
  const results = text.trimEnd().split("\n").map(take);
  assert.deepEqual(results.slice(0, -1).filter(Boolean), []);
  return results.at(-1)!;
}

const settings = { tMax: 4, step: 0.1, seed: 2 ** 31 - 1, paths: 1e6 };

Deno.test("a request in text has a field to a line, and no part that adds nothing", () => {
  const drive = { offset: 0, slope: 0, tones: [{ amplitude: 0.2, omega: 1.5, phase: -1e-7 }] };
  assert.equal(
    writeTextRequest({ problem: { noise: 0.1, start: 0, threshold: 1, drive }, ...settings }),
    "tMax 1 4\nstep 1 0.1\nseed 1 2147483647\npaths 1 1000000\nnoise 1 0.1\nstart 1 0\n" +
      "threshold 1 1\ndrive 1 0\ndrive.tones 3 0.2 1.5 -1e-7\nend 0\n",
  );
});

Deno.test("every part of the model comes through the text form to the last bit", () => {
  const signal = (offset: number) => ({
    offset,
    slope: 1e-3 / 3,
    tones: [{ amplitude: -0.1, omega: Math.PI, phase: 0 }, { amplitude: 0, omega: 2, phase: 1 }],
    decays: [{ amplitude: 0.1, rate: 2 }, { amplitude: 5e-324, rate: 0.1 + 0.2 }],
    table: { t: [0, 1, 2], value: [0, 0.1, 0], period: 3 },
  });
  const problem = parseProblem({
    noise: 0.1,
    start: 0,
    startWidth: 0.1,
    leak: -0.5,
    drive: { ...signal(0.3), table: { t: [1, 1], value: [0, 1] } },
    threshold: signal(1),
    lower: signal(-1),
    noiseScale: signal(2),
  });
  const request = { problem, ...settings, resolution: 1 / 128 } as SolverRequest;
  const back = read(textRequestReader(), writeTextRequest(request));
  assert.deepEqual({ ...back, problem: parseProblem(back.problem) }, request);
});

Deno.test("text that is no request is bad input", () => {
  const texts: [string, RegExp][] = [
    ['{"problem": {}}', /is no field/],
    ["noise 2 1 2\nend", /"noise" has 2 numbers; give one/],
    ["drive.tones 2 1 2\nend", /give amplitude, omega, phase for each entry/],
    ["noise 0.1", /the count of "noise" is "0.1"/],
  ];
  for (const [text, message] of texts) {
    assert.throws(() => read(textRequestReader(), text), InputError);
    assert.throws(() => read(textRequestReader(), text), message);
  }
});

Deno.test("every kind of reply comes through the text form", () => {
  const replies = [
    { density: [0, 1 / 3], lowerDensity: [0, 1e-300], survival: [1, 0.5] },
    { times: [], lowerTimes: [0.25], paths: 7 },
    { unsupported: "no window without an end" },
  ];
  for (const reply of replies) {
    assert.deepEqual(read(textReplyReader(), writeTextReply(reply as SolverReply)), reply);
  }
});

Deno.test("a reply is read as Fortran, C, MATLAB and R print it", () => {
  const texts = [
    "density 4 0 0 1.5e-103 -2500\nend",
    " DENSITY           4   0.00000000\n   0.0D+00  0.15-102\r\n  -.25Q+004\n END\r",
    "density 4, 2*0.0, 1.5E-103, -2.5+003 end 0",
    '[1] "density"\n[1] 4e+00\n[1] 0. +0\n[3] 1.5e-103 -2.5e+03\n[1] "end"',
  ];
  for (const text of texts) {
    assert.deepEqual(read(textReplyReader(), text), { density: [0, 0, 1.5e-103, -2500] }, text);
  }
  const wrapped = " unsupported only one\n tone   \n end";
  assert.deepEqual(read(textReplyReader(), wrapped), { unsupported: "only one tone" });
  assert.deepEqual(read(textReplyReader(), "unsupported\nend"), { unsupported: "no reason given" });
});

Deno.test("a reply that could be misread is a fault, with its remedy", () => {
  const texts: [string, RegExp][] = [
    ["density 2 0 NaN", /density\[1\] is "NaN"; send only finite/],
    ["density 2 -nan(ind)", /only finite/],
    ["density 2 NA", /only finite/],
    ["density 2 1e999", /only finite/],
    ["density 2 0 *******", /widen the format/],
    ["density 2 1.0E-01-2.0E-01", /put a blank between/],
    ["density 2 1.0-10", /no number/],
    ["density 2 1.0e-03 *", /no number/],
    ["density 3 0 1\nend", /count 3, but "end" comes after 2 numbers/],
    ["density 0 0.1 0.2", /more numbers than its count of 0/],
    ["density 2 0,5 0,25", /more numbers than its count of 2/],
    ["density 2 999999999999*0", /more numbers than its count/],
    ["density 1e12", /at most 2e\+7/],
    ["times 1 2 paths 100 end", /count 100, but "end"/],
    ["times 0 paths 0 end", /"paths" has 0 numbers/],
    ["density 1 0 density", /comes twice/],
    ["density 1 0 end density", /follows "end"/],
    ["iteration 5", /stray text on stdout: "iteration 5"/],
    ['{"density": [0]}', /leave out --protocol text/],
  ];
  for (const [text, message] of texts) {
    assert.throws(() => read(textReplyReader(), text), SolverFault, text);
    assert.throws(() => read(textReplyReader(), text), message, text);
  }
  assert.throws(() => PROTOCOL_FORMS.json.replyReader()("density 1 0"), /add --protocol text/);
});
