/**
 * Bundles the explorer into a module that holds the page, so that `fpt explore` builds nothing.
 * With `--check` it writes nothing, and exits 1 if that module is out of date.
 *
 *     deno task explorer [--check]
 */
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import * as esbuild from "esbuild";
import { copyOfSource, NPM_SPECIFIERS } from "./bundle.ts";
import { licencesOf } from "./licences.ts";
import { ROOT } from "./run.ts";

const TARGET = join(ROOT, "src/cli/explorer_bytes.ts");
const LINE_LENGTH = 96;

/** The modules of the command line that touch the machine, and their stand-ins in the worker. */
const STAND_INS = {
  "text_file.ts": "files.ts",
  "output_flags.ts": "outputs.ts",
  "check_summary.ts": "summary.ts",
};

/** Whatever else needs Node must be unused, and is shaken out. */
const IN_BROWSER: esbuild.Plugin = {
  name: "in-browser",
  setup(build): void {
    for (const [name, standIn] of Object.entries(STAND_INS)) {
      const path = join(build.initialOptions.absWorkingDir!, "src/explorer/worker", standIn);
      build.onResolve({ filter: new RegExp(`/${name}$`) }, () => ({ path }));
    }
    build.onResolve({ filter: /^node:/ }, () => ({ external: true, sideEffects: false }));
  },
};

/** The code of an entry point, and the paths of the files that it was made from. */
async function compile(entry: string, copy: string): Promise<{ code: string; files: string[] }> {
  const { outputFiles: [{ text }], metafile } = await esbuild.build({
    absWorkingDir: copy,
    entryPoints: [`./src/explorer/${entry}`],
    bundle: true,
    write: false,
    minify: true,
    target: "es2022",
    legalComments: "none",
    // Only a pool of workers needs it, and the explorer starts none.
    define: { "import.meta.url": '""' },
    plugins: [IN_BROWSER, NPM_SPECIFIERS],
    metafile: true,
    logLevel: "error",
  });
  const [{ imports, inputs }] = Object.values(metafile.outputs);
  if (imports.length > 0) {
    throw new Error(`${entry} needs ${imports[0].path}, which browsers lack; add to STAND_INS`);
  }
  // esbuild escapes "</script". These two together would hide the end of the script from a browser.
  if (/<!--.*<script/is.test(text)) throw new Error(`${entry} cannot stand inside HTML`);
  return { code: text, files: Object.keys(inputs).map((path) => join(copy, path)) };
}

async function buildPage(scratch: string): Promise<string> {
  const copy = await copyOfSource(scratch, ["src/explorer/worker/main.ts"]);
  const worker = await compile("worker/main.ts", copy);
  const page = await compile("page/main.ts", copy);
  const style = await compile("page/style.css", copy);
  const notices = licencesOf([...worker.files, ...page.files], "This page holds");
  const own = readFileSync(join(ROOT, "LICENSE"), "utf8");
  const scripts = [
    `<script type="text/plain" id="worker">${worker.code}</script>`,
    `<script>${page.code}</script>`,
    `<script type="text/plain" id="licences">\nfirstpassage\n\n${own}\n${notices}</script>`,
  ];
  return readFileSync(join(ROOT, "src/explorer/page/index.html"), "utf8")
    .replace("<!-- style -->", () => `<style>${style.code}</style>`)
    .replace("<!-- scripts -->", () => scripts.join("\n"));
}

function render(page: string): string {
  const text = gzipSync(page, { level: 9 }).toString("base64");
  const lines = text.match(new RegExp(`.{1,${LINE_LENGTH}}`, "g"))!;
  return "// Made from src/explorer by scripts/build/explorer.ts. Do not edit.\n\n" +
    "/** The explorer's page, gzipped and in Base64. */\n" +
    `export const EXPLORER_BASE64: string = \`\n${lines.join("\n")}\n\`;\n`;
}

/** Pages are compared, since two versions of zlib may pack one page differently. */
function storedPage(): string {
  const [, text] = readFileSync(TARGET, "utf8").split("`");
  return gunzipSync(Buffer.from(text, "base64")).toString();
}

async function main(args: string[]): Promise<number> {
  const check = args[0] === "--check";
  if (args.length > (check ? 1 : 0)) {
    console.error(`the arguments are ${JSON.stringify(args)}; give none, or --check`);
    return 2;
  }
  const scratch = await Deno.realPath(await Deno.makeTempDir());
  const page = await buildPage(scratch).finally(async () => {
    await esbuild.stop();
    await Deno.remove(scratch, { recursive: true });
  });
  if (!check) writeFileSync(TARGET, render(page));
  else if (page !== storedPage()) {
    console.error("explorer_bytes.ts does not match its source; run deno task explorer");
    return 1;
  }
  const size = `${Math.round(Buffer.byteLength(page) / 1000)} kB`;
  console.error(check ? "the explorer matches its source" : `built a page of ${size}`);
  return 0;
}

if (import.meta.main) Deno.exit(await main(Deno.args));
