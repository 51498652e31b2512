/** Writes named columns in every layout that the reader takes. */
import { gzipSync, zipSync, zlibSync } from "../deps/fflate.ts";

export type Columns = Record<string, number[]>;

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);
const joined = (...parts: Uint8Array[]): Uint8Array =>
  Uint8Array.from(parts.flatMap((part) => [...part]));
const doubles = (values: number[]): Uint8Array => new Uint8Array(Float64Array.from(values).buffer);
const words = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);

export function rowsOf(columns: Columns): number[][] {
  const lists = Object.values(columns);
  return lists[0].map((_, i) => lists.map((list) => list[i]));
}

export function lines(rows: (string | number)[][], separator: string): string {
  return rows.map((row) => `${row.join(separator)}\n`).join("");
}

export function npy(
  values: number[],
  shape = `${values.length},`,
  descr = "'<f8'",
  order = "False",
): Uint8Array {
  const header = `{'descr': ${descr}, 'fortran_order': ${order}, 'shape': (${shape}), }\n`;
  return joined(
    Uint8Array.of(0x93),
    encode("NUMPY\x01\0"),
    words(header.length).subarray(0, 2),
    encode(header),
    doubles(values),
  );
}

function mat(columns: Columns, isCompressed: boolean): Uint8Array {
  const element = (type: number, bytes: Uint8Array): Uint8Array =>
    joined(words(type, bytes.length), bytes, new Uint8Array(-bytes.length & 7));
  const variables = Object.entries(columns).map(([name, values]) => {
    const parts = [
      element(6, words(6, 0)),
      element(5, words(1, values.length)),
      element(1, encode(name)),
    ];
    const matrix = element(14, joined(...parts, element(9, doubles(values))));
    const packed = zlibSync(matrix);
    return isCompressed ? joined(words(15, packed.length), packed) : matrix;
  });
  return joined(encode(`${"MATLAB 5.0 MAT-file".padEnd(124)}\0\x01IM`), ...variables);
}

/** A workbook with these sheets. With `level` 0 its XML lies open in the archive. */
export function xlsx(sheets: Record<string, (string | number)[][]>, level: 0 | 6 = 6): Uint8Array {
  const cell = (x: string | number): string =>
    typeof x === "number" ? `<c><v>${x}</v></c>` : `<c t="inlineStr"><is><t>${x}</t></is></c>`;
  const each = (write: (title: string) => string): string =>
    Object.keys(sheets).map(write).join("");
  const files = {
    "workbook.xml": each((x) => `<sheet name="${x}" r:id="${x}"/>`),
    "_rels/workbook.xml.rels": each((x) =>
      `<Relationship Id="${x}" Target="worksheets/${x}.xml"/>`
    ),
    ...Object.fromEntries(
      Object.entries(sheets).map(([title, rows]) => [
        `worksheets/${title}.xml`,
        rows.map((row) => `<row>${row.map(cell).join("")}</row>`).join(""),
      ]),
    ),
  };
  const entries = Object.entries(files).map((
    [path, xml],
  ) => [`xl/${path}`, encode(`<x>${xml}</x>`)]);
  return zipSync(Object.fromEntries(entries), { level, mtime: "2000-01-01" });
}

/** Layouts that keep the names of the columns. */
export function namedLayouts(columns: Columns): Record<string, string | Uint8Array> {
  const [names, rows] = [Object.keys(columns), rowsOf(columns)];
  const csv = lines([names, ...rows], ",");
  const records = rows.map((row) => Object.fromEntries(names.map((name, j) => [name, row[j]])));
  const each = <T>(write: (values: number[]) => T, suffix = ""): Record<string, T> =>
    Object.fromEntries(names.map((name) => [name + suffix, write(columns[name])]));
  const quoted = names.map((name) => `"${name}"`);
  const mtime = "2000-01-01";
  return {
    csv,
    tabs: lines([names, ...rows], "\t").replaceAll("\n", "\r\n"),
    decimalCommas: lines([names, ...rows], ";").replaceAll(".", ","),
    savetxt: `# ${lines([names, ...rows.map((row) => row.map((x) => x.toExponential(18)))], " ")}`,
    pandas: lines([["", ...names], ...rows.map((row, i) => [i, ...row])], ","),
    r: lines([quoted, ...rows.map((row, i) => [`"${i + 1}"`, ...row])], " "),
    onItsSide: lines(names.map((name) => [name, ...columns[name]]), ","),
    octave: names.map((name) =>
      `# name: ${name}\n# type: matrix\n# rows: 1\n# columns: ${rows.length}\n ${
        columns[name].join(" ")
      }\n\n`
    ).join(""),
    json: JSON.stringify(columns),
    records: JSON.stringify(records),
    recordLines: records.map((record) => JSON.stringify(record)).join("\n"),
    byIndex: JSON.stringify({ ...records }),
    byColumns: JSON.stringify(each((values) => ({ ...values }))),
    split: JSON.stringify({ columns: names, index: [...rows.keys()], data: rows }),
    table: JSON.stringify({ schema: {}, data: records.map((x, index) => ({ index, ...x })) }),
    gzip: gzipSync(encode(csv), { mtime }),
    recordArray: npy(rows.flat(), `${rows.length},`, `[${names.map((x) => `('${x}', '<f8')`)}]`),
    npz: zipSync(each(npy, ".npy"), { level: 0, mtime }),
    compressedNpz: zipSync(each(npy, ".npy"), { mtime }),
    mat6: mat(columns, false),
    mat7: mat(columns, true),
    xlsx: xlsx({ data: [names, ...rows] }),
    storedXlsx: xlsx({ data: [names, ...rows] }, 0),
  };
}

/** Layouts that lose them. */
export function bareLayouts(columns: Columns): Record<string, string | Uint8Array> {
  const [lists, rows] = [Object.values(columns), rowsOf(columns)];
  return {
    down: lines(rows, " "),
    along: lines(lists, ", "),
    values: JSON.stringify(rows),
    matrix: npy(rows.flat(), `${rows.length}, ${lists.length}`),
    fortranOrder: npy(lists.flat(), `${rows.length}, ${lists.length}`, "'<f8'", "True"),
    transposed: npy(lists.flat(), `${lists.length}, ${rows.length}`),
  };
}
