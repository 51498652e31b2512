import { assert } from "../deps/assert.ts";
import { assertClose } from "../testing/assert_close.ts";
import { decayOver, riseOver, sineAndVersine } from "./fast_math.ts";

Deno.test("the inlined functions match Math to a few units in the last place", () => {
  const ulps = 4 * Number.EPSILON;
  for (let x = 1e-20; x < 700; x *= 1.003) {
    assertClose(decayOver(x), Math.exp(-x), ulps);
    assertClose(riseOver(x), -Math.expm1(-x), ulps);
    assert.ok(Math.abs(sineAndVersine(x, 1, 0) - Math.sin(x)) <= ulps * Math.min(1, x));
    assert.ok(
      Math.abs(sineAndVersine(x, 0, 1) - 2 * Math.sin(x / 2) ** 2) <= ulps * Math.min(2, x * x),
    );
  }
  assert.deepEqual([decayOver(0), decayOver(1e9), riseOver(Infinity), decayOver(NaN)], [
    1,
    0,
    1,
    NaN,
  ]);
});
