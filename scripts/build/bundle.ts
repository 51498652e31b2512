/** The library and the command line as JavaScript for Node 20, with their packages inside. */
import { copyFileSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import * as esbuild from "esbuild";
import { ROOT, run } from "./run.ts";

const NEEDS_DENO = /^(fpt\.ts|src[\\/](io|report|cli)[\\/])/;

/** Lays out the packages of a lock file in `folder`, from Deno's cache if they are there. */
async function installPackages(project: string, entries: string[], folder: string): Promise<void> {
  await Deno.mkdir(folder);
  for (const name of ["deno.json", "deno.lock"]) {
    copyFileSync(join(project, name), join(folder, name));
  }
  const flags = ["--quiet", "--config=deno.json", "--node-modules-dir=auto", "--entrypoint"];
  await run(Deno.execPath(), ["install", ...flags, ...entries], folder);
}

/** Finds `npm:name@version/file` in the folder `libraries`, and the polyfills in `tools`. */
function packagesIn(libraries: string, tools: string): esbuild.Plugin {
  return {
    name: "packages",
    setup(build): void {
      build.onResolve({ filter: /^npm:/ }, ({ path, kind }) => {
        const bare = path.replace(/^npm:(@?[^@]+)@[^/]+/, "$1");
        return build.resolve(bare, { kind, resolveDir: libraries });
      });
      build.onResolve({ filter: /^core-js\// }, ({ path, kind, resolveDir }) => {
        if (resolveDir !== tools) return build.resolve(path, { kind, resolveDir: tools });
      });
    },
  };
}

/** Gives each module of the command line that names `Deno` the stand-in, unless Deno runs it. */
const DENO_IN_SCOPE: esbuild.Plugin = {
  name: "deno-in-scope",
  setup(build): void {
    const standIn = JSON.stringify(join(ROOT, "src/node/deno.ts"));
    const preamble = `import { DENO_ON_NODE } from ${standIn};\n` +
      "const Deno = globalThis.Deno ?? DENO_ON_NODE;\n";
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      if (!NEEDS_DENO.test(relative(ROOT, path))) return;
      const source = readFileSync(path, "utf8");
      if (/\bDeno\.\w/.test(source)) return { contents: preamble + source, loader: "ts" };
    });
  },
};

/** Writes the code into `dist`, and returns the paths of the files that it was made from. */
export async function bundle(dist: string, scratch: string): Promise<string[]> {
  const here = import.meta.dirname!;
  const [libraries, tools] = [join(scratch, "libraries"), join(scratch, "tools")];
  const entryPoints = { mod: join(ROOT, "mod.ts"), cli: join(ROOT, "fpt.ts") };
  await installPackages(ROOT, Object.values(entryPoints), libraries);
  await installPackages(here, ["npm:core-js"], tools);
  const { metafile } = await esbuild.build({
    absWorkingDir: scratch,
    entryPoints,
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
    inject: [join(here, "polyfills.js")],
    plugins: [packagesIn(libraries, tools), DENO_IN_SCOPE],
    // This drops the comments that name the folders of this machine. Names stay, for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
    logLevel: "error",
  });
  await esbuild.stop();
  copyFileSync(join(here, "launcher.js"), join(dist, "fpt.js"));
  await Deno.chmod(join(dist, "fpt.js"), 0o755);
  return Object.values(metafile.outputs)
    .flatMap(({ inputs }) => Object.keys(inputs).map((path) => join(scratch, path)));
}
