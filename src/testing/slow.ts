/** Whether this is a bare `deno test`, which must end within a minute. */
const IS_QUICK_RUN = Deno.mainModule.endsWith("/all_tests.ts");

/** Stands in for `Deno` in a test that only `deno task test` and `deno test PATH` are to run. */
export const slow = {
  test(name: string, fn: Deno.TestDefinition["fn"]): void {
    Deno.test({ name, fn, ignore: IS_QUICK_RUN });
  },
};
