import { assert } from "../deps/assert.ts";
import { NEEDS_PERMISSIONS, scratchFolder, shell } from "../testing/command_line.ts";
import { granted } from "../testing/permissions.ts";
import { shellLine } from "./invocation.ts";
import { fileURLToPath } from "node:url";

const options = { ignore: NEEDS_PERMISSIONS.ignore || Deno.build.os === "windows" };
const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const DENO = shellLine([Deno.execPath()]);
const ALLOW = "--allow-read --allow-write --allow-run --allow-env";

Deno.test("any word comes through the shell as it is", options, async () => {
  const words = ["", "a b", "it's", '"$HOME"', "`id`; *", "~", "=ls", "%1", "a\\\nb", "#", "é!"];
  const { out } = await shell(`printf '%s|' ${shellLine(words)}`);
  assert.equal(out, `${words.join("|")}|`);
});

/** Starts a run that fails, and then its replay line from the same folder. */
async function replayOf(start: string, folder: string, prelude = ""): Promise<string> {
  const solver = `read line; echo "it's $((6 * 7))" >&2`;
  const flags = shellLine(["--command", solver, "--cases", "1", "--property", "agreement"]);
  const first = await shell(`${prelude}${start} verify ${flags} --format json`, folder);
  assert.equal(first.code, 1, first.err);
  const { failure } = JSON.parse(first.out).results[0];
  const again = await shell(`${prelude}${failure.replay} --format json`, folder);
  assert.equal(again.code, 1, again.err);
  assert.match(failure.message, /it's 42/);
  assert.deepEqual(JSON.parse(again.out).results[0].failure.requests, failure.requests);
  return failure.replay;
}

Deno.test("a replay runs as printed after deno task, and after deno run", options, async () => {
  using scratch = scratchFolder();
  assert.match(await replayOf(`${DENO} task -q fpt`, `${ROOT}docs`), /^\S*deno task fpt verify/);
  await replayOf(`${DENO} run ${ALLOW} ${shellLine([`${ROOT}fpt.ts`])}`, scratch.path);
});

Deno.test("a replay runs as printed after deno install", options, async () => {
  using scratch = scratchFolder();
  const install = `${DENO} install -gq --root . ${ALLOW} --name fpt`;
  assert.equal((await shell(`${install} ${shellLine([`${ROOT}fpt.ts`])}`, scratch.path)).code, 0);
  const prelude = `unset INIT_CWD; PATH="$PWD/bin:$(dirname ${DENO}):$PATH"; `;
  assert.match(await replayOf("fpt", scratch.path, prelude), /^fpt verify/);
});

Deno.test("a replay runs as printed after deno run from a URL", {
  ignore: options.ignore || !granted("net"),
}, async () => {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async ({ url }) => new Response(await Deno.readFile(ROOT + new URL(url).pathname)),
  );
  using scratch = scratchFolder();
  const host = `127.0.0.1:${server.addr.port}`;
  const start = `${DENO} run --reload=http://${host} --allow-import=${host} ${ALLOW}`;
  assert.match(await replayOf(`${start} http://${host}/fpt.ts`, scratch.path), /http:\S+ verify/);
});
