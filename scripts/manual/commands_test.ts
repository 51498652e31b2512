/** Follows the README and the tutorials, and holds what they quote to what is printed. */
import { shellLine } from "../../src/cli/invocation.ts";
import { assert } from "../../src/deps/assert.ts";
import { NEEDS_PERMISSIONS, scratchFolder, shell } from "../../src/testing/command_line.ts";
import { pythonWith } from "../../src/testing/programs.ts";
import {
  type Block,
  blocksOf,
  holdsQuote,
  installCommands,
  PINNED_DENO,
  readPage,
  ROOT,
} from "./pages.ts";

const PAGES = ["README.md", ...["neuron", "verify", "fit"].map((x) => `docs/tutorial-${x}.md`)];
const TEST_COMMAND = `${PINNED_DENO} task test\n`;
const DENO = shellLine([Deno.execPath()]);
const python = pythonWith("numpy");

/** A folder with the examples and an installed `fpt`, as the reader has it. */
async function prepare(folder: string) {
  const programs: Record<string, string> = {
    fpt: `${DENO} run -q -A ${shellLine([`${ROOT}fpt.ts`])}`,
  };
  if (python) programs.python3 = (await shell(`command -v ${python}`)).out.trim();
  await Deno.mkdir(`${folder}/bin`);
  for (const [name, line] of Object.entries(programs)) {
    await Deno.writeTextFile(`${folder}/bin/${name}`, `#!/bin/sh\nexec ${line} "$@"\n`, {
      mode: 0o755,
    });
  }
  await shell(
    shellLine(["cp", "-r", `${ROOT}examples`, `${ROOT}examples/firstpassage.py`, folder]),
  );
}

/** The shell script that runs a block. */
function scriptOf({ language, code }: Block) {
  if (language === "python") return shellLine(["python3", "-c", code]);
  if (language === "ts") {
    const module = code.replace("./mod.ts", import.meta.resolve("../../mod.ts"));
    return `${DENO} eval ${shellLine([module])}`;
  }
  assert.equal(language, "sh", "a quoted output must follow its command directly");
  // The test command is the one that runs this test.
  return code.replace(TEST_COMMAND, "")
    .replaceAll(`${PINNED_DENO} task`, `${DENO} task --config ${shellLine([`${ROOT}deno.json`])}`);
}

for (const page of PAGES) {
  Deno.test(`${page} can be followed`, NEEDS_PERMISSIONS, async (context) => {
    using folder = scratchFolder();
    await prepare(folder.path);
    for (const block of blocksOf(readPage(page))) {
      if (block.language === "yaml" || block.code === installCommands()) continue;
      const script = scriptOf(block);
      await context.step({
        name: block.code.split("\n")[0].slice(0, 70),
        ignore: !python && /python3|verify\.sh/.test(script),
        async fn() {
          const { code, out } = await shell(
            `exec 2>&1; set -e; export PATH="$PWD/bin:$PATH"; unset FPT\n${script}`,
            folder.path,
          );
          assert.equal(code, block.quoted?.includes("FAILED") ? 1 : 0, out);
          assert.ok(holdsQuote(out, block.quoted ?? ""), `quoted:\n${block.quoted}\ngot:\n${out}`);
        },
      });
    }
  });
}

Deno.test("the commands that are not followed here run elsewhere", NEEDS_PERMISSIONS, () => {
  assert.ok(readPage("README.md").includes(TEST_COMMAND));
  assert.ok(readPage(".ci/run").includes(`deno() { ${PINNED_DENO} "$@"; }`));
  assert.match(readPage(".ci/run"), /^run task test\nrun task test:package$/m);
  const workflow = blocksOf(readPage("docs/tutorial-verify.md")).find((x) => x.language === "yaml");
  assert.ok(holdsQuote(workflow!.code, `${installCommands()}…run: sh verify.sh`));
});

Deno.test("a quote must match in its digits and its order", () => {
  const output = "rate 28.94 Hz\nCV  0.445";
  assert.ok(holdsQuote(output, "rate 28.9… Hz CV 0.4…"));
  assert.ok(!holdsQuote(output, "rate 28.8… Hz"));
  assert.ok(!holdsQuote(output, "CV…rate"));
});
