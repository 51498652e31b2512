/**
 * Builds the npm package that package.json describes.
 *
 *     deno task package --out FILE.tgz
 *     deno task package --in-place       fills dist/, as npm asks when it installs from git
 */
import { copyFileSync, cpSync, existsSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { bundle } from "./bundle.ts";
import { declarations } from "./declarations.ts";
import { licencesOf } from "./licences.ts";
import { ROOT, run } from "./run.ts";

function refuse(message: string): never {
  console.error(`error: ${message}`);
  Deno.exit(2);
}

/** The path of the tarball, or undefined for `--in-place`. */
function readDestination(args: string[]): string | undefined {
  if (args.join() === "--in-place") return;
  const options = { out: { type: "string" } } as const;
  const { values: { out, ...others }, positionals } = parseArgs({ args, options, strict: false });
  if (typeof out !== "string" || Object.keys(others).length + positionals.length > 0) {
    refuse(`the arguments are ${JSON.stringify(args)}; give --out FILE.tgz`);
  }
  const name = JSON.stringify(out);
  if (!/\.(tgz|tar\.gz)$/.test(out)) refuse(`--out is ${name}; give a name that ends in .tgz`);
  if (!existsSync(dirname(out))) refuse(`the folder of ${name} does not exist; create it first`);
  if (existsSync(out) && !statSync(out).isFile()) refuse(`${name} is no file; name a file`);
  return out;
}

async function buildDist(dist: string, scratch: string): Promise<void> {
  const sources = await bundle(dist, scratch);
  await Deno.writeTextFile(join(dist, "LICENSES.txt"), licencesOf(sources));
  await Deno.writeTextFile(join(dist, "mod.d.ts"), await declarations(scratch));
}

/** Adds the other files to `folder`, and returns the path of its tarball. */
async function pack(folder: string): Promise<string> {
  const manifest = JSON.parse(await Deno.readTextFile(join(ROOT, "package.json")));
  // It is built, so installing it must run nothing.
  delete manifest.scripts;
  await Deno.writeTextFile(join(folder, "package.json"), JSON.stringify(manifest, null, 2));
  for (const name of ["README.md", "LICENSE", ...manifest.files]) {
    if (name === "dist" || name.startsWith("!")) continue;
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  }
  await run("npm", ["pack", "--offline", "--pack-destination=."], folder);
  return join(folder, `${manifest.name}-${manifest.version}.tgz`);
}

const out = readDestination(Deno.args);
const scratch = await Deno.realPath(await Deno.makeTempDir());
try {
  const folder = join(scratch, "package");
  await buildDist(join(folder, "dist"), scratch);
  if (out) {
    copyFileSync(await pack(folder), `${out}.tmp`);
    renameSync(`${out}.tmp`, out);
  } else {
    rmSync(join(ROOT, "dist"), { recursive: true, force: true });
    cpSync(join(folder, "dist"), join(ROOT, "dist"), { recursive: true });
  }
  console.error(`built ${out ?? "dist/"}`);
} finally {
  await Deno.remove(scratch, { recursive: true });
}
