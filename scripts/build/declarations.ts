/** The types of the library as one file, which holds only what mod.ts exports or refers to. */
import { join } from "node:path";
import { generateDtsBundle } from "dts-bundle-generator";
import ts from "typescript";
import { ROOT } from "./run.ts";

const OPTIONS = {
  strict: true,
  target: "esnext",
  module: "esnext",
  moduleResolution: "bundler",
  allowImportingTsExtensions: true,
  declaration: true,
  emitDeclarationOnly: true,
  skipLibCheck: true,
  types: [],
};

/** The types use these, whatever the target of the user's program. */
const LIBRARIES = '/// <reference lib="es2022" />\n';

export async function declarations(scratch: string): Promise<string> {
  const outDir = join(scratch, "types");
  // Deno has checked the source, and knows its packages, which this compiler does not.
  const settings = { ...OPTIONS, noCheck: true, rootDir: ROOT, outDir };
  const { options } = ts.convertCompilerOptionsFromJson(settings, ROOT);
  ts.createProgram([join(ROOT, "mod.ts")], options).emit();

  const preferredConfigPath = join(outDir, "tsconfig.json");
  await Deno.writeTextFile(preferredConfigPath, JSON.stringify({ compilerOptions: OPTIONS }));
  const [text] = generateDtsBundle(
    [{
      filePath: join(outDir, "mod.d.ts"),
      output: { noBanner: true, exportReferencedTypes: false },
    }],
    { preferredConfigPath },
  );
  return LIBRARIES + text.replace(/from "[./]*mod\.ts"/g, 'from "firstpassage"');
}
