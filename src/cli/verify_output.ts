/** Where the report of `verify` goes, and in which forms. */
import { resultChunks } from "../io/formats.ts";
import { verificationJunit } from "../report/junit.ts";
import { verificationText } from "../report/verification.ts";
import { verificationPage } from "../report/verification_page/page.ts";
import type { Report } from "../verify/report.ts";
import type { Arguments, Flags } from "./command.ts";
import { outputAt, outputFlags, readOutput } from "./output_flags.ts";

const FORMATS = ["text", "json", "junit", "html"] as const;
type Format = typeof FORMATS[number];

const RENDERERS: Record<Format, (report: Report) => Iterable<string> | Promise<string>> = {
  text: verificationText,
  json: resultChunks,
  junit: verificationJunit,
  html: verificationPage,
};

export const REPORT_FLAGS: Flags = {
  ...outputFlags(FORMATS),
  report: {
    value: "FILE",
    help:
      "also write the report here, as its ending says (.txt, .json, .xml, .html); may be repeated",
    writes: {},
    repeatable: true,
  },
};

/** Reads {@link REPORT_FLAGS} before the run: a function that writes every report asked for. */
export function readReportWriter(args: Arguments): (report: Report) => Promise<void> {
  const outputs = [
    readOutput(args, FORMATS),
    ...args.all("report").map((path) => outputAt("report", path, FORMATS, { needsEnding: true })),
  ];
  return async (report) => {
    for (const { format, write } of outputs) await write(await RENDERERS[format](report));
  };
}
