/** Writes and checks a folder of golden files. */
import { statIfPresent } from "../../src/io/output.ts";
import { AGREEMENT, type Dataset, drift, fromCsv, toCsv } from "./dataset.ts";

const FORMAT_VERSION = 1;
const MANIFEST = "manifest.json";

/** The datasets' descriptions. Functions drop out of JSON by themselves. */
function manifestText(datasets: readonly Dataset[]): string {
  const manifest = { formatVersion: FORMAT_VERSION, agreement: AGREEMENT, files: datasets };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

async function removeIfPresent(folder: string): Promise<void> {
  if (await statIfPresent(folder)) await Deno.remove(folder, { recursive: true });
}

/** The new set is built beside the old one and takes its place whole, so the two never mix. */
async function replaceFolder(folder: string, files: Map<string, string>): Promise<void> {
  const [fresh, old] = [`${folder}.new`, `${folder}.old`];
  await removeIfPresent(fresh);
  await Deno.mkdir(fresh, { recursive: true });
  for (const [name, text] of files) await Deno.writeTextFile(`${fresh}/${name}`, text);
  if (await statIfPresent(folder)) {
    await removeIfPresent(old);
    await Deno.rename(folder, old);
  }
  await Deno.rename(fresh, folder);
  await removeIfPresent(old);
}

/** Returns the reason if it refuses, in which case nothing has been written. */
export async function writeGolden(
  folder: string,
  datasets: readonly Dataset[],
  log: (line: string) => void,
): Promise<string | undefined> {
  const files = new Map([[MANIFEST, manifestText(datasets)]]);
  for (const dataset of datasets) {
    const columns = await dataset.compute();
    const gap = await dataset.disagreement(columns);
    const finding = `${dataset.file}: the two solvers differ by ${gap.toExponential(1)}`;
    if (!(gap <= AGREEMENT)) return `${finding}, more than ${AGREEMENT}; nothing was written`;
    log(finding);
    files.set(dataset.file, toCsv(columns));
  }
  await replaceFolder(folder, files);
}

/** What has drifted, one line for each finding. */
export async function checkGolden(folder: string, datasets: readonly Dataset[]): Promise<string[]> {
  const read = async (name: string): Promise<string | undefined> =>
    await statIfPresent(`${folder}/${name}`) && Deno.readTextFile(`${folder}/${name}`);
  const findings = await read(MANIFEST) === manifestText(datasets) ? [] : [`${MANIFEST}: differs`];
  for (const dataset of datasets) {
    const text = await read(dataset.file);
    const lines = text === undefined
      ? ["is missing"]
      : drift(dataset, fromCsv(text), await dataset.compute());
    findings.push(...lines.map((line) => `${dataset.file}: ${line}`));
  }
  return findings;
}
