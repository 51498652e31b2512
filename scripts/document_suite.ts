// Writes the tables of docs/properties.md from the suite itself: every property, and every faulty
// solver. With --check it only reports whether they are up to date.
import { FAULTS } from "../properties/faulty/mod.ts";
import { PROPERTIES } from "../properties/mod.ts";
import { updateSections } from "./generated_sections.ts";

const catches = FAULTS.map((
  { name, mistake, exposedBy },
) => [`\`${name}\``, mistake, `\`${exposedBy}\``]);

const isCurrent = await updateSections("docs/properties.md", {
  properties: [
    ["property", "for", "statement", "allowed"],
    ...PROPERTIES.map(({ name, role, formulas, needs, statement, tolerance }) => [
      `\`${name}\``,
      formulas?.join(", ") ?? (needs ? `${role}, with \`${[needs].flat().join("`, `")}\`` : role),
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
