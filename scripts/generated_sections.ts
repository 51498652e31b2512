import { writeOutput } from "../src/io/output.ts";

function markdownTable([heading, ...rows]: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [heading, heading.map(() => "---"), ...rows].map(line).join("\n");
}

/**
 * Replaces what stands between `<!-- NAME -->` and `<!-- /NAME -->` in a page with a table or a text.
 * With `checkOnly` it writes nothing. Returns whether the page is now up to date.
 */
export async function updateSections(
  path: string,
  sections: Record<string, string[][] | string>,
  checkOnly = false,
): Promise<boolean> {
  const before = await Deno.readTextFile(path);
  let page = before;
  for (const [name, content] of Object.entries(sections)) {
    const section = new RegExp(`<!-- ${name} -->.*<!-- /${name} -->`, "s");
    if (!section.test(page)) throw new Error(`${path} has no section <!-- ${name} -->`);
    const text = typeof content === "string" ? content : markdownTable(content);
    const block = `<!-- ${name} -->\n<!-- deno-fmt-ignore -->\n${text}\n\n<!-- /${name} -->`;
    page = page.replace(section, () => block);
  }
  if (!checkOnly) await writeOutput(path, page);
  return !checkOnly || page === before;
}
