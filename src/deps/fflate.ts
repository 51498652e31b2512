// deno-lint-ignore-file no-import-prefix
// The build for browsers starts no threads, and runs everywhere. Only tests pack.
export {
  Gunzip,
  gzipSync,
  Unzip,
  UnzipInflate,
  unzipSync,
  Unzlib,
  zipSync,
  zlibSync,
} from "npm:fflate@0.8.4/browser";
