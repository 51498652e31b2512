// deno-lint-ignore-file no-import-prefix
export * as fc from "npm:fast-check@5.0.1";
