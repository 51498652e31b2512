/** The notices that must travel with the packages inside the bundle. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE_FOLDER = /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

/** A package without a licence file has the text in its README. */
function licenceText(folder: string): string {
  const files = readdirSync(folder).sort();
  const read = (name: string): string => readFileSync(join(folder, name), "utf8").trim();
  const own = files.filter((name) => /^(licen[cs]e|copying|notice)/i.test(name));
  if (own.length > 0) return own.map(read).join("\n\n");
  const readme = files.filter((name) => /^readme/i.test(name)).map(read).join("\n");
  const section = /^(#+ *)?licen[cs]e\b.*copyright.*/ims.exec(readme);
  if (!section) throw new Error(`${folder} has no licence text, so it cannot be bundled`);
  return section[0];
}

/** The name, version and licence of each package to which one of these files belongs. */
export function licencesOf(files: string[], holder = "The files in this folder hold"): string {
  const folders = new Set(files.flatMap((path) => PACKAGE_FOLDER.exec(path)?.[0] ?? []));
  const notices = [...folders].map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return `${name} ${version}\n\n${licenceText(folder)}\n`;
  });
  const heading = `${holder} code from the following packages.\n`;
  return [heading, ...notices.sort()].join(`\n${"-".repeat(80)}\n`);
}
