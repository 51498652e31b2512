// deno-lint-ignore-file no-import-prefix
// @ts-types="npm:@types/papaparse@5.5.3"
export { default as Papa } from "npm:papaparse@5.7.2";
