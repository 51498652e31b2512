/** Where the report of `verify` goes, and in which forms. */
import { extname, resolve } from "node:path";
import { resultChunks } from "../io/formats.ts";
import { requireWritable, statIfPresent, writeOutput } from "../io/output.ts";
import { InputError } from "../model/errors.ts";
import { show } from "../model/validate.ts";
import { verificationJunit } from "../report/junit.ts";
import { verificationText } from "../report/verification.ts";
import { verificationPage } from "../report/verification_page/page.ts";
import type { Report } from "../verify/report.ts";
import type { Arguments, Flags } from "./command.ts";
import { isStdout, outputFlags, readOutput } from "./output_flags.ts";

const FORMATS = ["text", "json", "junit", "html"] as const;
type Format = typeof FORMATS[number];

const RENDERERS: Record<Format, (report: Report) => Iterable<string> | Promise<string>> = {
  text: verificationText,
  json: resultChunks,
  junit: verificationJunit,
  html: verificationPage,
};
const ENDINGS = new Map<string, Format>([
  [".txt", "text"],
  [".json", "json"],
  [".xml", "junit"],
  [".html", "html"],
]);
const ENDING_LIST = [...ENDINGS.keys()].join(", ");

export const REPORT_FLAGS: Flags = {
  ...outputFlags(FORMATS),
  report: {
    value: "FILE",
    help: `also write the report here, as its ending says (${ENDING_LIST}); may be repeated`,
    repeatable: true,
  },
};

/** One file under two names would lose the list of expected failures, or a report. */
async function requireOwnFiles(args: Arguments): Promise<void> {
  const seen = new Set<string>();
  for (const path of ["expected-failures", "out", "report"].flatMap((flag) => args.all(flag))) {
    if (isStdout(path)) continue;
    const file = await statIfPresent(path);
    const identity = file?.ino ? `${file.dev}:${file.ino}` : resolve(path);
    if (seen.has(identity)) {
      throw new InputError(`${show(path)} is named twice; give each report a file of its own`);
    }
    seen.add(identity);
  }
}

/** Reads {@link REPORT_FLAGS} before the run: a function that writes every report asked for. */
export async function readReportWriter(
  args: Arguments,
): Promise<(report: Report) => Promise<void>> {
  const outputs = [await readOutput(args, FORMATS)];
  for (const path of args.all("report")) {
    const format = ENDINGS.get(extname(path).toLowerCase());
    if (!format) throw new InputError(`--report is ${show(path)}; end it in one of ${ENDING_LIST}`);
    await requireWritable(path);
    outputs.push({ format, write: (text) => writeOutput(path, text) });
  }
  await requireOwnFiles(args);
  return async (report) => {
    for (const { format, write } of outputs) await write(await RENDERERS[format](report));
  };
}
