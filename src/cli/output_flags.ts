import { requireWritable, writeOutput } from "../io/output.ts";
import type { Arguments, Flags } from "./command.ts";

/** `--format` and `--out`. The first format is the default. */
export function outputFlags(formats: readonly string[]): Flags {
  return {
    format: { value: "F", help: `${formats[0]} (default), ${formats.slice(1).join(", ")}` },
    out: { value: "FILE", help: "write the result here instead of stdout" },
  };
}

/** Where a command's result goes, and in which form. */
interface Output<Format> {
  format: Format;
  write(text: string | Iterable<string>): Promise<void>;
}

export function isStdout(path: string | undefined): path is undefined | "-" | "/dev/stdout" {
  return path === undefined || path === "-" || path === "/dev/stdout";
}

/** The file that `flag` names, checked now so that a bad path does not cost a finished run. */
export async function readOutputPath(args: Arguments, flag: string): Promise<string | undefined> {
  const path = args.text(flag);
  if (path !== undefined) await requireWritable(path);
  return path;
}

/** The file that `--out` names; undefined for stdout, which Deno opens by path only with every permission. */
export async function readOutPath(args: Arguments): Promise<string | undefined> {
  return isStdout(args.text("out")) ? undefined : await readOutputPath(args, "out");
}

/** Reads {@link outputFlags}. Without `--format`, the ending of `--out` picks it if it names one. */
export async function readOutput<Format extends string>(
  args: Arguments,
  formats: readonly Format[],
): Promise<Output<Format>> {
  const ending = args.text("out")?.toLowerCase().split(".").pop();
  const format = args.choice("format", formats) ??
    formats.find((name) => name === (ending === "xml" ? "junit" : ending)) ?? formats[0];
  const path = await readOutPath(args);
  return { format, write: (text) => writeOutput(path, text) };
}
