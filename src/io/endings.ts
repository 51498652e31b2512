/** What the ending of a file's name promises about its content. */
import { extname } from "node:path";

/** The endings that each of our formats may have; the first is the usual one. */
const FORMAT_ENDINGS: Readonly<Record<string, readonly string[]>> = {
  csv: [".csv"],
  tsv: [".tsv", ".tab"],
  json: [".json"],
  junit: [".xml"],
  html: [".html", ".htm"],
  svg: [".svg", ".svgz"],
  shard: [".jsonl", ".ndjson", ".json"],
};

/** Formats that we do not write. A program that opens such a file would choke on ours. */
const FOREIGN_ENDINGS = [
  ".png .jpg .jpeg .gif .bmp .tif .tiff .webp .avif .emf .pdf .eps .ps .fig",
  ".xlsx .xlsm .xlsb .xls .ods .docx .doc .odt .rtf .pptx .xhtml .tex .ipynb .yaml .yml .toml",
  ".npy .npz .mat .h5 .hdf .hdf5 .nwb .nc .fits .zarr .parquet .pq .feather .arrow .avro .orc",
  ".pkl .pickle .pt .rds .rda .rdata .jld .jld2 .sav .dta .sqlite .sqlite3 .db",
  ".zip .gz .bz2 .xz .lzma .lz4 .zst .br .7z .rar .tar .tgz",
].flatMap((line) => line.split(" "));

/** Whether the name asks for gzip, around whichever format. */
export function isGzipName(path: string): boolean {
  return /\.(gz|svgz)$/i.test(path);
}

/** The ending that names the format: in lower case, and before any .gz. */
export function endingOf(path: string): string {
  // The prefix lets a bare ".png" count as an ending.
  return extname(path.replace(/\.gz$/i, "").replace(/(?=\.[^./\\]*$)/, "_")).toLowerCase();
}

/** Whether an ending says what the file holds. Others, such as .txt and .dat, suit any text. */
export function namesFormat(ending: string): boolean {
  return [...FOREIGN_ENDINGS, ...Object.values(FORMAT_ENDINGS).flat()].includes(ending);
}

/** The endings of a format, the usual one first. */
export function endingsOf(format: string): readonly string[] {
  return FORMAT_ENDINGS[format] ?? [".txt"];
}
