// deno-lint-ignore-file no-import-prefix
export * as vega from "npm:vega@6.4.0";
