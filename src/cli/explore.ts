import { Buffer } from "node:buffer";
import { gunzipSync } from "node:zlib";
import { InputError } from "../model/errors.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { EXPLORER_BASE64 } from "./explorer_bytes.ts";
import { outputFlags, readOutput } from "./output_flags.ts";

async function run(args: Arguments): Promise<ExitCode> {
  if (!args.has("out") && Deno.stdout.isTerminal()) {
    throw new InputError("the explorer is a page for a browser; give --out explorer.html");
  }
  const output = readOutput(args, ["html"]);
  await output.write(gunzipSync(Buffer.from(EXPLORER_BASE64, "base64")).toString());
  return 0;
}

export const command: Command = {
  description: "Writes the explorer: one HTML file that runs the solvers in a browser, with no " +
    "network. Its sliders move the density, the survival, the rate and sample paths, and it " +
    "checks or fits a data file that is dropped on it.",
  flags: { Output: outputFlags(["html"]) },
  examples: ["explore --out explorer.html"],
  run,
};
