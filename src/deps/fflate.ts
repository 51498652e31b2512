// deno-lint-ignore-file no-import-prefix
export { Gunzip, Unzip, UnzipInflate, unzipSync, Unzlib } from "npm:fflate@0.8.4/browser";
