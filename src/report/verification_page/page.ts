/** The report of the property suite as one HTML page that needs no other file, and no script. */
import { percent } from "../../model/percent.ts";
import type { Coverage, Unanswered } from "../../verify/accuracy.ts";
import {
  describeDiagnosis,
  describeFailure,
  describeVerdict,
  type PropertyResult,
  type Report,
} from "../../verify/report.ts";
import { describeScope } from "../../verify/scope.ts";
import { Markup, markup } from "../markup.ts";
import { oneLine, resultNote } from "../verification.ts";
import { gradeSection } from "./grade.ts";
import { table } from "./parts.ts";

const STYLE = new Markup(`
body { font: 16px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff;
  max-width: 66rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1 { font-size: 1.6rem; line-height: 1.2; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #bbb; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 0.9rem; }
th, td { text-align: left; vertical-align: top; padding: 0.25rem 1.5rem 0.25rem 0; }
td { border-top: 1px solid #e4e4e4; }
td:first-child, span { white-space: nowrap; }
pre { background: #f4f4f4; padding: 0.6rem; white-space: pre-wrap; overflow-wrap: anywhere;
  font-size: 0.85rem; }
figure { margin: 0; }
img { max-width: 100%; }
figcaption, .skipped, .unsupported { color: #555; }
.passed { color: #00598c; }
.failed { color: #a84400; font-weight: bold; }
.prose { white-space: pre-line; }`);

function section(title: string, parts: Markup[]): Markup | false {
  return parts.length > 0 && markup`<h2>${title}</h2>\n${parts}`;
}

function paragraph(text: string): Markup {
  return markup`<p class="prose">${text}</p>\n`;
}

function statusCell({ status, expectedFailure }: PropertyResult): Markup {
  const remarks: Record<string, string> = { failed: ", as expected", passed: ", unexpectedly" };
  const remark = expectedFailure !== undefined && remarks[status];
  return markup`<span class="${status}">${status}${remark}</span>`;
}

function propertyTable([solver, results]: [string, PropertyResult[]]): Markup {
  const rows = results.map((x) => [x.property, statusCell(x), x.statement, resultNote(x)]);
  return markup`<h3><code>${solver}</code></h3>
${table(["property", "result", "statement", "cases"], rows)}`;
}

function unansweredList(title: string, groups: Unanswered[]): Markup | false {
  const items = groups.map(({ reason, count, request }) =>
    markup`<li><p class="prose"><strong>${count} ×</strong> ${reason}</p>
<pre>${JSON.stringify(request)}</pre></li>\n`
  );
  return groups.length > 0 &&
    markup`<h3>${title}, each with its first request</h3>\n<ul>${items}</ul>\n`;
}

function coveragePart({ solver, asked, answered, share, declined, faults }: Coverage): Markup {
  return markup`<p><code>${solver}</code> answered ${answered} of ${asked} requests, and declined
${percent(1 - share)} of the evenly spread problems.</p>
${unansweredList("Reasons for declining", declined)}${unansweredList("Faults", faults)}`;
}

export async function verificationPage(report: Report): Promise<string> {
  const { passed, results, diagnoses, notes, coverage = [], repeat } = report;
  const bySolver = [...Map.groupBy(results, ({ solver }) => solver)];
  const solvers = bySolver.map(([solver]) => solver).join(", ");
  const verdict = !passed ? "FAIL" : describeScope(report).length > 0 ? "PASS in part" : "PASS";
  const grades: Markup[] = [];
  for (const accuracy of [report.accuracy ?? [], report.otherAccuracies ?? []].flat()) {
    grades.push(await gradeSection(accuracy));
  }
  const failures = results.filter(({ failure }) => failure)
    .map((result) => markup`<pre>${describeFailure(result)}</pre>\n`);
  const headlines = results.flatMap(({ property, failure }) =>
    failure ? `${property} failed: ${oneLine(failure.message)}` : []
  );
  const shortfalls = coverage.flatMap(({ shortfall }) =>
    shortfall ? `Too little was answered to pass: ${shortfall}.` : []
  );
  const body = [
    [describeVerdict(report), ...describeScope(report), ...headlines, ...shortfalls, ...notes].map(
      paragraph,
    ),
    repeat && markup`<p>To repeat this run:</p>\n<pre>${repeat}</pre>\n`,
    section("Likely causes", diagnoses.map(describeDiagnosis).map(paragraph)),
    grades,
    section("Failures", failures),
    section("Coverage", coverage.map(coveragePart)),
    section("Properties", bySolver.map(propertyTable)),
  ];
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="generator" content="fpt verify">
<title>${verdict}: ${solvers}</title>
<style>${STYLE}
</style>
</head>
<body>
<h1><span class="${passed ? "passed" : "failed"}">${verdict}</span> <code>${solvers}</code></h1>
${body}</body>
</html>
`.text;
}
