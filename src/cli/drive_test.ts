import { assert } from "../deps/assert.ts";
import { signalAt } from "../model/signal.ts";
import { NEEDS_PERMISSIONS, readOnlyFpt, scratchFolder } from "../testing/command_line.ts";
import { parseArguments } from "./command.ts";
import { readProblem } from "./problem_flags.ts";
import { command } from "./solve.ts";

const MODEL = "--noise 0.1";
const NEURON = "--tau 10ms --rest -70mV --threshold -50mV --reset -70mV --noise-sigma 2mV";

async function problemWith(contents: string, flags: string) {
  using scratch = scratchFolder();
  const path = `${scratch.path}/stimulus`;
  await Deno.writeTextFile(path, contents);
  return await readProblem(
    parseArguments("solve", command, ["--drive", path, ...flags.split(" ")]),
  );
}

Deno.test("a stimulus gives one drive in any layout and unit", NEEDS_PERMISSIONS, async () => {
  for (
    const [contents, flags] of [
      ["t,I\n0,0.1\n0.5,0.3\n1,0.2\n", MODEL],
      ["0 0.1\n0.5 0.3\n1 0.2\n", MODEL],
      ["0 0.25 0.5 0.75 1\n0.1 0.2 0.3 0.25 0.2\n", MODEL],
      [",0\n0,0.1\n1,0.3\n2,0.2\n", `${MODEL} --drive-step 0.5`],
      [
        '{"time": [0, 0.5, 1], "a": [7, 7, 8], "b": [0.1, 0.3, 0.2]}',
        `${MODEL} --drive-columns t=time,value=b`,
      ],
      ["0.0\n0.2\n0.1\n", `${MODEL} --drive-step 0.5 --offset 0.1`],
      ["t_ms,x\n0,0.1\n5,0.3\n10,0.2\n", `${MODEL} --tau 10ms`],
      ["Time (s);Input (mV)\n0;2\n0,005;6\n0,01;4\n", NEURON],
      ["time_ms,I_nA\n0,0.05\n5,0.15\n10,0.1\n", `${NEURON} --capacitance 250pF`],
      [
        "0\n100\n50\n",
        `${NEURON} --resistance 40MOhm --drive-step 5ms --drive-unit pA --offset 2mV`,
      ],
    ]
  ) {
    const { drive } = await problemWith(contents, flags);
    for (const [t, value] of [[0, 0.1], [0.25, 0.2], [0.5, 0.3], [0.75, 0.25], [9, 0.2]]) {
      assert(Math.abs(signalAt(drive, t) - value) < 1e-14, `${contents} at ${t}`);
    }
  }
});

Deno.test(
  "samples can be held and repeated, and set the default start",
  NEEDS_PERMISSIONS,
  async () => {
    const flags = `${MODEL} --drive-step 1 --drive-hold`;
    const at = async (more: string) => {
      const { drive, start } = await problemWith("0.25\n0.25\n0.5\n0.75\n", flags + more);
      return [start, ...[1.9, 2, 2.9, 3.5, 4.5].map((t) => signalAt(drive, t))];
    };
    assert.deepEqual(await at(""), [0.25, 0.25, 0.5, 0.5, 0.75, 0.75]);
    assert.deepEqual(await at(" --drive-period 4"), [0.25, 0.25, 0.5, 0.5, 0.75, 0.25]);
  },
);

Deno.test(
  "a stimulus that leaves a unit or a column open is refused",
  NEEDS_PERMISSIONS,
  async () => {
    const refusals: [string, string, RegExp][] = [
      ["0\n0.1\n0.2\n", `${MODEL} --drive-step 1`, /line 1: .* pandas/],
      ["0.1\n0.2\n", MODEL, /--drive-step/],
      ["t,I\n0,1\n1,2\n", `${MODEL} --drive-step 1`, /leave out --drive-step/],
      ["t,a,b\n0,1,2\n1,2,3\n", MODEL, /--drive-columns t,value,-/],
      ["t,I\n0,1\n2,2\n1,3\n", MODEL, /line 4: the time goes back/],
      ["t,I\n0,1\n1,NA\n", MODEL, /line 3: column "I" has "NA"/],
      ["t,I_pA\n0,1\n1,2\n", MODEL, /in pA; give a neuron/],
      ["t_ms,I\n0,1\n1,2\n", NEURON, /--drive-unit/],
      ["t,I_mV\n0,1\n1,2\n", NEURON, /--drive-time-unit/],
      ["t_ms,I_pA\n0,1\n1,2\n", NEURON, /--capacitance or --resistance/],
      ["t_ms,I_mV\n0,1\n1,2\n", `${NEURON} --drive-unit V`, /the file says mV/],
    ];
    for (const [contents, flags, message] of refusals) {
      await assert.rejects(() => problemWith(contents, flags), { name: "InputError", message });
    }
  },
);

Deno.test(
  "a sweep takes a stimulus, and a run past its end is warned of",
  NEEDS_PERMISSIONS,
  async () => {
    const rest = "--start 0 --t-max 2 --step 1 --noise 0.1";
    const [recorded, constant] = await Promise.all([
      readOnlyFpt(`sweep --drive /dev/stdin --vary offset=0.25 ${rest}`, "t,I\n0,0.5\n1,0.5\n"),
      readOnlyFpt(`sweep --vary offset=0.75 ${rest}`),
    ]);
    assert.match(recorded.err, /runs from 0 to 1; outside that it keeps/);
    const [a, b] = [recorded, constant].map(({ out }) =>
      out.trim().split("\n").at(-1)!.split(",").slice(1, 4).map(Number)
    );
    assert(a.length === 3 && a.every((x, i) => Math.abs(x - b[i]) < 1e-7), recorded.out);
  },
);
