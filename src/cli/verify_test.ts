import { assert } from "../deps/assert.ts";
import {
  finished,
  fpt,
  NEEDS_PERMISSIONS,
  scratchFolder,
  spawnFpt,
} from "../testing/command_line.ts";

const options = { ignore: NEEDS_PERMISSIONS.ignore || Deno.build.os === "windows" };

/** A process that has ended may linger as a zombie, which `kill` would still find. */
async function isRunning(pidFile: string): Promise<boolean> {
  const pid = (await Deno.readTextFile(pidFile)).trim();
  const probe = `grep -q ') [^Z]' /proc/${pid}/stat || ps -o stat= -p ${pid} | grep -q '^ *[^Z ]'`;
  return (await new Deno.Command("sh", { args: ["-c", probe] }).output()).success;
}

Deno.test("a child that misbehaves gets a diagnosis", options, async () => {
  const children: [string, RegExp][] = [
    ["echo 'No module named numpy' >&2; exit 3", /exited with status 3.*No module named numpy/s],
    ["read line", /status 0 without a reply; it must answer every line/],
    ["kill -SEGV $$", /ended by SIGSEGV/],
    ["echo starting up; cat", /stray text on stdout: "starting up"/],
    [`read line; echo '{"density": [0, NaN]}'; cat`, /the reply holds NaN/],
    [`read line; echo '{"density": [0, 1]}'; cat`, /wrong length: 2 values/],
  ];
  for (const [command, message] of children) {
    const { code, out, err } = await fpt(["verify", "--command", command]);
    assert.deepEqual([code, err], [1, ""], command);
    assert.match(out, message);
  }
  const missing = await fpt("verify --command ./no-such-solver");
  assert.deepEqual([missing.code, missing.out], [2, ""]);
  assert.match(missing.err, /^error: the command .* could not be started[^\n]*\n$/);
});

Deno.test("a child that hangs is killed with all that it started", options, async () => {
  using scratch = scratchFolder();
  const command = "trap '' TERM; sleep 600 & echo $! > pid; wait";
  const { code, out } = await fpt(["verify", "--command", command, "--timeout", "1"], scratch.path);
  assert.equal(code, 1);
  assert.match(out, /hung: no reply within 1 s/);
  assert.equal(await isRunning(`${scratch.path}/pid`), false);
});

Deno.test("an interrupted run takes its child with it", options, async () => {
  using scratch = scratchFolder();
  const child = spawnFpt([
    "verify",
    "--command",
    "sleep 600 & echo $! > pid; read line; : > asked; wait",
  ], scratch.path);
  while (!scratch.names().includes("asked")) {
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  child.kill("SIGINT");
  assert.equal((await finished(child)).code, 130);
  assert.equal(await isRunning(`${scratch.path}/pid`), false);
});

Deno.test("the printed replay command gives the same failure", options, async () => {
  const command = `"${Deno.execPath()}" run -q '${
    import.meta.resolve("../../properties/faulty/serve.ts")
  }' scale-error`;
  const { out } = await fpt([
    "verify",
    "--command",
    command,
    "--tol",
    "1e-4",
    "--property",
    "agreement",
    "--seed",
    "5",
  ]);
  const [, request, replay] = /(request: .*)\n {2}replay: deno (.*)/.exec(out)!;
  const again = await new Deno.Command("sh", { args: ["-c", `"${Deno.execPath()}" ${replay}`] })
    .output();
  assert.equal(again.code, 1);
  assert.ok(new TextDecoder().decode(again.stdout).includes(request));
});
