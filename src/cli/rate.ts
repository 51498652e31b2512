import { csvChunks, resultChunks } from "../io/formats.ts";
import { requireNumber } from "../model/validate.ts";
import { erfRate } from "../equations/erf_rate.ts";
import { frozenRate } from "../theory/frozen_rate.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { outputFlags, readOutput } from "./output_flags.ts";
import { warn } from "./terminal.ts";

const FORMATS = ["json", "csv"] as const;
/** Smaller doubles are denormal and lose digits. */
const SMALLEST_NORMAL = 2 ** -1022;

async function run(args: Arguments): Promise<ExitCode> {
  const barrier = requireNumber("--barrier", args.number("barrier"), { min: 0 });
  const output = readOutput(args, FORMATS);

  const [erf, exact] = [erfRate(barrier), frozenRate(barrier)];
  await output.write(
    output.format === "json"
      ? resultChunks({ barrier, erf, exact })
      : csvChunks({ barrier: [barrier], erf: [erf], exact: [exact] }),
  );
  if (exact < SMALLEST_NORMAL) warn(["above a barrier of 711 the rates underflow and lose digits"]);
  return 0;
}

export const command: Command = {
  description:
    "Prints the escape rate over a constant barrier, per membrane time: by the paper's " +
    "formula B erfc(sqrt B) / (1 - exp(-B)), and exactly.",
  flags: {
    Problem: { barrier: { value: "B", help: "the barrier over D, (threshold - drive)^2 / (2D)" } },
    Output: outputFlags(FORMATS),
  },
  examples: ["rate --barrier 5", "rate --barrier 40 --format csv"],
  run,
};
