import { assert } from "../deps/assert.ts";
import { decodeText } from "./decode_text.ts";

const TEXT = '{"time (µs)": 1.5}\r\n';
const codes = (text: string) => [...text].map((character) => character.charCodeAt(0));
const decode = (bytes: Iterable<number>) => decodeText("f", Uint8Array.from(bytes));

Deno.test("UTF-8, UTF-16 and a legacy code page give one text, with or without a mark", () => {
  for (const text of [TEXT, `\ufeff${TEXT}`]) {
    assert.equal(decode(new TextEncoder().encode(text)), TEXT);
    assert.equal(decode(codes(text).flatMap((code) => [code & 255, code >> 8])), TEXT);
    assert.equal(decode(codes(text).flatMap((code) => [code >> 8, code & 255])), TEXT);
  }
  assert.equal(decode(codes(TEXT)), TEXT);
});

Deno.test("binary files are refused, by name where it is known", () => {
  assert.throws(() => decode(codes("\x93NUMPY\x01\x00")), /NumPy array; save it as plain text/);
  assert.throws(() => decode(new Uint8Array(Float64Array.of(1, 2).buffer)), /not text/);
});
