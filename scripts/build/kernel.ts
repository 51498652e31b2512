/**
 * Compiles the Langevin kernel into a module that holds its bytes, which loads from any URL with no
 * permission. With `--check` it writes nothing, and exits 1 if that module is out of date.
 *
 *     deno task kernel [--check]
 */
import asc from "assemblyscript/asc";

const SOURCE = new URL("../../src/solvers/langevin/kernel.as.ts", import.meta.url);
const TARGET = new URL("../../src/solvers/langevin/kernel_bytes.ts", import.meta.url);
const LINE_LENGTH = 96;

async function compile(source: string): Promise<Uint8Array> {
  const { error, stderr, binary } = await asc.compileString({ "kernel.ts": source }, {
    optimizeLevel: 3,
    shrinkLevel: 0,
    runtime: "stub",
    noAssert: true,
    enable: ["simd"],
  });
  if (error || !binary) throw new Error(`the kernel does not compile:\n${stderr.toString()}`);
  return binary;
}

function render(binary: Uint8Array): string {
  const text = btoa(String.fromCharCode(...binary));
  const lines = text.match(new RegExp(`.{1,${LINE_LENGTH}}`, "g")) ?? [];
  return "// Made from kernel.as.ts by scripts/build/kernel.ts. Do not edit.\n\n" +
    "/** The compiled kernel, in Base64. */\n" +
    `export const KERNEL_BASE64: string = \`\n${lines.join("\n")}\n\`;\n`;
}

async function main(args: string[]): Promise<number> {
  const check = args[0] === "--check";
  if (args.length > (check ? 1 : 0)) {
    console.error(`the arguments are ${JSON.stringify(args)}; give none, or --check`);
    return 2;
  }
  const built = render(await compile(await Deno.readTextFile(SOURCE)));
  if (!check) await Deno.writeTextFile(TARGET, built);
  else if (built !== await Deno.readTextFile(TARGET)) {
    console.error("kernel_bytes.ts does not match its source; run deno task kernel");
    return 1;
  }
  console.error(check ? "the kernel matches its source" : "built kernel_bytes.ts");
  return 0;
}

if (import.meta.main) Deno.exit(await main(Deno.args));
