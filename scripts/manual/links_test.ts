import { assert } from "../../src/deps/assert.ts";
import { NEEDS_PERMISSIONS } from "../../src/testing/command_line.ts";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { readPage, ROOT } from "./pages.ts";

const prose = (path: string) => readPage(path).replace(/^```.*?^```/gms, "");
const pages = () =>
  [...Deno.readDirSync(`${ROOT}docs`)].map(({ name }) => `docs/${name}`)
    .filter((path) => path.endsWith(".md"));

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(path: string) {
  return [...prose(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading.toLowerCase().replace(/[^\p{L}\d _-]/gu, "").replaceAll(" ", "-")
  );
}

Deno.test("every link of the manual leads to a file, and to its heading", NEEDS_PERMISSIONS, () => {
  const broken = [];
  for (const page of ["README.md", "golden/reference/README.md", ...pages()]) {
    for (const [link, file, anchor] of prose(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      const resolves = existsSync(ROOT + target) && (!anchor || anchorsOf(target).includes(anchor));
      if (!resolves) broken.push(`${page}: ${link}`);
    }
  }
  assert.deepEqual(broken, []);
});

Deno.test("the README's index has every page", NEEDS_PERMISSIONS, () => {
  const index = readPage("README.md").split("## Manual")[1];
  assert.deepEqual(pages().filter((page) => !index.includes(`(${page})`)), []);
});
