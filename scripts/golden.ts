// Regenerates golden/computed and golden/exact, or the one named. With --check it writes nothing, and exits 1 if the data have drifted.
import { EXACT_SETS } from "./golden/exact_sets.ts";
import { PAPER_CURVES, PAPER_GRIDS } from "./golden/paper_sets.ts";
import { checkGolden, writeGolden } from "./golden/store.ts";
import { SPIKE_SETS, THEORY_SETS } from "./golden/theory_sets.ts";

const FOLDERS = Object.entries({
  computed: [...PAPER_CURVES, ...THEORY_SETS, ...SPIKE_SETS, ...PAPER_GRIDS],
  exact: EXACT_SETS,
});

const words = Deno.args.filter((word) => word !== "--check");
const unknown = words.find((word) => !FOLDERS.some(([name]) => name === word));
if (unknown !== undefined) {
  console.error(`error: ${JSON.stringify(unknown)} is unknown; give --check, computed or exact`);
  Deno.exit(2);
}
for (const [name, datasets] of FOLDERS) {
  if (words.length > 0 && !words.includes(name)) continue;
  const folder = `golden/${name}`;
  if (Deno.args.includes("--check")) {
    const findings = await checkGolden(folder, datasets);
    const lines = findings.map((line) => `drift: ${line}`).join("\n");
    console.error(lines || `no drift in ${datasets.length} files of ${folder}`);
    if (findings.length > 0) Deno.exitCode = 1;
  } else {
    const refusal = await writeGolden(folder, datasets, console.error);
    console.error(refusal ?? `wrote ${datasets.length} files and their manifest to ${folder}`);
    if (refusal) Deno.exitCode = 1;
  }
}
