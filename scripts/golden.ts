// Regenerates golden/computed. With --check it writes nothing, and exits 1 if the data have drifted.
import { PAPER_CURVES, PAPER_GRIDS } from "./golden/paper_sets.ts";
import { checkGolden, writeGolden } from "./golden/store.ts";
import { SPIKE_SETS, THEORY_SETS } from "./golden/theory_sets.ts";

const FOLDER = "golden/computed";
const DATASETS = [...PAPER_CURVES, ...THEORY_SETS, ...SPIKE_SETS, ...PAPER_GRIDS];

const unknown = Deno.args.find((word) => word !== "--check");
if (unknown !== undefined) {
  console.error(`error: ${JSON.stringify(unknown)} is not a flag; give --check or nothing`);
  Deno.exitCode = 2;
} else if (Deno.args.length > 0) {
  const findings = await checkGolden(FOLDER, DATASETS);
  console.error(
    findings.map((line) => `drift: ${line}`).join("\n") || `no drift in ${DATASETS.length} files`,
  );
  Deno.exitCode = findings.length > 0 ? 1 : 0;
} else {
  const refusal = await writeGolden(FOLDER, DATASETS, console.error);
  console.error(refusal ?? `wrote ${DATASETS.length} files and their manifest to ${FOLDER}`);
  Deno.exitCode = refusal ? 1 : 0;
}
