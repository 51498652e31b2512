// deno-lint-ignore-file no-import-prefix
// @ts-types="npm:@types/asciichart@1.5.8"
export { default as asciichart } from "npm:asciichart@1.5.25";
