/** The library and the command line as JavaScript for Node 20, with their packages inside. */
import { copyFileSync, cpSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import * as esbuild from "esbuild";
import { ROOT, run } from "./run.ts";

const NOT_SOURCE = /^(\..*|node_modules|dist|coverage)$/;
const NEEDS_DENO = /^(fpt\.ts|src[\\/](io|report|cli)[\\/])/;

/** Lays out the locked packages in `folder`/node_modules, from Deno's cache if they are there. */
async function installPackages(folder: string, entries: string[]): Promise<void> {
  const flags = ["--quiet", "--config=deno.json", "--node-modules-dir=auto", "--entrypoint"];
  await run(Deno.execPath(), ["install", ...flags, ...entries], folder);
}

/** In a copy, node_modules disturbs nobody, and the output names no folder of this machine. */
export async function copyOfSource(scratch: string, entries: string[]): Promise<string> {
  const copy = join(scratch, "source");
  const filter = (path: string): boolean => !NOT_SOURCE.test(basename(relative(ROOT, path)));
  cpSync(ROOT, copy, { recursive: true, filter });
  await installPackages(copy, entries);
  return copy;
}

/** Finds `npm:name@version/file` in node_modules. */
export const NPM_SPECIFIERS: esbuild.Plugin = {
  name: "npm-specifiers",
  setup(build): void {
    build.onResolve({ filter: /^npm:/ }, ({ path, kind, resolveDir }) => {
      return build.resolve(path.replace(/^npm:(@?[^@]+)@[^/]+/, "$1"), { kind, resolveDir });
    });
  },
};

/** Gives each module of the command line that names `Deno` the stand-in, unless Deno runs it. */
const DENO_IN_SCOPE: esbuild.Plugin = {
  name: "deno-in-scope",
  setup(build): void {
    const root = build.initialOptions.absWorkingDir!;
    const standIn = JSON.stringify(join(root, "src/node/deno.ts"));
    const preamble = `import { DENO_ON_NODE } from ${standIn};\n` +
      "const Deno = globalThis.Deno ?? DENO_ON_NODE;\n";
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      if (!NEEDS_DENO.test(relative(root, path))) return;
      const source = readFileSync(path, "utf8");
      if (/\bDeno\.\w/.test(source)) return { contents: preamble + source, loader: "ts" };
    });
  },
};

/** Writes the code into `dist`, and returns the paths of the files that it was made from. */
export async function bundle(dist: string, scratch: string): Promise<string[]> {
  const copy = await copyOfSource(scratch, ["mod.ts", "fpt.ts"]);
  const tools = join(copy, "scripts/build");
  await installPackages(tools, ["npm:core-js"]);
  const { metafile } = await esbuild.build({
    absWorkingDir: copy,
    entryPoints: { mod: "./mod.ts", cli: "./fpt.ts" },
    outdir: dist,
    bundle: true,
    // A command loads only what it needs, and a worker only the module of its task.
    splitting: true,
    // src/parallel/node_threads.ts knows our files by this name.
    chunkNames: "firstpassage-[hash]",
    format: "esm",
    target: "node20",
    // A package's build for browsers needs nothing optional, and leaves the library fit for them.
    platform: "browser",
    external: ["node:*"],
    define: { "import.meta.main": "true" },
    inject: [join(tools, "polyfills.js")],
    plugins: [NPM_SPECIFIERS, DENO_IN_SCOPE],
    metafile: true,
    logLevel: "error",
  });
  await esbuild.stop();
  copyFileSync(join(tools, "launcher.js"), join(dist, "fpt.js"));
  await Deno.chmod(join(dist, "fpt.js"), 0o755);
  return Object.values(metafile.outputs)
    .flatMap(({ inputs }) => Object.keys(inputs).map((path) => join(copy, path)));
}
