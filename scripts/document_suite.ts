// Writes the tables of docs/properties.md from the suite itself: every property, and what each
// faulty solver is caught by. With --check it only reports whether they are up to date.
import { FAULTS, verifyFault } from "../properties/faulty/mod.ts";
import { PROPERTIES } from "../properties/mod.ts";
import { updateSections } from "./generated_sections.ts";

const catches: string[][] = [];
for (const fault of FAULTS) {
  const { results } = await verifyFault(fault);
  const failed = results.filter(({ status }) => status === "failed").map((x) => x.property);
  console.error(`${fault.name}: caught by ${failed.length}`);
  if (failed.length === 0) Deno.exitCode = 1;
  catches.push([`\`${fault.name}\``, fault.mistake, failed.join(", ") || "**nothing**"]);
}

const isCurrent = await updateSections("docs/properties.md", {
  properties: [
    ["property", "for", "statement", "allowed"],
    ...PROPERTIES.map(({ name, role, formulas, needs, statement, tolerance }) => [
      `\`${name}\``,
      formulas?.join(", ") ?? (needs ? `${role}, feature \`${needs}\`` : role),
      statement,
      tolerance,
    ]),
  ],
  faults: [["faulty solver", "mistake", "caught by"], ...catches],
}, Deno.args.includes("--check"));
if (!isCurrent) {
  console.error("docs/properties.md is out of date; run deno task docs:suite");
  Deno.exitCode = 1;
}
