// deno-lint-ignore-file no-import-prefix
export { default as asc } from "npm:assemblyscript@0.28.20/asc";
