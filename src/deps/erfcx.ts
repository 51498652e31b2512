// deno-lint-ignore-file no-import-prefix
export { default as erfcx } from "npm:@stdlib/math-base-special-erfcx@0.3.1";
