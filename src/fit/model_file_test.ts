import { assert } from "../deps/assert.ts";
import { fc } from "../deps/fast_check.ts";
import { InputError } from "../model/errors.ts";
import { parseExpression } from "./expression.ts";
import { parseModelFile } from "./model_file.ts";

const valueOf = (text: string) => parseExpression("x", text).evaluate((name) => name.length);

Deno.test("expressions follow the rules of arithmetic", () => {
  const cases = {
    "1 - 2 - 3": -4,
    "8 / 2 / 2": 2,
    "-2^2": -4,
    "2**3^2": 512,
    "2^-1": 0.5,
    "1 + abc * (2 + .5e1)": 22,
    "max(ab, `a b c`) + cos(pi)": 4,
    "(a + 1 == 2) * 7": 7,
  };
  for (const [text, value] of Object.entries(cases)) assert.equal(valueOf(text), value, text);
  const bad = ["", "1 +", "2 k", "(1", "f(1)", "constructor(1)", "min(1)", "a[0]", "1 < 2 < 3"];
  for (const text of [...bad, "(".repeat(900), "-".repeat(900) + "1", "1+".repeat(1e6)]) {
    assert.throws(() => valueOf(text), InputError, text.slice(0, 20));
  }
});

Deno.test("any text is a number or a refusal of one line", () => {
  const words = '1 .5 1e999 k pi exp min __proto__ toString ( ) ( ) , + - * / ^ ** < == ` ; " \n';
  const soup = fc.array(fc.constantFrom(...words.split(" ")), { maxLength: 12 });
  const texts = fc.oneof(soup.map((list) => list.join("")), fc.string({ unit: "binary" }));
  fc.assert(
    fc.property(texts, (text) => {
      try {
        return typeof valueOf(text) === "number";
      } catch (error) {
        return error instanceof InputError && !error.message.includes("\n");
      }
    }),
    { seed: 1, numRuns: 5000 },
  );
});

Deno.test("any JSON in a model file is taken or refused clearly", () => {
  const sound = { parameters: { k: {} }, problem: { noise: 1, drive: "k" } };
  const keys = fc.constantFrom("parameters", "problem", "delay", "lapse", "columns", "__proto__");
  fc.assert(
    fc.property(keys, fc.jsonValue(), (key, value) => {
      for (const input of [{ ...sound, [key]: value }, { ...sound, problem: { drive: value } }]) {
        try {
          parseModelFile(input).model.problem({ k: 1 }, {});
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
  const deep = JSON.parse("[".repeat(5000) + '"k"' + "]".repeat(5000));
  assert.throws(() => parseModelFile({ ...sound, problem: { drive: deep } }), /give a number/);
  const reserved = JSON.parse('{"__proto__": {"min": 0, "max": 1}}');
  assert.throws(() => parseModelFile({ ...sound, parameters: reserved }), /reserved/);
  const inherited = parseModelFile({ ...sound, delay: "constructor" });
  assert.throws(() => inherited.requireColumns(["rt"]), /unknown name "constructor"/);
});
