// deno-lint-ignore-file no-import-prefix
// @ts-types="npm:@types/ndarray@1.1.0"
export { default as ndarray, type NdArray } from "npm:ndarray@1.1.1";
