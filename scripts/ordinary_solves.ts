// How often a solve of an ordinary neuron, on the default grid, warns of anything.
// deno run scripts/ordinary_solves.ts [COUNT] [METHOD] [SEED]
import { METHOD_NAMES, solve } from "../src/solvers/methods.ts";
import { requireChoice } from "../src/model/validate.ts";
import { ordinaryNeuron } from "./ordinary_neurons.ts";

const TARGET = 0.02;

const [count, seed] = [Number(Deno.args[0] ?? 1000), Number(Deno.args[2] ?? 1)];
const method = requireChoice("the method", Deno.args[1] ?? "volterra", METHOD_NAMES);
const seconds: number[] = [];
let warned = 0;
for (let index = 0; index < count; index++) {
  const { problem, input } = ordinaryNeuron(index, seed);
  const solution = await solve(problem, { method });
  seconds.push(solution.seconds);
  if (solution.warnings.length === 0) continue;
  warned++;
  console.log(`${index} (${input}): ${solution.warnings.join("; ")}`);
}
seconds.sort((a, b) => a - b);
const quantile = (share: number): string => seconds[Math.floor(share * (count - 1))].toPrecision(2);
console.log(
  `${method}: ${warned} of ${count} solves warn, where under ${100 * TARGET}% may; ` +
    `median ${quantile(0.5)} s, 95% under ${quantile(0.95)} s, longest ${quantile(1)} s`,
);
Deno.exit(warned < TARGET * count ? 0 : 1);
