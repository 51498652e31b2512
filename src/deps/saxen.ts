// deno-lint-ignore-file no-import-prefix
export { Parser } from "npm:saxen@11.2.0";
