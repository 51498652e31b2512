/** In words: the part of its domain that a pass does not cover, because the solver declined it. */
import { roundToDigits } from "../model/digits.ts";
import { percent } from "../model/percent.ts";
import type { Coverage, Gap } from "./accuracy.ts";
import type { Report } from "./report.ts";

/** As in "noise is 0.1 to 0.5". */
export function describeStretch({ axis, from, to }: Pick<Gap, "axis" | "from" | "to">): string {
  const [low, high] = [from, to].map((x) => roundToDigits(x, 3));
  return `${axis} is ${low === high ? low : `${low} to ${high}`}`;
}

function declinedProperties({ results }: Report, { solver }: Coverage): string[] {
  return results.filter((result) => result.solver === solver && result.status === "unsupported")
    .map(({ property }) => property);
}

function partlyCovered(report: Report): Coverage[] {
  const { passed, coverage = [] } = report;
  return coverage.filter((each) =>
    passed && (each.declined.length > 0 || declinedProperties(report, each).length > 0)
  );
}

/** A clause for the verdict of a run that has passed, if anything was declined. */
export function describeLimit(report: Report): string | undefined {
  const clauses = partlyCovered(report).map(({ solver, share, gaps = [] }) => {
    const who = report.coverage!.length > 1 ? solver : "the solver";
    const part = share < 1 ? `the ${percent(share)} of the problems` : "the requests";
    const where = gaps.length > 0
      ? `, and not where ${gaps.map(describeStretch).join(" or ")}`
      : "";
    return `${part} that ${who} took${where}`;
  });
  return clauses.length > 0 ? `it holds only for ${clauses.join("; ")}` : undefined;
}

/** A paragraph for each solver that has passed though it declined something. */
export function describeScope(report: Report): string[] {
  return partlyCovered(report).map((coverage) => {
    const { solver, asked, answered, share, gaps = [] } = coverage;
    const properties = declinedProperties(report, coverage);
    const refusals = [
      share < 1 && `${percent(1 - share)} of the evenly spread problems`,
      ...gaps.map((gap) => `all of those in which ${describeStretch(gap)}`),
      properties.length > 0 && `every case of ${properties.join(", ")}`,
      answered < asked && `${asked - answered} of ${asked} requests in all`,
    ].filter((refusal) => refusal !== false);
    return [
      `This PASS covers only what ${solver} answered, and says nothing of the rest. It declined`,
      ...refusals.map((refusal) => `  ${refusal}`),
    ].join("\n");
  });
}
